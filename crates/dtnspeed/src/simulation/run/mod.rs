//! Estimates the long-run metrics: a warm-up that is discarded, then a sequential measurement.
//!
//! The half-width h of an interval falls as the inverse square root of the run's length. So for a
//! precision ε, the share of the run that is done is
//!
//! ```text
//! done = (ε / h)²,
//! ```
//!
//! which sets the length of the next batch, and shows early if the work limit will be met first.

mod ensemble;
mod estimates;
mod histograms;
mod report;
mod totals;
mod warm_up;

use std::ops::ControlFlow;

use ensemble::{Ensemble, PACKETS};
use estimates::RunEstimates;
use warm_up::WarmUp;

use super::context::SimulationContext;
use super::draw::RandomStream;
use super::options::SimulateOptions;
use super::result::Simulation;
use super::stopping::{EARLY_STOP_SHARE, RunGoal, RunMonitor, WORK_LIMIT};
use crate::{Scenario, Status};

/// The steps of each packet in the first epoch of the warm-up. Each epoch doubles the last.
const FIRST_EPOCH: u64 = 32;
/// Intervals are not trusted to stop a run before it has this many hops.
const FEWEST_HOPS: u64 = 1000;
/// The most by which the speed floor can loosen the precision, so that the hop rate stays useful.
const MOST_PRECISION_FACTOR: f64 = 10.0;
/// The work allowed for the warm-up.
const WARM_UP_LIMIT: f64 = 4e8;
/// A run goes on if it looks set to finish within so many times the work limit.
const OVERRUN_IN_THE_AIR: f64 = 2.0;
const OVERRUN_OF_RIDES: f64 = 6.0;
/// Where nodes turn often, a packet waits long in dead ends. It is slow to measure, but does converge:
/// at 300 turns in the time that a node takes to cross the region, it needs about half of this.
const OVERRUN_OF_DEAD_ENDS: f64 = 24.0;

struct LongRun<'a, 'b> {
    ensemble: Ensemble<'a>,
    goal: RunGoal,
    speed_floor: f64,
    monitor: &'a mut RunMonitor<'b>,
}

/// Measures the long-run metrics. Also returns the context, with the cutoff that the run fitted.
pub(super) fn run(
    scenario: &Scenario,
    options: &SimulateOptions,
    streams: impl Iterator<Item = RandomStream>,
    monitor: &mut RunMonitor,
) -> (Simulation, SimulationContext) {
    let network = scenario.network();
    let mut run = LongRun {
        ensemble: Ensemble::new(network, streams),
        goal: RunGoal::of(options, network),
        speed_floor: options.speed_floor,
        monitor,
    };
    if options.scalar {
        run.ensemble.disable_simd();
    }
    if options.details {
        run.ensemble.record_laws();
    }
    let warm_up = run.warm_up();
    let status = warm_up.break_value().unwrap_or_else(|| run.measure());
    let is_warm = warm_up == ControlFlow::Continue(true);
    (
        report::simulation(scenario, options, &run.ensemble, run.monitor, status, is_warm),
        run.ensemble.into_context(),
    )
}

impl LongRun<'_, '_> {
    /// Runs until the packets are in their steady state, and says whether the work limit allowed
    /// that.
    fn warm_up(&mut self) -> ControlFlow<Status, bool> {
        let (mut steps, mut warm_up) = (FIRST_EPOCH, WarmUp::default());
        let is_warm = loop {
            while self.ensemble.steps() < steps && self.ensemble.work() as f64 <= WARM_UP_LIMIT {
                self.ensemble.run_batch(steps - self.ensemble.steps(), f64::INFINITY);
                self.monitor.end_batch(0.0, None)?;
            }
            if self.ensemble.steps() < steps {
                break false;
            }
            let cutoff_grew = self.ensemble.fit_cutoff(self.goal.precision());
            if warm_up.is_over(&self.ensemble, cutoff_grew) {
                break true;
            }
            steps *= 2;
        };
        if let RunGoal::Time(_) = self.goal {
            // The end of a step is a biased moment (the inspection paradox). A run of fixed time
            // must start at a typical one, so the packets first run on for a fixed time.
            let time = self.ensemble.estimates().time / PACKETS as f64 / 4.0;
            self.ensemble.discard_totals();
            self.ensemble.stagger();
            while self.ensemble.least_time() < time && self.ensemble.steps() < steps {
                self.ensemble.run_batch(steps, time);
                self.monitor.end_batch(0.0, None)?;
            }
        }
        self.ensemble.discard_totals();
        ControlFlow::Continue(is_warm)
    }

