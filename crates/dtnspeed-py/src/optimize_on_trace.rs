//! `optimize`, with a trace.

use std::sync::Arc;

use dtnspeed::{Settings, TraceSearch, Worded, optimize_on_trace};
use pyo3::prelude::*;
use pythonize::pythonize;

use crate::deliver::DeliveryRequest;
use crate::error::exception;
use crate::figure::Figure;
use crate::optimize::{OptimizeOptions, families, ranges};
use crate::options::threads;
use crate::scenario::ScenarioSource;
use crate::spelling::Keywords;
use crate::trace::Trace;
use crate::work;

/// All of a call that can be checked before its trace is read, which may take long.
#[pyclass(frozen, module = "dtnspeed._native")]
pub(crate) struct TraceSearchRequest {
    settings: Settings,
    search: TraceSearch,
    options: dtnspeed::OptimizeOptions,
}

#[pymethods]
impl TraceSearchRequest {
    /// Each of `over` is `KEY=LOW:HIGH`. Without `packets`, they are replayed towards the `bearing`.
    #[new]
    fn new(
        scenario: ScenarioSource,
        over: Vec<String>,
        family_names: Vec<String>,
        options: &OptimizeOptions,
        packets: Option<&DeliveryRequest>,
        bearing: Option<f64>,
    ) -> PyResult<Self> {
        let (mut settings, mut search) = (scenario.settings()?, TraceSearch::default());
        (search.ranges, search.families) = (ranges(&over)?, families(&family_names)?);
        search.delivery = packets.map(|packets| packets.options.clone());
        if let Some(bearing) = bearing {
            settings = settings.towards(bearing).map_err(exception)?;
        }
        search.validate(&settings, &options.0).map_err(exception)?;
        Ok(Self { settings, search, options: options.0.clone() })
    }

    /// Returns the command's JSON, the scenario file of each rule, the CSV and the figure.
    fn run<'py>(
        &self,
        py: Python<'py>,
        trace: &Trace,
        #[pyo3(from_py_with = threads)] threads: Option<usize>,
        progress: Option<Py<PyAny>>,
    ) -> PyResult<(Bound<'py, PyAny>, Vec<String>, String, Figure)> {
        let (trace, settings) = (Arc::clone(&trace.0), self.settings.clone());
        let (search, options) = (self.search.clone(), self.options.clone());
        let found = work::run(py, threads, progress, move |state| {
            optimize_on_trace(&trace, &settings, &search, &options, state.observer())
        })?;
        let (found, mut csv) = (found.worded(&Keywords), Vec::new());
        found.write_csv(&mut csv)?;
        let files = found.front.iter().map(|rule| rule.settings.to_toml()).collect();
        let figure = dtnspeed_plot::trace_front(&found).into();
        Ok((pythonize(py, &found)?, files, String::from_utf8(csv)?, figure))
    }
}
