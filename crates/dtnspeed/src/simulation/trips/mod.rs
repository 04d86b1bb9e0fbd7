//! The delay and the cost of covering a finite distance.
//!
//! Couriers work to a common quota of trips, and only full quotas count. Stopping at a set time
//! would drop the trips under way, which are the long ones.

mod courier;
mod spread;

use std::ops::ControlFlow;

use rayon::prelude::*;
use serde::Serialize;

pub use spread::Spread;

use super::draw::Stream;
use super::pace::{Goal, HOPELESS_SHARE, ROUND_WORK, WORK_LIMIT, Watch};
use super::world::World;
use crate::Status;
use crate::model::Network;
use courier::{Courier, Trip};

const COURIERS: usize = 64;
/// Enough for about fifty trips beyond each outer quantile.
const LEAST_QUOTA: usize = 16;
/// This bounds the memory: a million trips in all.
const MOST_QUOTA: usize = 16_384;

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
}

impl Trips {
    pub(super) fn none(distance: f64) -> Self {
        Self { distance, count: 0, delay: None, total_cost: None }
    }

    /// Samples trips over `distance`, in the scenario's units, until the means meet the goal.
    pub(super) fn sample(
        network: &Network,
        world: &World,
        streams: impl Iterator<Item = Stream>,
        distance: f64,
        goal: Goal,
        watch: &mut Watch,
    ) -> (Self, Status) {
        let courier =
            |stream| Courier::new(network, world, distance / network.units.length, stream);
        let mut couriers: Vec<Courier> = streams.take(COURIERS).map(courier).collect();
        let (mut quota, mut done) = (LEAST_QUOTA, 0.0);
        loop {
            let filled = fill(&mut couriers, quota, goal.work_limit(), done, watch);
            let trips = Self::summary(&couriers, distance, network);
            if let ControlFlow::Break(status) = filled {
                return (trips, status);
            }
            done = trips.share_of(goal, network);
            if done >= 1.0 {
                return (trips, Status::Converged);
            } else if quota == MOST_QUOTA {
                return (trips, Status::ReducedAccuracy);
            }
            quota = ((quota as f64 * (1.0 / done).clamp(1.1, 8.0)) as usize).min(MOST_QUOTA);
        }
    }

    fn summary(couriers: &[Courier], distance: f64, network: &Network) -> Self {
        let quota = couriers.iter().map(|courier| courier.finished.len()).min().unwrap_or(0);
        let spread = |of: &dyn Fn(&Trip) -> f64| {
            let trips = couriers.iter().flat_map(|courier| &courier.finished[..quota]);
            (quota > 0).then(|| Spread::of(trips.map(of).collect()))
        };
        Self {
            distance,
            count: quota * couriers.len(),
            delay: spread(&|trip| trip.delay * network.units.time()),
            total_cost: spread(&|trip| trip.cost),
        }
    }

    /// The share of the trips that the goal needs which these make up.
    fn share_of(&self, goal: Goal, network: &Network) -> f64 {
        let Some((delay, cost)) = self.delay.zip(self.total_cost) else { return 0.0 };
        match goal {
            Goal::Precision(goal) => (goal / delay.precision().max(cost.precision())).powi(2),
            // Short trips may never add up to the time, and a million of them are plenty.
            Goal::Time(_) if self.count == MOST_QUOTA * COURIERS => 1.0,
            Goal::Time(time) => self.count as f64 * delay.mean / network.units.time() / time,
        }
    }
}

/// Lets every courier finish `quota` trips, when the share `done` of the goal has been reached.
fn fill(
    couriers: &mut [Courier],
    quota: usize,
    work_limit: f64,
    done: f64,
    watch: &mut Watch,
) -> ControlFlow<Status> {
    while couriers.iter().any(|courier| courier.finished.len() < quota) {
        let spent = couriers.iter().map(Courier::work).sum::<u64>() as f64;
        let filled = couriers.iter().map(Courier::trips).sum::<f64>() / (quota * COURIERS) as f64;
        let will_miss = spent > HOPELESS_SHARE * WORK_LIMIT && spent > 2.0 * filled * work_limit;
        if will_miss || spent > work_limit {
            return ControlFlow::Break(Status::ReducedAccuracy);
        }
        let work = ROUND_WORK as u64 / COURIERS as u64;
        couriers.par_iter_mut().with_max_len(1).for_each(|courier| courier.go_on(quota, work));
        watch.end_round(done, None)?;
    }
    ControlFlow::Continue(())
}
