//! A whole run: the warm-up, the measurement, and when to stop.
//!
//! Every decision here rests on counts, never on the clock or the threads, so a seed gives one
//! answer. Only `max_seconds` and the observer can cut a run short.

mod ensemble;
mod regression;
mod report;
mod summary;
mod tally;
mod warm_up;

use std::ops::ControlFlow;
use std::time::Instant;

use ensemble::{Ensemble, PACKETS};
use summary::Summary;
use warm_up::WarmUp;

use super::{SimulateOptions, Simulation};
use crate::{Progress, Scenario, Status};

/// The steps of each packet in the first epoch of the warm-up. Each epoch doubles the last.
const FIRST_EPOCH: u64 = 32;
/// Intervals are not trusted to stop a run before it has this many hops.
const FEWEST_HOPS: u64 = 1000;
/// The work allowed at a precision of 1%, about half a minute of one core. It grows as the
/// precision asked for tightens, so only a hard scenario meets it.
const WORK_LIMIT: f64 = 1e9;
/// The work allowed for the warm-up.
const WARM_UP_LIMIT: f64 = 4e8;
/// A run that will clearly miss its precision stops after this share of the work allowed.
const HOPELESS_SHARE: f64 = 1.0 / 32.0;

#[derive(Clone, Copy, Debug)]
enum Goal {
    Precision(f64),
    /// In engine units, over all packets.
    Time(f64),
}

impl Goal {
    fn precision(self) -> Option<f64> {
        match self {
            Self::Precision(precision) => Some(precision),
            Self::Time(_) => None,
        }
    }

    fn work_limit(self) -> f64 {
        WORK_LIMIT * self.precision().map_or(1.0, |precision| (0.01 / precision).powi(2).max(1.0))
    }
}

struct Run<'a> {
    ensemble: Ensemble<'a>,
    goal: Goal,
    started: Instant,
    max_seconds: f64,
    observer: &'a mut dyn FnMut(&Progress) -> ControlFlow<()>,
}

pub(super) fn run(
    scenario: &Scenario,
    options: &SimulateOptions,
    observer: &mut dyn FnMut(&Progress) -> ControlFlow<()>,
) -> Simulation {
    let network = scenario.network();
    let goal = match options.time {
        Some(time) => Goal::Time(time / network.units.time()),
        None => Goal::Precision(options.precision),
    };
    let mut run = Run {
        started: Instant::now(),
        ensemble: Ensemble::new(network, options.seed),
        goal,
        max_seconds: options.max_seconds.unwrap_or(f64::INFINITY),
        observer,
    };
    let warm_up = run.warm_up();
    let status = warm_up.break_value().unwrap_or_else(|| run.measure());
    let is_warm = warm_up == ControlFlow::Continue(true);
    report::simulation(scenario, options, &run.ensemble, status, is_warm)
}

impl Run<'_> {
    /// Runs until the start is forgotten, and says whether the work allowed was enough for that.
    fn warm_up(&mut self) -> ControlFlow<Status, bool> {
        let (mut steps, mut warm_up) = (FIRST_EPOCH, WarmUp::default());
        let is_warm = loop {
            while self.ensemble.steps() < steps && self.ensemble.work() as f64 <= WARM_UP_LIMIT {
                self.ensemble.round(steps - self.ensemble.steps(), f64::INFINITY);
                self.check_in(0.0, None)?;
            }
            if self.ensemble.steps() < steps {
                break false;
            }
            let horizon_grew = self.ensemble.fit_horizon(self.goal.precision());
            if warm_up.is_over(&self.ensemble, horizon_grew) {
                break true;
            }
            steps *= 2;
        };
        if let Goal::Time(_) = self.goal {
            // A fixed time must start at a typical moment, which the end of a step is not.
            let time = self.ensemble.summary().time / PACKETS as f64 / 4.0;
            self.ensemble.discard_tallies();
            while self.ensemble.least_time() < time && self.ensemble.steps() < steps {
                self.ensemble.round(steps, time);
                self.check_in(0.0, None)?;
            }
        }
        self.ensemble.discard_tallies();
        ControlFlow::Continue(is_warm)
    }

    fn measure(&mut self) -> Status {
        let time = match self.goal {
            Goal::Time(time) => time / PACKETS as f64,
            Goal::Precision(_) => f64::INFINITY,
        };
        let warm_up_work = self.ensemble.work();
        let mut steps = 4 * FIRST_EPOCH;
        loop {
            self.ensemble.round(steps, time);
            let summary = self.ensemble.summary();
            let done = match self.goal {
                Goal::Time(_) if self.ensemble.least_time() >= time => 1.0,
                Goal::Time(time) => (summary.time / time).min(0.999),
                Goal::Precision(precision) => (precision / summary.precision())
                    .powi(2)
                    .min(summary.hops as f64 / FEWEST_HOPS as f64),
            };
            if done >= 1.0 {
                return Status::Converged;
            }
            if self.is_hopeless((self.ensemble.work() - warm_up_work) as f64, done, &summary) {
                return Status::ReducedAccuracy;
            }
            if let ControlFlow::Break(status) = self.check_in(done, Some(summary.precision())) {
                return status;
            }
            self.ensemble.fit_horizon(self.goal.precision());
            let growth = match self.goal {
                Goal::Time(_) => 3.0,
                Goal::Precision(_) => (1.0 / done - 1.0).clamp(0.1, 3.0),
            };
            steps = (self.ensemble.steps() as f64 * growth) as u64;
        }
    }

    /// Whether the goal is out of reach, when `work` has brought the share `done` of it.
    fn is_hopeless(&self, work: f64, done: f64, summary: &Summary) -> bool {
        let limit = self.goal.work_limit();
        let will_miss = work > 2.0 * done * limit;
        if summary.is_airborne() && will_miss && work > HOPELESS_SHARE * WORK_LIMIT {
            // The cost is all that there is to learn.
            let precision = self.goal.precision().unwrap_or(SimulateOptions::default().precision);
            return summary.cost.margin() <= precision * summary.cost.value.abs() || work > limit;
        }
        match self.goal {
            Goal::Time(_) => false,
            Goal::Precision(_) => work > limit * if will_miss { HOPELESS_SHARE } else { 2.0 },
        }
    }

    /// Tells the observer how far the run is, and breaks if it or the clock says to stop.
    fn check_in(&mut self, fraction: f64, precision: Option<f64>) -> ControlFlow<Status> {
        let precision = precision.filter(|precision| precision.is_finite());
        (self.observer)(&Progress { fraction, precision }).map_break(|()| Status::Cancelled)?;
        if self.started.elapsed().as_secs_f64() >= self.max_seconds {
            return ControlFlow::Break(Status::BudgetSpent);
        }
        ControlFlow::Continue(())
    }
}
