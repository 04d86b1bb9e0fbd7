//! Notices when times that are read as seconds seem to be a spreadsheet's serial dates, in days.
//!
//! Their size alone proves nothing, since seconds from midnight are as large. But a time of day as
//! a fraction of a day has many decimals, whereas a logger seldom records more than three.

use std::ops::Range;

use crate::message::{message, option_with};
use crate::trace::read::options::Coordinates;
use crate::{Error, Message};

/// A spreadsheet's numbers for the days from 1954 to 2119.
pub(super) const SPREADSHEET_DAYS: Range<f64> = 2e4..8e4;
/// Only a span below this is suspect: few traces last more days, and few that start so late in a
/// day last fewer seconds.
const LONGEST_SPAN: f64 = 1000.0;

pub(super) struct SerialDateCheck {
    first: f64,
    last: f64,
    has_submilliseconds: bool,
}

impl SerialDateCheck {
    pub fn new() -> Self {
        Self { first: f64::INFINITY, last: f64::NEG_INFINITY, has_submilliseconds: false }
    }

    pub fn observe(&mut self, time: f64) {
        (self.first, self.last) = (self.first.min(time), self.last.max(time));
        self.has_submilliseconds |= (time * 1e3 - (time * 1e3).round()).abs() > 1e-4;
    }

    pub fn refuse_if_ambiguous(&self, coordinates: Coordinates) -> Result<(), Error> {
        let is_within = |range: Range<f64>| range.contains(&self.first) && self.last < range.end;
        let (days, remedy) = if is_within(SPREADSHEET_DAYS) && self.last - self.first < LONGEST_SPAN
        {
            (
                "dates",
                message![
                    "head their column `date` or `time (s)`, or give ",
                    option_with("columns", "date=NAME")
                ],
            )
        } else if is_within(0.0..1.0) && coordinates == Coordinates::Degrees {
            ("times of day", Message::from("head their column `time (days)` or `time (s)`"))
        } else {
            return Ok(());
        };
        if !self.has_submilliseconds {
            return Ok(());
        }
        let problem =
            format!("times such as {} may be seconds or a spreadsheet's {days}", self.first);
        Err(Error::trace(None, problem, remedy))
    }
}
