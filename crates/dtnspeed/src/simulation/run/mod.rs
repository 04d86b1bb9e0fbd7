//! The long run: the warm-up, the measurement, and when to stop.

mod ensemble;
mod regression;
mod report;
mod summary;
mod tally;
mod warm_up;

use std::ops::ControlFlow;

use ensemble::{Ensemble, PACKETS};
use summary::Summary;
use warm_up::WarmUp;

use super::draw::Stream;
use super::pace::{Goal, HOPELESS_SHARE, WORK_LIMIT, Watch};
use super::world::World;
use super::{SimulateOptions, Simulation};
use crate::{Scenario, Status};

/// The steps of each packet in the first epoch of the warm-up. Each epoch doubles the last.
const FIRST_EPOCH: u64 = 32;
/// Intervals are not trusted to stop a run before it has this many hops.
const FEWEST_HOPS: u64 = 1000;
/// However slow the packet, its hops are still counted to within this many times the precision.
const MOST_LENIENCY: f64 = 10.0;
/// The work allowed for the warm-up.
const WARM_UP_LIMIT: f64 = 4e8;

struct Run<'a, 'b> {
    ensemble: Ensemble<'a>,
    goal: Goal,
    speed_floor: f64,
    watch: &'a mut Watch<'b>,
}

/// Measures the long-run metrics. Also returns the world, with the horizon that the run found.
pub(super) fn run(
    scenario: &Scenario,
    options: &SimulateOptions,
    streams: impl Iterator<Item = Stream>,
    watch: &mut Watch,
) -> (Simulation, World) {
    let network = scenario.network();
    let mut run = Run {
        ensemble: Ensemble::new(network, streams),
        goal: Goal::of(options, network),
        speed_floor: options.speed_floor,
        watch,
    };
    if options.scalar {
        run.ensemble.forgo_simd();
    }
    let warm_up = run.warm_up();
    let status = warm_up.break_value().unwrap_or_else(|| run.measure());
    let is_warm = warm_up == ControlFlow::Continue(true);
    (
        report::simulation(scenario, options, &run.ensemble, run.watch, status, is_warm),
        run.ensemble.into_world(),
    )
}

impl Run<'_, '_> {
    /// Runs until the start is forgotten, and says whether the work allowed was enough for that.
    fn warm_up(&mut self) -> ControlFlow<Status, bool> {
        let (mut steps, mut warm_up) = (FIRST_EPOCH, WarmUp::default());
        let is_warm = loop {
            while self.ensemble.steps() < steps && self.ensemble.work() as f64 <= WARM_UP_LIMIT {
                self.ensemble.round(steps - self.ensemble.steps(), f64::INFINITY);
                self.watch.end_round(0.0, None)?;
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
                self.watch.end_round(0.0, None)?;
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
                Goal::Precision(_) if self.ensemble.never_hops() => 1.0,
                Goal::Precision(precision) => (precision * self.leniency(&summary)
                    / summary.precision())
                .powi(2)
                .min(summary.hops as f64 / FEWEST_HOPS as f64),
            };
            if done >= 1.0 {
                return Status::Converged;
            }
            if self.is_hopeless((self.ensemble.work() - warm_up_work) as f64, done, &summary) {
                return Status::ReducedAccuracy;
            }
            if let ControlFlow::Break(status) =
                self.watch.end_round(done, Some(summary.precision()))
            {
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

    /// How many times looser the precision may be, because the packet is surely below the floor.
    fn leniency(&self, summary: &Summary) -> f64 {
        let fastest = summary.speed.value.abs() + summary.speed.margin();
        (self.speed_floor / fastest.max(f64::MIN_POSITIVE)).clamp(1.0, MOST_LENIENCY)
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
}
