//! What a user can ask of a generated trace.

use std::str::FromStr;

use crate::Error;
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
    /// By default a table is open. The other formats always reflect.
    pub edge: Option<Edge>,
    /// Whether to compress the trace.
    pub gzip: bool,
}

impl Default for GenerateOptions {
    fn default() -> Self {
        let format = TraceFormat::Table;
        Self {
            area: None,
            duration: None,
            interval: None,
            seed: 1,
            format,
            edge: None,
            gzip: false,
        }
    }
}

/// What happens to a node at the edge of a generated area.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Edge {
    /// It passes: the area is a window on the infinite plane, where nodes come and go.
    Open,
    /// It is reflected: the area holds a fixed set of nodes, each present throughout.
    Reflect,
}

impl FromStr for Edge {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        match name {
            "open" => Ok(Self::Open),
            "reflect" => Ok(Self::Reflect),
            _ => Err(Error::option("--edge", name.to_owned(), "open or reflect")),
        }
    }
}
