//! A rule in an engine's units, where hops reach about as far as 1.

use std::f64::consts::TAU;

use super::{EligibleSet, OffsetGain, RoutingRule};
use crate::model::cost::HopCost;
use crate::model::formula::Formula;
use crate::model::formula::nearby::beside;
use crate::model::{ConvexSet, Vector};

/// The unit of length is at least this share of the region, whose edge must keep some digits.
const LEAST_SHARE: f64 = 1e-12;

/// An engine's units, measured in the scenario's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Units {
    pub length: f64,
    pub speed: f64,
}

impl Units {
    pub fn time(&self) -> f64 {
        self.length / self.speed
    }
}

/// Lengths and speeds are in [`Units`]. Merits and costs keep the scenario's scale.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ScaledRule {
    pub units: Units,
    /// F.
    pub region: ConvexSet,
    /// The potential of a node at offset (x, y) is U = merit + pull · x.
    pub pull: f64,
    /// For a priced rule, the part of a hop's gain that its offset decides. It includes the pull.
    pub offset_gain: Option<OffsetGain>,
    merit: Formula,
    cost: HopCost,
}

impl ScaledRule {
    /// The unit of length is the size of the part of the region where hops happen. For a priced
    /// rule, that depends on how far apart merits lie, and is no less than `least_length`.
    pub fn new(
        rule: &RoutingRule,
        speed_unit: f64,
        merit_spread: impl FnOnce() -> f64,
        least_length: f64,
    ) -> Self {
        let region = rule.region.set();
        let (mut length, mut offset_gain) = (region.size(), None);
        if let Some(unscaled) = &rule.offset_gain {
            let spread = merit_spread();
            let eligible = EligibleSet::new(unscaled.clone(), region, spread);
            let least = least_length.clamp(LEAST_SHARE * length, length);
            length = eligible.outermost.bounds.including(Vector::ZERO).size().max(least);
            offset_gain = Some(of_order_one(unscaled.clone(), region, length, spread));
        }
        Self {
            units: Units { length, speed: speed_unit },
            region: region.scaled(1.0 / length),
            pull: rule.potential.pull() * length,
            offset_gain,
            merit: rule.potential.merit.clone(),
            cost: rule.hop_cost.clone().in_unit(length),
        }
    }

    /// The merit of a node of this kind. It is −∞ at worst, and then only at isolated headings,
    /// which an atom of the heading law can hit.
    pub fn merit(&self, heading: f64, speed: f64) -> f64 {
        merit_near(&self.merit, heading, speed, self.units.speed)
    }

    /// The merit that counts as a level of one, for merits of sizes up to `largest`. Under a pull, a
    /// level is then a length. `None` if only the order of the merits matters.
    pub fn level_unit(&self, largest: f64) -> Option<f64> {
        match &self.offset_gain {
            Some(gain) => Some(gain.scale),
            // The floor only keeps the levels finite: a pull that weak does no more than break ties.
            None => (self.pull != 0.0).then(|| self.pull.abs().max(1e-100 * largest)),
        }
    }

    /// Whether it has a price or a toll.
    pub fn is_priced(&self) -> bool {
        self.offset_gain.is_some()
    }

    /// The most that a priced rule's offset gain falls below zero within this share of the region's
    /// area, round the carrier.
    pub fn worst_offset_loss(&self, area_share: f64) -> f64 {
        let Some(gain) = &self.offset_gain else { return 0.0 };
        let edge =
            (0..32).filter_map(|step| self.region.edge_towards(TAU * f64::from(step) / 32.0));
        edge.map(|place| -gain.at(place * area_share.sqrt().min(0.999))).fold(0.0, f64::max)
    }

    /// C(r), the cost of a hop to `offset`.
    #[inline]
    pub fn cost(&self, offset: Vector) -> f64 {
        self.cost.at(offset)
    }
}

/// The offset gain in units where hops reach as far as `length`, and its terms are about one.
fn of_order_one(
    gain: OffsetGain,
    region: &ConvexSet,
    length: f64,
    merit_spread: f64,
) -> OffsetGain {
    let edge = (0..8).filter_map(|step| region.edge_towards(TAU * f64::from(step) / 8.0));
    let within_reach = |place: Vector| place * (length / place.length()).min(0.999);
    let size = edge.map(|place| gain.size_at(within_reach(place))).fold(0.0, f64::max);
    // The floor only keeps merits finite in these units.
    let scale = size.max(1e-100 * merit_spread);
    gain.in_units(length, if scale > 0.0 { scale } else { 1.0 })
}

/// The merit at a speed in units of `speed_unit`, or just beside it if rounding has left it none.
/// The destination is infinitely far, so a merit that uses d has no value.
pub(super) fn merit_near(merit: &Formula, heading: f64, speed: f64, speed_unit: f64) -> f64 {
    let at = |kind: Vector| merit.eval(&[kind.x, kind.y * speed_unit, f64::NAN]);
    // Only the speed has been rounded, and to shift the heading would break ties.
    let kind = Vector::new(heading, speed);
    match at(kind) {
        merit if merit.is_nan() => beside(kind, Vector::new(0.0, speed), at).unwrap_or(merit),
        merit => merit,
    }
}
