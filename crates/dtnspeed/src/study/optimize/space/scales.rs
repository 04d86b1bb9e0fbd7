//! What the families of rules start from: a mobility, a radio's range and a cost, with the lengths
//! and speeds that follow from them. All are in the user's units.

use std::f64::consts::TAU;

use crate::model::{ConvexSet, Piece, ScaledRule, Vector};
use crate::study::optimize::family::Family;
use crate::study::optimize::options::Constraint;
use crate::wording::to_digits;
use crate::{Cost, Error, Mobility, Potential, Radio, Region, RoutingRule, Scenario, Warning};

/// A front spans these multiples of the nodes' mean speed.
const FRONT_SPEEDS: [f64; 2] = [0.4, 4.0];
/// Within this many spacings, a carrier almost always has a better neighbour.
const MOST_SPACINGS: f64 = 4.0;
/// The directions in which the boundary of an ellipse is sampled.
const DIRECTIONS: u32 = 64;
/// Hop lengths are scanned downwards from the range, by this factor and this many times.
const SCAN_FACTOR: f64 = 0.8;
const SCAN_STEPS: i32 = 200;

pub(in crate::study::optimize) struct FamilyScales<'a> {
    pub(super) mobility: &'a Mobility,
    pub(super) range: &'a Region,
    cost: &'a Cost,
    radio: Radio,
    /// Evaluates the cost anywhere in range.
    in_range: ScaledRule,
    /// The hop that makes the most progress within range.
    pub(super) longest_hop: Vector,
    /// The distance between neighbours, 1/√λ.
    pub(super) spacing: f64,
    /// E(v²) / E(v): the mean speed weighted by distance covered, so that parked nodes do not count.
    pub(super) speed: f64,
    constraint: Option<Constraint>,
}

impl<'a> FamilyScales<'a> {
    /// # Errors
    /// If the cost is negative or not finite somewhere in range.
    pub fn new(
        mobility: &'a Mobility,
        range: &'a Region,
        cost: &'a Cost,
        constraint: Option<Constraint>,
    ) -> Result<Self, Error> {
        let rule = RoutingRule::new(range.clone(), Potential::default(), cost.clone())?;
        let speeds = mobility.speeds().pieces();
        let moment = |power: i32| {
            speeds.iter().map(|piece: &Piece| piece.weight * piece.at(0.5).powi(power)).sum::<f64>()
        };
        // Among hops that make equal progress, the one nearest to the x axis wins.
        let progress = |hop: &Vector| hop.x - 1e-6 * hop.y.abs();
        let best = boundary_points(range.set()).max_by(|a, b| progress(a).total_cmp(&progress(b)));
        Ok(Self {
            mobility,
            range,
            cost,
            radio: Radio::default(),
            in_range: ScaledRule::new(&rule, 1.0, || 0.0, 0.0),
            longest_hop: best
                .filter(|hop| hop.x > 0.0)
                .unwrap_or_else(|| farthest_point(range.set())),
            spacing: 1.0 / mobility.density().sqrt(),
            speed: moment(2) / moment(1),
            constraint,
        })
    }

    pub fn with_radio(self, radio: Radio) -> Self {
        Self { radio, ..self }
    }

    /// A rule of a family, with the mobility, the cost and the radio that were given.
    pub(super) fn scenario(&self, region: Region, potential: Potential) -> Result<Scenario, Error> {
        let build = || {
            let rule = RoutingRule::new(region, potential, self.cost.clone())?;
            rule.check_cost_for(&self.radio)?;
            Scenario::new(self.mobility.clone(), rule)?.with_radio(self.radio.clone())
        };
        build().map_err(Error::without_place)
    }

    pub(super) fn hop_cost(&self, hop: Vector) -> f64 {
        self.in_range.cost(hop * (1.0 / self.in_range.units.length))
    }

    /// The hop of this length in the direction of the longest one.
    pub(super) fn forward_hop(&self, length: f64) -> Vector {
        self.longest_hop * (length / self.longest_hop.length())
    }

