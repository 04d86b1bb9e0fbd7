//! The model's own mobility, written as a trace for other simulators.

mod kinds;
mod plan;
mod samples;
mod walker;
mod waypoints;

use std::io::{self, BufWriter, Write};

use flate2::Compression;
use flate2::write::GzEncoder;
use serde::Serialize;

use super::TraceFormat;
use crate::{Error, Scenario};
use plan::{Layout, Plan};

const BUFFER_BYTES: usize = 1 << 16;

/// What [`generate`] writes. Lengths and times are in the scenario's units, and those left out
/// follow from its scales.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct GenerateOptions {
    /// The corners `[x0, y0, x1, y1]`.
    pub area: Option<[f64; 4]>,
    /// The trace runs from time 0 to this.
    pub duration: Option<f64>,
    /// The time between samples. ns-2 and BonnMotion files hold the exact turning points instead.
    pub interval: Option<f64>,
    /// One seed gives one trace, and the same tracks for ns-2, The ONE and BonnMotion.
    pub seed: u64,
    /// Any but SUMO's.
    pub format: TraceFormat,
    /// Whether to compress the trace.
    pub gzip: bool,
}

impl Default for GenerateOptions {
    fn default() -> Self {
        let format = TraceFormat::Table;
        Self { area: None, duration: None, interval: None, seed: 1, format, gzip: false }
    }
}

/// What [`generate`] wrote.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Generated {
    /// Distinct nodes.
    pub nodes: u64,
    /// Positions: samples or turning points.
    pub records: u64,
    /// The corners `[x0, y0, x1, y1]`.
    pub area: [f64; 4],
    /// The last time in the trace.
    pub duration: f64,
    /// The time between samples, in the formats that have them.
    pub interval: Option<f64>,
    /// The seed that was used.
    pub seed: u64,
    /// Where the trace differs from the model or from what was asked.
    pub warnings: Vec<String>,
}

struct Counts {
    nodes: u64,
    records: u64,
}

/// Writes the motion of the scenario's nodes to `out`, as it is made.
///
/// A table is a window on the infinite plane, where nodes come and go. The other formats have a
/// fixed set of nodes, which are reflected at the walls.
///
/// # Errors
/// If an option is out of range or the trace would be too large, in which case nothing is written,
/// or if writing fails.
pub fn generate(
    scenario: &Scenario,
    options: &GenerateOptions,
    out: impl Write,
) -> Result<Generated, Error> {
    let plan = Plan::new(scenario.network(), options)?;
    let written = if options.gzip {
        let mut packer = GzEncoder::new(out, Compression::fast());
        write(&plan, &mut packer).and_then(|counts| packer.finish()?.flush().map(|()| counts))
    } else {
        write(&plan, out)
    };
    let Counts { nodes, records } =
        written.map_err(|cause| Error::Write { path: "trace".into(), cause })?;

    let mut warnings = plan.warnings(options);
    if records == 0 {
        warnings.push("no node came into view; enlarge --area or --duration".to_owned());
    }
    let (low, high) = (plan.area.low, plan.area.high);
    let is_sampled = plan.layout.is_sampled();
    Ok(Generated {
        nodes,
        records,
        area: [low.x, low.y, high.x, high.y],
        duration: if is_sampled { plan.time_of(plan.last_step()) } else { plan.duration },
        interval: is_sampled.then_some(plan.interval),
        seed: options.seed,
        warnings,
    })
}

fn write(plan: &Plan, out: impl Write) -> io::Result<Counts> {
    let mut out = BufWriter::with_capacity(BUFFER_BYTES, out);
    let counts = match plan.layout {
        Layout::Table => samples::table(plan, &mut out),
        Layout::One => samples::one(plan, &mut out),
        Layout::Ns2 => waypoints::ns2(plan, &mut out),
        Layout::BonnMotion => waypoints::bonn_motion(plan, &mut out),
    }?;
    out.flush()?;
    Ok(counts)
}