    /// Runs batches until the goal is met, proves unattainable, or the monitor stops the run.
    fn measure(&mut self) -> Status {
        let time = match self.goal {
            RunGoal::Time(time) => time / PACKETS as f64,
            RunGoal::Precision(_) => f64::INFINITY,
        };
        let warm_up_work = self.ensemble.work();
        let mut steps = 4 * FIRST_EPOCH;
        loop {
            self.ensemble.run_batch(steps, time);
            let estimates = self.ensemble.estimates();
            let done = match self.goal {
                RunGoal::Time(_) if self.ensemble.least_time() >= time => 1.0,
                RunGoal::Time(time) => (estimates.time / time).min(0.999),
                RunGoal::Precision(_) if self.ensemble.never_hops() => 1.0,
                RunGoal::Precision(precision) => (precision * self.precision_factor(&estimates)
                    / estimates.precision())
                .powi(2)
                .min(estimates.hops as f64 / FEWEST_HOPS as f64),
            };
            if done >= 1.0 {
                return Status::Converged;
            }
            if self.is_unattainable((self.ensemble.work() - warm_up_work) as f64, done, &estimates)
            {
                return Status::ReducedAccuracy;
            }
            if let ControlFlow::Break(status) =
                self.monitor.end_batch(done, Some(estimates.precision()))
            {
                return status;
            }
            self.ensemble.fit_cutoff(self.goal.precision());
            let growth = match self.goal {
                RunGoal::Time(_) => 3.0,
                RunGoal::Precision(_) => (1.0 / done - 1.0).clamp(0.1, 3.0),
            };
            steps = (self.ensemble.steps() as f64 * growth) as u64;
        }
    }

    /// The factor that loosens the precision, where the speed's whole interval is below the floor.
    fn precision_factor(&self, estimates: &RunEstimates) -> f64 {
        let fastest = estimates.speed.value.abs() + estimates.speed.margin();
        (self.speed_floor / fastest.max(f64::MIN_POSITIVE)).clamp(1.0, MOST_PRECISION_FACTOR)
    }

    /// Whether to give up on the goal, when `work` operations have achieved the share `done` of it.
    fn is_unattainable(&self, work: f64, done: f64, estimates: &RunEstimates) -> bool {
        let limit = self.goal.work_limit();
        let will_miss = work > 2.0 * done * limit;
        if estimates.is_relay_dominated() && will_miss && work > EARLY_STOP_SHARE * WORK_LIMIT {
            // The speed cannot be measured, so the run goes on only until the cost is precise.
            let precision = self.goal.precision().unwrap_or(SimulateOptions::default().precision);
            return estimates.cost.margin() <= precision * estimates.cost.value.abs()
                || work > limit;
        }
        match self.goal {
            RunGoal::Time(_) => false,
            RunGoal::Precision(_) => {
                let overrun = if estimates.is_relay_dominated() {
                    OVERRUN_IN_THE_AIR
                } else if self.ensemble.reveals_region() {
                    OVERRUN_OF_DEAD_ENDS
                } else {
                    OVERRUN_OF_RIDES
                };
                work > limit * EARLY_STOP_SHARE.max(overrun * done)
            }
        }
    }
}
