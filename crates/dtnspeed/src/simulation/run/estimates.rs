//! Estimates the metrics from the packets' totals, in engine units.
//!
//! Each metric is a ratio of means over the independent packets:
//!
//! ```text
//! V_p = E[progress] / E[time],   C_p = E[cost] / E[progress],   hop rate = E[hops] / E[time].
//! ```
//!
//! The means are regressed on control variates, and the errors come from the delta method.

use super::totals::{CONTROLS, PacketTotals};
use crate::simulation::context::SimulationContext;
use crate::simulation::step::Cause;
use crate::stats::{ControlVariates, Sampled};
use crate::{Breakdown, Causes, Estimate};

/// A control is used once it has this many draws for each packet; fewer are too few to regress on.
const DRAWS_FOR_A_CONTROL: u64 = 16;
/// With more hops than this for each ride, a run is relay-dominated: one hop leads to the next.
const RELAY_DOMINATED_HOPS_PER_RIDE: u64 = 1000;
/// In a relay-dominated run, fewer rides than this give only an upper bound on the mean time.
const RIDES_FOR_A_SPEED: u64 = 500;
/// A speed that cannot be told from zero is judged against this share of the top node speed.
const SPEED_FLOOR: f64 = 0.1;

/// The estimates of a run so far, with the totals of time and hops behind them.
#[derive(Clone, Copy, Debug)]
pub(super) struct RunEstimates {
    pub speed: Estimate,
    pub cost: Estimate,
    pub hop_rate: Estimate,
    pub breakdown: Breakdown,
    pub time: f64,
    pub hops: u64,
    is_relay_dominated: bool,
    is_lower_bound: bool,
}

impl RunEstimates {
    pub fn new(packets: &[PacketTotals], turn_rate: f64, context: &SimulationContext) -> Self {
        let (drift, can_hop) = (context.kinds.drift().x, !context.rule.never_hops());
        let after_turns = context.kinds.mean_after_turns().x;
        let column =
            |of: &dyn Fn(&PacketTotals) -> f64| packets.iter().map(of).collect::<Vec<f64>>();
        let count = |of: fn(&PacketTotals) -> u64| packets.iter().map(of).sum::<u64>();
        let by_packet: Vec<_> =
            packets.iter().map(|totals| totals.controls(turn_rate, after_turns)).collect();
        let draws = |nth: usize| by_packet.iter().map(|controls| controls[nth].draws).sum::<u64>();
        let controls = (0..CONTROLS)
            .filter(|&nth| draws(nth) >= DRAWS_FOR_A_CONTROL * packets.len() as u64)
            .map(|nth| by_packet.iter().map(|controls| controls[nth].sum).collect());
        let regression = ControlVariates::new(packets.len(), controls);
        let ratio = |numerators: &[f64], denominators: &[f64], least_error: f64| {
            let ratio = regression.ratio(numerators, denominators);
            let ratio = Sampled { error: ratio.error.max(least_error), ..ratio };
            Estimate::sampled(ratio.value, ratio.error, ratio.margin())
        };

        let (hops, rides) = (count(PacketTotals::hops), count(|totals| totals.rides));
        let mut times = column(&|totals| totals.time);
        let time: f64 = times.iter().sum();
        // With a limit on hops, a round ends in a ride once that many are made.
        let has_limit = context.rounds.as_ref().is_some_and(|rounds| rounds.most_hops.is_some());
        let is_relay_dominated = hops > RELAY_DOMINATED_HOPS_PER_RIDE * rides
            && !(has_limit && rides >= packets.len() as u64);
        let is_lower_bound = is_relay_dominated && rides < RIDES_FOR_A_SPEED;
        if is_lower_bound {
            // A ride lasts a mean leg at most on average, or until the next round, so this is a generous bound on the time.
            let ride = context.longest_leg + context.rounds.as_ref().map_or(0.0, |it| it.beacon);
            let longest = time + 3.0 * (time / (rides.max(1) as f64).sqrt() + ride);
            times.fill(longest / packets.len() as f64);
        }
        let progress = column(&|totals| totals.progress(drift));
        let costs = column(&|totals| totals.cost);
        // The rule of three: a count of zero has a 95% bound of 3, or two errors of 1.5.
        let least_rate_error = 1.5 / times.iter().sum::<f64>();
        // Hops that were not seen would each have moved the packet by up to about the unit of length.
        let least_speed_error = if can_hop && hops == 0 { least_rate_error } else { 0.0 };
        let speed = ratio(&progress, &times, least_speed_error);
        let hop_rate = ratio(&column(&|totals| totals.hops() as f64), &times, least_rate_error);
        let bounded = |estimate: Estimate| match is_lower_bound {
            true => Estimate::at_least(estimate.value - estimate.margin()),
            false => estimate,
        };
        let (speed, hop_rate) = (bounded(speed), bounded(hop_rate));

        let riding =
            regression.ratio(&column(&|totals| totals.ride_progress), &times).value + drift;
        let rate = |cause: Cause| {
            let count: u64 =
                packets.iter().map(|totals| totals.hops_by_cause[cause as usize]).sum();
            hop_rate.value * count as f64 / hops.max(1) as f64
        };
        let causes = Causes {
            carrier_turns: rate(Cause::CarrierTurn),
            neighbour_turns: rate(Cause::NeighbourTurn),
            entries: rate(Cause::Entry),
            relays: rate(Cause::Relay),
            beacons: rate(Cause::Beacon),
        };
        let breakdown = Breakdown { riding, hopping: speed.value - riding, hops: causes };
        let cost = ratio(&costs, &progress, 0.0);
        Self { speed, cost, hop_rate, breakdown, time, hops, is_relay_dominated, is_lower_bound }
    }

    /// Whether chains of immediate hops are so long that the packet almost never rides.
    pub fn is_relay_dominated(&self) -> bool {
        self.is_relay_dominated
    }

    /// Whether the speed and the hop rate are only lower bounds, because too few rides were seen.
    pub fn is_lower_bound(&self) -> bool {
        self.is_lower_bound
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
