//! C, the cost of a hop.

use super::Vector;
use super::formula::Formula;
use super::nudge::{at_edge, beside};

/// The variables of a cost formula, in the order of their values.
pub(super) const COST_VARIABLES: [&str; 4] = ["r", "phi", "x", "y"];

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct HopCost {
    formula: Formula,
    /// Whether the formula reads `r` and `phi`, which are slow to find.
    uses_polar: [bool; 2],
    /// Whether it is the usual `r^2`, which needs no square root.
    is_square: bool,
    /// The length that offsets are measured in.
    unit: f64,
    /// A point well inside the region, in the scenario's units.
    heart: Vector,
}

impl HopCost {
    /// For offsets in the scenario's units.
    pub(super) fn new(formula: Formula, heart: Vector) -> Self {
        let (uses_polar, is_square) = ([formula.uses(0), formula.uses(1)], formula.is_square_of(0));
        Self { uses_polar, is_square, formula, unit: 1.0, heart }
    }

    /// The same costs, for offsets in a unit that is `factor` times longer.
    pub(super) fn in_unit(self, factor: f64) -> Self {
        Self { unit: self.unit * factor, ..self }
    }

    #[inline(always)]
    pub fn at(&self, offset: Vector) -> f64 {
        let offset = offset * self.unit;
        if self.is_square { offset.dot(offset) } else { self.by_formula(offset) }
    }

    fn by_formula(&self, offset: Vector) -> f64 {
        let cost = self.evaluated(offset);
        if cost.is_finite() {
            return cost;
        }
        let (scale, at) = (Vector::new(1.0, 1.0) * offset.length(), |it| self.evaluated(it));
        beside(offset, scale, at).or_else(|| at_edge([self.heart, offset], at)).unwrap_or(0.0)
    }

    fn evaluated(&self, offset: Vector) -> f64 {
        let [uses_r, uses_phi] = self.uses_polar;
        let r = if uses_r { offset.length() } else { 0.0 };
        let phi = if uses_phi { offset.angle() } else { 0.0 };
        self.formula.eval(&[r, phi, offset.x, offset.y])
    }
}
