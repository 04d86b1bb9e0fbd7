//! From the packets' tallies to estimates, in engine units.

use super::regression::Regression;
use super::tally::{CONTROLS, Tally};
use crate::simulation::step::Cause;
use crate::{Breakdown, Causes, Estimate};

/// A control is used once it has this many draws for each packet; before, it is degenerate.
const DRAWS_FOR_A_CONTROL: u64 = 16;
/// Past this many hops for each ride, the packet is said to stay in the air.
const AIRBORNE_HOPS_PER_RIDE: u64 = 1000;
/// Where the packet stays in the air, fewer rides than this give only a bound on the time.
const RIDES_FOR_A_SPEED: u64 = 500;
/// A speed that cannot be told from zero is judged against this share of the top node speed.
const SPEED_FLOOR: f64 = 0.1;

#[derive(Clone, Copy, Debug)]
pub(super) struct Summary {
    pub speed: Estimate,
    pub cost: Estimate,
    pub hop_rate: Estimate,
    pub breakdown: Breakdown,
    pub time: f64,
    pub hops: u64,
    pub rides: u64,
}

impl Summary {
    pub fn new(tallies: &[Tally], turn_rate: f64, drift: f64) -> Self {
        let column = |of: &dyn Fn(&Tally) -> f64| tallies.iter().map(of).collect::<Vec<f64>>();
        let count = |of: fn(&Tally) -> u64| tallies.iter().map(of).sum::<u64>();
        let luck: Vec<_> = tallies.iter().map(|tally| tally.controls(turn_rate)).collect();
        let draws = |nth: usize| luck.iter().map(|controls| controls[nth].draws).sum::<u64>();
        let controls = (0..CONTROLS)
            .filter(|&nth| draws(nth) >= DRAWS_FOR_A_CONTROL * tallies.len() as u64)
            .map(|nth| luck.iter().map(|controls| controls[nth].sum).collect());
        let regression = Regression::new(tallies.len(), controls);

        let (hops, rides) = (count(Tally::hops), count(|tally| tally.rides));
        let mut times = column(&|tally| tally.time);
        let time: f64 = times.iter().sum();
        if is_lower_bound(hops, rides) {
            // A ride lasts 1/r0 at most on average, so this is a generous bound on the time.
            let most = time + 3.0 * (time / (rides.max(1) as f64).sqrt() + 1.0 / turn_rate);
            times.fill(most / tallies.len() as f64);
        }
        let progress = column(&|tally| tally.progress(drift));
        let costs = column(&|tally| tally.cost);
        // A rate that was never seen may still be one in the whole time, or three at 95%.
        let one_more_hop = 1.5 / times.iter().sum::<f64>();
        let speed = regression.ratio(&progress, &times, 0.0);
        let hop_rate =
            regression.ratio(&column(&|tally| tally.hops() as f64), &times, one_more_hop);
        let bounded = |estimate: Estimate| match is_lower_bound(hops, rides) {
            true => Estimate::at_least(estimate.value - estimate.margin()),
            false => estimate,
        };
        let (speed, hop_rate) = (bounded(speed), bounded(hop_rate));

        let riding =
            regression.ratio(&column(&|tally| tally.ride_progress), &times, 0.0).value + drift;
        let rate = |cause: Cause| {
            let count: u64 = tallies.iter().map(|tally| tally.hops_by_cause[cause as usize]).sum();
            hop_rate.value * count as f64 / hops.max(1) as f64
        };
        let causes = Causes {
            carrier_turns: rate(Cause::CarrierTurn),
            neighbour_turns: rate(Cause::NeighbourTurn),
            entries: rate(Cause::Entry),
            relays: rate(Cause::Relay),
        };
        let breakdown = Breakdown { riding, hopping: speed.value - riding, hops: causes };
        let cost = regression.ratio(&costs, &progress, 0.0);
        Self { speed, cost, hop_rate, breakdown, time, hops, rides }
    }

    /// Whether cascades are so long that the packet all but never rides.
    pub fn is_airborne(&self) -> bool {
        is_airborne(self.hops, self.rides)
    }

    /// Whether the speed and the hop rate are only bounds, for want of rides to time.
    pub fn is_lower_bound(&self) -> bool {
        is_lower_bound(self.hops, self.rides)
    }

    /// The largest relative half-width among the estimates that will be reported.
    pub fn precision(&self) -> f64 {
        if self.hops == 0 || self.is_lower_bound() {
            return f64::INFINITY;
        }
        let relative = |estimate: &Estimate| match estimate.margin() {
            0.0 => 0.0,
            margin => margin / estimate.value.abs(),
        };
        let speed = if self.speed.is_clearly_positive() {
            relative(&self.speed).max(relative(&self.cost))
        } else {
            self.speed.margin() / self.speed.value.abs().max(SPEED_FLOOR)
        };
        speed.max(relative(&self.hop_rate))
    }
}

fn is_airborne(hops: u64, rides: u64) -> bool {
    hops > AIRBORNE_HOPS_PER_RIDE * rides
}

fn is_lower_bound(hops: u64, rides: u64) -> bool {
    is_airborne(hops, rides) && rides < RIDES_FOR_A_SPEED
}