    pub(super) fn front_speeds(&self) -> [f64; 2] {
        FRONT_SPEEDS.map(|multiple| multiple * self.speed)
    }

    /// The speeds of the slowest and of the fastest packet that the search is after.
    pub(super) fn target_speeds(&self) -> [f64; 2] {
        match self.constraint {
            Some(Constraint::MinSpeed(speed)) => [speed; 2],
            _ => self.front_speeds(),
        }
    }

    /// The shortest and the longest hops that a good rule may make, were the range no limit.
    pub(super) fn hop_lengths(&self) -> [f64; 2] {
        // Between two turns, a region of width r0 / (λ v) sweeps over one node. Where nodes seldom
        // turn, that width is enough to find relays, and it is less than the spacing.
        let swept_width = self.spacing.powi(2) * self.mobility.turn_rate() / self.speed;
        let relative_speed = (self.target_speeds()[0] / self.speed).clamp(0.01, 1.0);
        let shortest = 0.1 * relative_speed * self.spacing.min(swept_width);
        let longest = MOST_SPACINGS * self.spacing;
        // Where each hop has a fixed cost, still longer hops cost less for their length.
        let usual_cost = self.cost_per_length(longest.min(self.longest_hop.length()));
        let longest = longest.max(self.longest_cheaper_than(usual_cost).unwrap_or(0.0));
        match self.constraint {
            Some(Constraint::MaxCost(cost)) => self
                .longest_cheaper_than(cost)
                .map_or([shortest, longest], |it| [shortest.min(0.2 * it), longest.max(3.0 * it)]),
            _ => [shortest, longest],
        }
    }

    fn cost_per_length(&self, length: f64) -> f64 {
        self.hop_cost(self.forward_hop(length)) / length
    }

    /// The longest hop that costs clearly less than `limit` for each unit of its length.
    fn longest_cheaper_than(&self, limit: f64) -> Option<f64> {
        let mut lengths =
            (0..SCAN_STEPS).map(|step| self.longest_hop.length() * SCAN_FACTOR.powi(step));
        lengths.find(|&length| self.cost_per_length(length) < 0.99 * limit)
    }
}

/// Points all round the boundary of a range, among them the one straight ahead.
pub(super) fn boundary_points(range: &ConvexSet) -> impl Iterator<Item = Vector> {
    let (directions, corners) = match range {
        ConvexSet::Polygon(polygon) => (0, polygon.vertices()),
        ConvexSet::Ellipse { .. } => (DIRECTIONS, [].as_slice()),
    };
    let in_direction = |step: u32| {
        let direction = Vector::polar(1.0, TAU * f64::from(step) / f64::from(DIRECTIONS));
        Some(direction * range.chord(Vector::ZERO, direction)?.1)
    };
    let ahead = Vector::new(1.0, 0.0);
    let straight = range.chord(Vector::ZERO, ahead).map(|(_, length)| ahead * length);
    (0..directions).filter_map(in_direction).chain(corners.iter().copied()).chain(straight)
}

fn farthest_point(range: &ConvexSet) -> Vector {
    let points = boundary_points(range);
    points.max_by(|a, b| a.length().total_cmp(&b.length())).expect("a region has a boundary")
}

/// The value at `share` of the way between two positive ends, on a log scale.
pub(in crate::study::optimize) fn log_interpolate([low, high]: [f64; 2], share: f64) -> f64 {
    low * (high / low).powf(share)
}

/// Rounded to five digits, so that a reported rule is easy to type and is exactly the one that ran.
pub(in crate::study::optimize) fn shortened(value: f64) -> f64 {
    to_digits(value, 5)
}

/// The warning that a family's best rules reach the boundary of the radio's range.
pub(super) fn range_is_limiting(family: Family, is_constrained: bool) -> Warning {
    let rules = if is_constrained { "rule" } else { "front" };
    let text = format!(
        "the scenario's region, taken as the radio's range, limits the {family} {rules}; a wider \
         one may do better"
    );
    Warning::new("limited-by-range", text)
}
