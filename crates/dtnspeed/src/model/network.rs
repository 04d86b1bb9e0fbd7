//! A scenario as the engines see it, in units where the reach of a hop and the top speed are 1.

use std::f64::consts::{PI, TAU};

use super::formula::Formula;
use super::hop_cost::HopCost;
use super::nudge::beside;
use super::{ConvexSet, EligibleSet, Headings, OffsetGain, Piece, Speeds, Vector};

/// The variables of a merit formula, in the order of their values.
pub(super) const MERIT_VARIABLES: [&str; 2] = ["theta", "v"];
/// The headings, round the whole compass, at which the spread of merits is judged.
const SPREAD_HEADINGS: f64 = 64.0;
/// Where hops barely pay, the unit of length is still this share of the nodes' spacing.
const LEAST_SPACINGS: f64 = 0.01;
/// Nor is it less than this share of the region, whose edge must keep some digits.
const LEAST_SHARE: f64 = 1e-12;

/// The engines' units, measured in the scenario's.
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

/// The validated parts of a scenario, in its own units.
pub(super) struct Parts {
    pub density: f64,
    pub speeds: Speeds,
    pub turn_rate: f64,
    pub headings: Headings,
    pub region: ConvexSet,
    pub merit: Formula,
    pub pull: f64,
    pub cost: HopCost,
    pub offset_gain: Option<OffsetGain>,
}

impl Parts {
    /// The size of the part of the region where hops happen. Without a charge that is all of it.
    fn reach(&self) -> f64 {
        let size = self.region.size();
        let Some(offset_gain) = &self.offset_gain else { return size };
        let catchment = EligibleSet::new(offset_gain.clone(), &self.region, self.merit_spread());
        let least = (LEAST_SPACINGS / self.density.sqrt()).clamp(LEAST_SHARE * size, size);
        catchment.outermost.bounds.including(Vector::ZERO).size().max(least)
    }

    /// Roughly how far apart finite merits lie. It only sets the units.
    fn merit_spread(&self) -> f64 {
        let mut merits = Vec::new();
        for heading in self.headings.pieces() {
            let count = (SPREAD_HEADINGS * (heading.to - heading.from) / TAU).ceil().max(8.0);
            for theta in (0..count as u32).map(|step| heading.at((f64::from(step) + 0.5) / count)) {
                let speeds = self.speeds.pieces().into_iter().flat_map(|it| [it.from, it.to]);
                merits
                    .extend(speeds.map(|v| self.merit.eval(&[theta, v])).filter(|m| m.is_finite()));
            }
        }
        let highest = merits.iter().copied().fold(f64::MIN, f64::max);
        merits.iter().map(|merit| highest - merit).fold(0.0, f64::max)
    }

    /// The offset_gain in units where hops reach as far as `length`, and its terms are about one.
    fn scaled_bonus(&self, length: f64) -> Option<OffsetGain> {
        let offset_gain = self.offset_gain.clone()?;
        let heart = self.region.interior_point();
        let directions = (0..8).map(|step| Vector::polar(1.0, TAU * f64::from(step) / 8.0));
        let rim = directions.filter_map(|way| Some(heart + way * self.region.chord(heart, way)?.1));
        let within_reach = |place: Vector| place * (length / place.length()).min(0.999);
        let size = rim.map(|place| offset_gain.size_at(within_reach(place))).fold(0.0, f64::max);
        // The floor only keeps merits finite in these units.
        let scale = size.max(1e-100 * self.merit_spread());
        Some(offset_gain.in_units(length, if scale > 0.0 { scale } else { 1.0 }))
    }
}

/// Lengths, speeds and times are in [`Units`]. Merits and costs keep the scenario's scale.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Network {
    pub units: Units,
    /// λ, nodes per unit area.
    pub density: f64,
    /// The law of a node's speed. Each piece is an atom or uniform.
    pub speeds: Vec<Piece>,
    /// r0, turns per unit time.
    pub turn_rate: f64,
    /// f_D.
    pub headings: Headings,
    /// F.
    pub region: ConvexSet,
    /// The potential of a node at offset (x, y) is U = merit + pull · x.
    pub pull: f64,
    /// For a priced rule, the part of a hop's gain that its offset decides. It includes the pull.
    pub offset_gain: Option<OffsetGain>,
    merit: Formula,
    cost: HopCost,
}

impl Network {
    pub(super) fn new(parts: Parts) -> Self {
        let units = Units { length: parts.reach(), speed: parts.speeds.top() };
        let in_units = |piece: Piece| Piece {
            from: piece.from / units.speed,
            to: piece.to / units.speed,
            ..piece
        };
        Self {
            units,
            offset_gain: parts.scaled_bonus(units.length),
            density: parts.density * units.length * units.length,
            speeds: parts.speeds.pieces().into_iter().map(in_units).collect(),
            turn_rate: parts.turn_rate * units.time(),
            headings: parts.headings,
            region: parts.region.scaled(1.0 / units.length),
            pull: parts.pull * units.length,
            merit: parts.merit,
            cost: parts.cost.in_unit(units.length),
        }
    }

    /// m = λ|F|, the mean number of nodes in the region; for a priced rule, roughly those in reach.
    pub fn neighbours(&self) -> f64 {
        self.density
            * self.region.area().min(if self.offset_gain.is_some() { PI } else { f64::MAX })
    }

    /// The merit of a node of this kind. It is −∞ at worst, and then only at isolated headings,
    /// which an atom of the heading law can hit.
    pub fn merit(&self, heading: f64, speed: f64) -> f64 {
        let at = |kind: Vector| self.merit.eval(&[kind.x, kind.y * self.units.speed]);
        // Only the speed has been rounded, and to nudge the heading would break ties.
        let kind = Vector::new(heading, speed);
        match at(kind) {
            merit if merit.is_nan() => beside(kind, Vector::new(0.0, speed), at).unwrap_or(merit),
            merit => merit,
        }
    }

    pub fn merit_uses_speed(&self) -> bool {
        self.merit.uses(1)
    }

    /// C(r), the cost of a hop to `offset`.
    #[inline]
    pub fn cost(&self, offset: Vector) -> f64 {
        self.cost.at(offset)
    }
}
