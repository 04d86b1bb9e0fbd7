//! The delay and the cost of covering a finite distance.
//!
//! The delay is a first-passage time: the least t at which the packet's progress reaches the
//! distance. Parallel samplers each run the same number of trips, their *quota*, which grows until
//! the goal is met. Stopping them at a set time instead would drop the trips under way, which tend
//! to be the long ones, and bias the mean.

mod sampler;
mod spread;

use std::ops::ControlFlow;

use rayon::prelude::*;
use serde::Serialize;

pub use spread::Spread;

use super::context::SimulationContext;
use super::draw::RandomStream;
use super::stopping::{BATCH_WORK, EARLY_STOP_SHARE, RunGoal, RunMonitor, WORK_LIMIT};
use crate::model::Network;
use crate::{Status, Table};
use sampler::{Trip, TripSampler};

const SAMPLERS: usize = 64;
/// Enough for about fifty trips beyond each outer quantile.
const LEAST_QUOTA: usize = 16;
/// This bounds the memory: a million trips in all.
const MOST_QUOTA: usize = 16_384;
const COLUMNS: [&str; 3] = ["delay", "hops", "total_cost"];

/// What it takes to cover a distance, for packets that each start on a random node.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Trips {
    /// The progress that ends a trip.
    pub distance: f64,
    /// How many trips were sampled.
    #[serde(rename = "trips")]
    pub count: usize,
    /// The time until the packet first has that much progress. `None` if no trips were finished.
    #[serde(serialize_with = "spread::serialize")]
    pub delay: Option<Spread>,
    /// The sum of the costs of the hops until then.
    #[serde(serialize_with = "spread::serialize")]
    pub total_cost: Option<Spread>,
    /// A row for each trip: `delay`, `hops` and `total_cost`.
    #[serde(skip)]
    pub table: Table,
}

impl Trips {
    pub(super) fn none(distance: f64) -> Self {
        Self {
            distance,
            count: 0,
            delay: None,
            total_cost: None,
            table: Table::new(COLUMNS, std::iter::empty()),
        }
    }

    /// Samples trips over `distance`, in the scenario's units, until the means meet the goal.
    pub(super) fn sample(
        network: &Network,
        context: &SimulationContext,
        streams: impl Iterator<Item = RandomStream>,
        distance: f64,
        goal: RunGoal,
        monitor: &mut RunMonitor,
    ) -> (Self, Status) {
        let sampler = |stream| {
            TripSampler::new(network, context, distance / network.rule.units.length, stream)
        };
        let mut samplers: Vec<TripSampler> = streams.take(SAMPLERS).map(sampler).collect();
        let (mut quota, mut done) = (LEAST_QUOTA, 0.0);
        let (trips, status) = loop {
            let filled = fill(&mut samplers, quota, goal.work_limit(), done, monitor);
            let trips = Self::from_samplers(&samplers, distance, network);
            if let ControlFlow::Break(status) = filled {
                break (trips, status);
            }
            done = trips.share_of(goal, network);
            if done >= 1.0 {
                break (trips, Status::Converged);
            } else if quota == MOST_QUOTA {
                break (trips, Status::ReducedAccuracy);
            }
            quota = ((quota as f64 * (1.0 / done).clamp(1.1, 8.0)) as usize).min(MOST_QUOTA);
        };
        let quota = trips.count / SAMPLERS;
        // An iterator of known length spares the columns from growing, which would leave copies behind.
        let rows = (0..trips.count).map(|index| {
            let trip = samplers[index / quota].finished[index % quota];
            [trip.delay * network.rule.units.time(), trip.hops as f64, trip.cost]
        });
        (Self { table: Table::new(COLUMNS, rows), ..trips }, status)
    }

    fn from_samplers(samplers: &[TripSampler], distance: f64, network: &Network) -> Self {
        let quota = samplers.iter().map(|sampler| sampler.finished.len()).min().unwrap_or(0);
        let spread = |of: &dyn Fn(&Trip) -> f64| {
            let trips = samplers.iter().flat_map(|sampler| &sampler.finished[..quota]);
            (quota > 0).then(|| Spread::of(trips.map(of).collect()))
        };
        Self {
            count: quota * samplers.len(),
            delay: spread(&|trip| trip.delay * network.rule.units.time()),
            total_cost: spread(&|trip| trip.cost),
            ..Self::none(distance)
        }
    }

    /// These trips, as a share of the number that the goal needs.
    fn share_of(&self, goal: RunGoal, network: &Network) -> f64 {
        let Some((delay, cost)) = self.delay.zip(self.total_cost) else { return 0.0 };
        match goal {
            RunGoal::Precision(goal) => {
                (goal / delay.precision(self.count).max(cost.precision(self.count))).powi(2)
            }
            // Short trips may never add up to the time, and a million of them are plenty.
            RunGoal::Time(_) if self.count == MOST_QUOTA * SAMPLERS => 1.0,
            RunGoal::Time(time) => {
                self.count as f64 * delay.mean / network.rule.units.time() / time
            }
        }
    }
}

/// Runs batches until every sampler has finished `quota` trips. `done` is the progress to report.
fn fill(
    samplers: &mut [TripSampler],
    quota: usize,
    work_limit: f64,
    done: f64,
    monitor: &mut RunMonitor,
) -> ControlFlow<Status> {
    while samplers.iter().any(|sampler| sampler.finished.len() < quota) {
        let spent = samplers.iter().map(TripSampler::work).sum::<u64>() as f64;
        let filled =
            samplers.iter().map(TripSampler::trips).sum::<f64>() / (quota * SAMPLERS) as f64;
        let will_miss = spent > EARLY_STOP_SHARE * WORK_LIMIT && spent > 2.0 * filled * work_limit;
        if will_miss || spent > work_limit {
            return ControlFlow::Break(Status::ReducedAccuracy);
        }
        let work = BATCH_WORK as u64 / SAMPLERS as u64;
        samplers.par_iter_mut().with_max_len(1).for_each(|sampler| sampler.advance(quota, work));
        monitor.end_batch(done, None)?;
    }
    ControlFlow::Continue(())
}
