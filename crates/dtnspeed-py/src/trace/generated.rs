//! `generate`. The table is written to memory and read back, so it gives the numbers of the
//! command's file.

use std::io::{self, Write};
use std::sync::Arc;

use dtnspeed::{GenerateOptions, Generated, TraceOptions, Worded};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::{Trace, file};
use crate::error::exception;
use crate::options::{TimeLength, seed};
use crate::scenario::Scenario;
use crate::spelling::Keywords;
use crate::work;

/// As many as a trace can hold. A file may have far more, which would not fit in memory.
const MOST_FIXES: usize = 50_000_000;
/// With the header.
const MOST_LINES: usize = MOST_FIXES + 1;

/// It fails past the limit, which stops the generator.
struct TableBuffer {
    bytes: Vec<u8>,
    lines: usize,
}

impl Write for TableBuffer {
    fn write(&mut self, more: &[u8]) -> io::Result<usize> {
        self.lines += more.iter().filter(|&&byte| byte == b'\n').count();
        if self.lines > MOST_LINES {
            return Err(io::Error::other("stopped"));
        }
        self.bytes.try_reserve(more.len())?;
        self.bytes.write(more)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Returns the trace, and what the command prints as warnings.
#[pyfunction]
#[pyo3(signature = (scenario, *, area, duration, interval, edge, seed))]
pub(crate) fn generate(
    py: Python<'_>,
    scenario: &Scenario,
    area: Option<[f64; 4]>,
    duration: Option<TimeLength>,
    interval: Option<TimeLength>,
    edge: Option<&str>,
    #[pyo3(from_py_with = seed)] seed: Option<u64>,
) -> PyResult<(Trace, Vec<String>)> {
    let (scenario, mut options) = (scenario.0.clone(), GenerateOptions::default());
    options.duration = duration.map(|time| time.seconds("duration")).transpose()?;
    options.interval = interval.map(|time| time.seconds("interval")).transpose()?;
    options.edge = edge.map(str::parse).transpose().map_err(exception)?;
    (options.area, options.seed) = (area, seed.unwrap_or(options.seed));
    let outcome = work::run(py, None, None, move |state| {
        let mut table = TableBuffer { bytes: Vec::new(), lines: 0 };
        let generated =
            dtnspeed::generate_with_observer(&scenario, &options, &mut table, state.observer());
        if table.lines > MOST_LINES {
            return Ok(Err(format!(
                "the trace would have over {MOST_FIXES} fixes; raise interval, or cut area or duration"
            )));
        }
        let Generated { records, warnings, .. } = generated?.worded(&Keywords);
        if records == 0 {
            // The warnings say what to enlarge.
            return Ok(Err(warnings.join("; ")));
        }
        let (table, size) = (table.bytes.as_slice(), table.bytes.len() as u64);
        let trace = file::read(table, size, &TraceOptions::default(), state)?;
        Ok(Ok((Trace(Arc::new(trace.worded(&Keywords))), warnings)))
    })?;
    outcome.map_err(PyValueError::new_err)
}
