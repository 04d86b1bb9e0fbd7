//! What the writers of all formats share.

use crate::Error;
use crate::trace::TraceFormat;

/// The formats that can be written.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum OutputFormat {
    Table,
    One,
    Ns2,
    BonnMotion,
}

impl OutputFormat {
    pub fn of(format: TraceFormat) -> Result<Self, Error> {
        match format {
            TraceFormat::Table => Ok(Self::Table),
            TraceFormat::One => Ok(Self::One),
            TraceFormat::Ns2 => Ok(Self::Ns2),
            TraceFormat::BonnMotion => Ok(Self::BonnMotion),
            TraceFormat::Sumo => {
                Err(Error::option("--format", "sumo".to_owned(), "csv, ns2, one or bonnmotion"))
            }
        }
    }

    /// Whether it lists positions at a fixed interval, and not turning points.
    pub fn is_sampled(self) -> bool {
        matches!(self, Self::Table | Self::One)
    }
}

/// How much a writer wrote.
pub(super) struct RecordCounts {
    pub nodes: u64,
    pub records: u64,
}
