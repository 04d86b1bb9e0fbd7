//! When a run stops: its goal, its limits on work, and the checks between its batches.
//!
//! Work is counted in elementary operations, and done in *batches*, each of which advances all the
//! packets in parallel. Only the observer and `max_seconds` can make a run depend on the clock.
//! Every other decision rests on counts, so a seed gives one answer on any number of threads.

use std::ops::ControlFlow;
use std::time::Instant;

use super::options::SimulateOptions;
use crate::model::Network;
use crate::{Progress, Status};

/// The operations in a full batch: enough to keep the threads busy, and few enough to answer
/// Ctrl-C.
pub(super) const BATCH_WORK: f64 = 4e6;
/// The operations budgeted at a precision of 1%, about twenty seconds of one core. The limit grows as
/// the inverse square of a tighter precision, so only a hard scenario meets it.
pub(super) const WORK_LIMIT: f64 = 1e9;
/// A run that will clearly miss its precision stops after this share of the work allowed.
pub(super) const EARLY_STOP_SHARE: f64 = 1.0 / 32.0;

/// What a run must reach to have converged.
#[derive(Clone, Copy, Debug)]
pub(super) enum RunGoal {
    /// The relative half-width of the 95% intervals.
    Precision(f64),
    /// The packet time to measure, in engine units, over all packets.
    Time(f64),
}

impl RunGoal {
    pub fn of(options: &SimulateOptions, network: &Network) -> Self {
        match options.time {
            Some(time) => Self::Time(time / network.rule.units.time()),
            None => Self::Precision(options.precision),
        }
    }

    pub fn precision(self) -> Option<f64> {
        match self {
            Self::Precision(precision) => Some(precision),
            Self::Time(_) => None,
        }
    }

    /// The operations allowed for this goal.
    pub fn work_limit(self) -> f64 {
        WORK_LIMIT * self.precision().map_or(1.0, |precision| (0.01 / precision).powi(2).max(1.0))
    }
}

/// All that can stop a run between two batches: the work budget, the observer and the clock.
pub(super) struct RunMonitor<'a> {
    started: Instant,
    max_seconds: f64,
    batches_left: u64,
    observer: &'a mut dyn FnMut(&Progress) -> ControlFlow<()>,
}

impl<'a> RunMonitor<'a> {
    pub fn start(
        options: &SimulateOptions,
        observer: &'a mut dyn FnMut(&Progress) -> ControlFlow<()>,
    ) -> Self {
        Self {
            started: Instant::now(),
            max_seconds: options.max_seconds.unwrap_or(f64::INFINITY),
            batches_left: options.work_budget.unwrap_or(u64::MAX),
            observer,
        }
    }

    pub fn is_work_budget_spent(&self) -> bool {
        self.batches_left == 0
    }

    /// Counts a batch, tells the observer how far the run is, and breaks if the run must stop.
    pub fn end_batch(&mut self, fraction: f64, precision: Option<f64>) -> ControlFlow<Status> {
        self.batches_left = self.batches_left.saturating_sub(1);
        if self.is_work_budget_spent() {
            return ControlFlow::Break(Status::BudgetSpent);
        }
        let precision = precision.filter(|precision| precision.is_finite());
        (self.observer)(&Progress { fraction, precision }).map_break(|()| Status::Cancelled)?;
        if self.started.elapsed().as_secs_f64() >= self.max_seconds {
            return ControlFlow::Break(Status::BudgetSpent);
        }
        ControlFlow::Continue(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Scenario, simulate};

    #[test]
    fn a_work_budget_stops_the_run_after_that_many_batches_on_any_number_of_threads() {
        let (scenario, keep_going) = (Scenario::default(), |_: &_| ControlFlow::Continue(()));
        let options = SimulateOptions { precision: 1e-4, ..Default::default() };
        // The first two end in the warm-up, and the last in the measurement.
        for (budget, threads) in [(1, 1), (3, 2), (12, 3)] {
            let mut batches = 0;
            let stop_by_count = |_: &_| {
                batches += 1;
                if batches < budget { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            };
            let expected = simulate(&scenario, &options, stop_by_count).unwrap();
            let options = SimulateOptions { work_budget: Some(budget), ..options.clone() };
            let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
            let found = pool.install(|| simulate(&scenario, &options, keep_going)).unwrap();
            assert_eq!(found.metrics.status, Status::BudgetSpent);
            assert_eq!(found.metrics.warning_values()[0].code(), "work-budget");
            assert_eq!(found.metrics.speed, expected.metrics.speed);
            assert_eq!(found.packet_time, expected.packet_time);
        }
    }
}
