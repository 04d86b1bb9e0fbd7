//! The part of a priced rule's gain that depends on where the hop goes:
//!
//! ```text
//! g(offset) = pull · offset.x − price · C(offset) − toll
//! ```
//!
//! It is concave if the cost is convex. Along a node's straight path the gain then has at most one
//! first root, which is solved for if C = r², and otherwise found by secants. Any other cost serves
//! only a radio that looks at single instants.

use crate::model::Vector;
use crate::model::cost::HopCost;

/// A root is taken to be found once the gain is this close to zero.
const TOLERANCE: f64 = 1e-12;
/// The first probe of a search for a root lies this share of the way through its bracket.
const FIRST_PROBE: f64 = 1e-4;
/// Only a line that all but touches the eligible set needs so many steps.
const MOST_STEPS: usize = 100;

/// g. A hop's gain is the rise in merit plus this, both in units of `scale`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct OffsetGain {
    /// The merit that counts as one.
    pub scale: f64,
    pull: f64,
    toll: f64,
    charge: Charge,
}

/// price · C(offset).
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Charge {
    /// This times r².
    Square(f64),
    Convex {
        price: f64,
        cost: HopCost,
    },
    /// Not convex `at` this offset, in the scenario's units.
    Bulging {
        price: f64,
        cost: HopCost,
        at: Vector,
    },
}

impl OffsetGain {
    pub(super) fn new(pull: f64, charge: Charge, toll: f64) -> Self {
        Self { scale: 1.0, pull, toll, charge }
    }

    /// The same rule, with offsets in units of `length` and merits in units of `scale`.
    pub(super) fn in_units(self, length: f64, scale: f64) -> Self {
        let charge = match self.charge {
            Charge::Square(price) => Charge::Square(price * length * length / scale),
            Charge::Convex { price, cost } => {
                Charge::Convex { price: price / scale, cost: cost.in_unit(length) }
            }
            Charge::Bulging { price, cost, at } => {
                Charge::Bulging { price: price / scale, cost: cost.in_unit(length), at }
            }
        };
        let (pull, toll) = (self.pull * length / scale, self.toll / scale);
        Self { scale: self.scale * scale, pull, toll, charge }
    }

    pub fn with_extra_toll(self, extra: f64) -> Self {
        Self { toll: self.toll + extra, ..self }
    }

    #[inline]
    pub fn at(&self, offset: Vector) -> f64 {
        self.pull * offset.x - self.charge(offset) - self.toll
    }

    /// A concave function that is nowhere below it: itself, if the cost is convex.
    pub(super) fn concave_bound(&self, offset: Vector) -> f64 {
        if self.bulge().is_some() { self.pull * offset.x - self.toll } else { self.at(offset) }
    }

    /// An offset near which the cost is not convex, if there is one.
    pub fn bulge(&self) -> Option<Vector> {
        if let Charge::Bulging { at, .. } = self.charge { Some(at) } else { None }
    }

    /// The sum of the sizes of its terms.
    pub(super) fn size_at(&self, offset: Vector) -> f64 {
        self.pull.abs() * offset.length() + self.charge(offset) + self.toll
    }

    /// The centre and the radius of the set where it is above `level`, if that is a disk.
    pub fn disk_above(&self, level: f64) -> Option<(Vector, f64)> {
        let Charge::Square(price) = self.charge else { return None };
        let centre = self.pull / (2.0 * price);
        let radius = (centre * centre - (self.toll + level) / price).sqrt();
        radius.is_normal().then_some((Vector::new(centre, 0.0), radius))
    }

