//! What the writers of all formats share.

use std::io;
use std::ops::ControlFlow;

use super::settings::GenerateSettings;
use crate::trace::TraceFormat;
use crate::{Error, Progress};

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
            other => {
                let name = format!("{other:?}").to_lowercase();
                Err(Error::option("--format", name, "csv, ns2, one or bonnmotion"))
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

/// Counts the positions that are made, and now and then tells the observer.
pub(super) struct ProgressReporter<'a> {
    observer: &'a mut dyn FnMut(&Progress) -> ControlFlow<()>,
    positions: u64,
}

impl<'a> ProgressReporter<'a> {
    /// About a millisecond of writing.
    const POSITIONS_BETWEEN_REPORTS: u64 = 4096;

    pub fn new(observer: &'a mut dyn FnMut(&Progress) -> ControlFlow<()>) -> Self {
        Self { observer, positions: 0 }
    }

    /// Counts a position in a format that has one for each node at each time.
    #[inline]
    pub fn count_sample(&mut self, settings: &GenerateSettings) -> io::Result<()> {
        let done = self.positions as f64;
        self.count(|| done / (settings.population.count * (settings.last_step() + 1)) as f64)
    }

    /// Counts a position. If the observer breaks, the error holds [`Error::Cancelled`].
    #[inline]
    pub fn count(&mut self, fraction: impl FnOnce() -> f64) -> io::Result<()> {
        self.positions += 1;
        if self.positions.is_multiple_of(Self::POSITIONS_BETWEEN_REPORTS)
            && (self.observer)(&Progress { fraction: fraction(), precision: None }).is_break()
        {
            return Err(io::Error::other(Error::Cancelled));
        }
        Ok(())
    }
}
