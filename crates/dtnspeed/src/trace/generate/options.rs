//! What a user can ask of a generated trace.

use crate::trace::TraceFormat;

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
