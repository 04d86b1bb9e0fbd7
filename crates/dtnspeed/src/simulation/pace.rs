//! What a run aims at, and who can cut it short.
//!
//! Every other decision rests on counts, never on the clock or the threads, so a seed gives one
//! answer.

use std::ops::ControlFlow;
use std::time::Instant;

use super::SimulateOptions;
use crate::model::Network;
use crate::{Progress, Status};

/// The work of a round: long enough to keep threads busy, and short enough to answer Ctrl-C.
pub(super) const ROUND_WORK: f64 = 4e6;
/// The work allowed at a precision of 1%, about half a minute of one core. It grows as the
/// precision asked for tightens, so only a hard scenario meets it.
pub(super) const WORK_LIMIT: f64 = 1e9;
/// A run that will clearly miss its precision stops after this share of the work allowed.
pub(super) const HOPELESS_SHARE: f64 = 1.0 / 32.0;

#[derive(Clone, Copy, Debug)]
pub(super) enum Goal {
    Precision(f64),
    /// In engine units, over all packets.
    Time(f64),
}

impl Goal {
    pub fn of(options: &SimulateOptions, network: &Network) -> Self {
        match options.time {
            Some(time) => Self::Time(time / network.units.time()),
            None => Self::Precision(options.precision),
        }
    }

    pub fn precision(self) -> Option<f64> {
        match self {
            Self::Precision(precision) => Some(precision),
            Self::Time(_) => None,
        }
    }

    pub fn work_limit(self) -> f64 {
        WORK_LIMIT * self.precision().map_or(1.0, |precision| (0.01 / precision).powi(2).max(1.0))
    }
}

/// The observer and the clock.
pub(super) struct Watch<'a> {
    started: Instant,
    max_seconds: f64,
    observer: &'a mut dyn FnMut(&Progress) -> ControlFlow<()>,
}

impl<'a> Watch<'a> {
    pub fn start(
        options: &SimulateOptions,
        observer: &'a mut dyn FnMut(&Progress) -> ControlFlow<()>,
    ) -> Self {
        Self {
            started: Instant::now(),
            max_seconds: options.max_seconds.unwrap_or(f64::INFINITY),
            observer,
        }
    }

    /// Tells the observer how far the run is, and breaks if it or the clock says to stop.
    pub fn check_in(&mut self, fraction: f64, precision: Option<f64>) -> ControlFlow<Status> {
        let precision = precision.filter(|precision| precision.is_finite());
        (self.observer)(&Progress { fraction, precision }).map_break(|()| Status::Cancelled)?;
        if self.started.elapsed().as_secs_f64() >= self.max_seconds {
            return ControlFlow::Break(Status::BudgetSpent);
        }
        ControlFlow::Continue(())
    }
}
