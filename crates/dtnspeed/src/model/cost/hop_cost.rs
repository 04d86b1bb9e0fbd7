//! Evaluates a cost formula at an offset.

use crate::model::Vector;
use crate::model::formula::Formula;
use crate::model::formula::nearby::{at_edge, beside};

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
    interior_point: Vector,
}

impl HopCost {
    /// For offsets in the scenario's units.
    pub fn new(formula: Formula, interior_point: Vector) -> Self {
        let (uses_polar, is_square) = ([formula.uses(0), formula.uses(1)], formula.is_square_of(0));
        Self { uses_polar, is_square, formula, unit: 1.0, interior_point }
    }

    /// The same costs, for offsets in a unit that is `factor` times longer.
    pub fn in_unit(self, factor: f64) -> Self {
        Self { unit: self.unit * factor, ..self }
    }

    /// Whether it depends on more than the hop's length.
    pub fn is_directional(&self) -> bool {
        (1..=3).any(|variable| self.formula.uses(variable))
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
        beside(offset, scale, at)
            .or_else(|| at_edge([self.interior_point, offset], at))
            .unwrap_or(0.0)
    }

    fn evaluated(&self, offset: Vector) -> f64 {
        let [uses_r, uses_phi] = self.uses_polar;
        let r = if uses_r { offset.length() } else { 0.0 };
        let phi = if uses_phi { offset.angle() } else { 0.0 };
        self.formula.eval(&[r, phi, offset.x, offset.y])
    }
}
