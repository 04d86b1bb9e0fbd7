//! Notices when times that are read as seconds seem to be a spreadsheet's days.

use std::ops::Range;

use super::super::{Coordinates, fault};
use crate::Error;

/// A spreadsheet's numbers for the days from 1954 to 2119.
pub(super) const SPREADSHEET_DAYS: Range<f64> = 2e4..8e4;
/// Few traces last more days than this, and few that start late in a day last fewer seconds.
const LONGEST: f64 = 1000.0;

/// The size of the numbers proves nothing, since seconds from midnight are as large. But a time of
/// day is seldom a round share of a day, and a clock seldom gives more than milliseconds.
pub(super) struct DayWatch {
    first: f64,
    last: f64,
    is_finer_than_clocks: bool,
}

impl DayWatch {
    pub fn new() -> Self {
        Self { first: f64::INFINITY, last: f64::NEG_INFINITY, is_finer_than_clocks: false }
    }

    pub fn see(&mut self, time: f64) {
        (self.first, self.last) = (self.first.min(time), self.last.max(time));
        self.is_finer_than_clocks |= (time * 1e3 - (time * 1e3).round()).abs() > 1e-4;
    }

    pub fn verdict(&self, coordinates: Coordinates) -> Result<(), Error> {
        let is_within = |range: Range<f64>| range.contains(&self.first) && self.last < range.end;
        let (days, remedy) = if is_within(SPREADSHEET_DAYS) && self.last - self.first < LONGEST {
            ("dates", "head their column `date` or `time (s)`, or give --columns date=NAME")
        } else if is_within(0.0..1.0) && coordinates == Coordinates::Degrees {
            ("times of day", "head their column `time (days)` or `time (s)`")
        } else {
            return Ok(());
        };
        if !self.is_finer_than_clocks {
            return Ok(());
        }
        let problem =
            format!("times such as {} may be seconds or a spreadsheet's {days}", self.first);
        Err(fault(None, problem, remedy))
    }
}