    /// The first time within `bracket` at which a node at `start + time * velocity`, whose merit is
    /// `rise` above the carrier's, has a positive gain. The bracket is finite if the node moves,
    /// and one instant if the cost is not convex.
    #[inline]
    pub(super) fn entry(
        &self,
        rise: f64,
        start: Vector,
        velocity: Vector,
        [from, to]: [f64; 2],
    ) -> Option<f64> {
        let start = start + velocity * from;
        let gain = rise + self.at(start);
        if gain > 0.0 {
            return Some(from);
        }
        let wait = match self.charge {
            Charge::Square(price) => {
                let growth = self.pull * velocity.x - 2.0 * price * start.dot(velocity);
                let discriminant = growth * growth + 4.0 * price * velocity.dot(velocity) * gain;
                // This form of the smaller root does not cancel, and holds for a price of zero.
                (growth > 0.0 && discriminant > 0.0)
                    .then(|| -2.0 * gain / (growth + discriminant.sqrt()))?
            }
            Charge::Bulging { .. } => return None,
            Charge::Convex { .. } if velocity == Vector::ZERO => return None,
            Charge::Convex { .. } => {
                first_root(|wait| rise + self.at(start + velocity * wait), gain, to - from)?
            }
        };
        (from + wait <= to).then_some(from + wait)
    }

    #[inline]
    fn charge(&self, offset: Vector) -> f64 {
        match &self.charge {
            Charge::Square(price) => price * offset.dot(offset),
            Charge::Convex { price, cost } | Charge::Bulging { price, cost, .. } => {
                price * cost.at(offset)
            }
        }
    }
}

/// The first root between 0 and `end` of a concave function, whose value at 0 is not positive.
///
/// Beyond two of its points, such a function lies below their secant. The secant's root is therefore
/// a new lower end for the bracket, and a secant that falls, or leaves the bracket, rules a root out.
#[inline(never)]
fn first_root(function: impl Fn(f64) -> f64, at_zero: f64, end: f64) -> Option<f64> {
    let mut probe = FIRST_PROBE * end;
    let mut value = function(probe);
    // The root may come before the probe, which then draws back until it is short of it.
    for _ in 0..MOST_STEPS {
        if value <= 0.0 || probe == 0.0 {
            break;
        }
        probe *= 0.5 * at_zero / (at_zero - value);
        value = function(probe);
    }
    let mut before = (0.0, at_zero);
    for _ in 0..MOST_STEPS {
        if value >= -TOLERANCE {
            return Some(probe);
        }
        let slope = (value - before.1) / (probe - before.0);
        before = (probe, value);
        probe -= value / slope;
        if !(slope > 0.0 && probe <= end) {
            return None;
        } else if probe == before.0 {
            return Some(probe);
        }
        value = function(probe);
    }
    None
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;
    use crate::model::cost::COST_VARIABLES;
    use crate::model::formula::Formula;

    fn convex(formula: &str) -> OffsetGain {
        let cost = HopCost::new(Formula::parse(formula, &COST_VARIABLES).unwrap(), Vector::ZERO);
        OffsetGain::new(1.0, Charge::Convex { price: 0.7, cost }, 0.1)
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), ..Default::default() })]

        #[test]
        fn an_entry_is_the_first_positive_gain_on_a_fine_scan(
            offset_gain in prop::sample::select(vec![
                OffsetGain::new(1.0, Charge::Square(0.7), 0.1),
                OffsetGain::new(-1.0, Charge::Square(0.0), 0.1),
                convex("r^2"), convex("r^4"), convex("2*r"), convex("exp(3*r)/9 + abs(y)"),
            ]),
            (rise, x, y, aim) in (-0.3..1.0, -2.0..2.0, -2.0..2.0, -0.7..0.7),
        ) {
            let start = Vector::new(x, y);
            let velocity = Vector::polar(1.0, (-start).angle() + aim);
            let gains = |time: &f64| rise + offset_gain.at(start + velocity * *time) > 0.0;
            let scanned = (0..=30_000).map(|step| 0.25 + f64::from(step) * 1e-4).find(gains);
            match (offset_gain.entry(rise, start, velocity, [0.25, 3.25]), scanned) {
                (Some(found), Some(scanned)) => prop_assert!((-1e-9..1.001e-4).contains(&(scanned - found))),
                (found, scanned) => prop_assert_eq!(found, scanned),
            }
        }
    }
}
