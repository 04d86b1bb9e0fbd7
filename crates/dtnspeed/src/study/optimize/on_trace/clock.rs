//! The progress and the time limit of a search on a trace.

use std::ops::ControlFlow;
use std::time::Instant;

use crate::{Progress, Status};

/// Reports progress, and knows whether the search must stop.
pub(super) struct SearchClock<'a> {
    started: Instant,
    max_seconds: Option<f64>,
    observer: &'a mut dyn FnMut(&Progress) -> ControlFlow<()>,
    pub stop: Option<Status>,
}

impl<'a> SearchClock<'a> {
    pub fn start(
        max_seconds: Option<f64>,
        observer: &'a mut dyn FnMut(&Progress) -> ControlFlow<()>,
    ) -> Self {
        Self { started: Instant::now(), max_seconds, observer, stop: None }
    }

    /// Breaks if the observer does.
    pub fn report(&mut self, fraction: f64) -> ControlFlow<()> {
        let answer = (self.observer)(&Progress { fraction, precision: None });
        self.stop = if answer.is_break() { Some(Status::Cancelled) } else { self.stop };
        answer
    }

    /// Whether to stop searching, also for want of time.
    pub fn is_up(&mut self, fraction: f64) -> bool {
        let is_late =
            self.max_seconds.is_some_and(|most| self.started.elapsed().as_secs_f64() > most);
        if self.report(fraction).is_continue() && is_late {
            self.stop.get_or_insert(Status::BudgetSpent);
        }
        self.stop.is_some()
    }
}
