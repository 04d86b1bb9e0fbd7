//! How fast a formula changes with one variable, beside how much rounding blurs its value.
//!
//! Both follow from the chain rule: the slope by forward differentiation, and the rounding by a
//! running error bound, to which each operation adds ε times the size of its result.

use std::f64::consts::LN_10;

use super::Formula;
use super::expression::{Binary, Expression, Unary};

/// A slope below this share of its terms is what rounding leaves of their cancelling.
const CANCELLED: f64 = 1e-9;

/// A formula at one point.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Sensitivity {
    pub value: f64,
    /// A bound on the rounding error of the value.
    pub rounding: f64,
    slope: f64,
    /// The slope if none of its terms cancelled.
    gross_slope: f64,
}

impl Formula {
    /// The formula at `values`, with its slope along the variable that has this index.
    pub(crate) fn sensitivity(&self, values: &[f64], variable: usize) -> Sensitivity {
        Sensitivity::of(&self.expression, values, variable)
    }
}

impl Sensitivity {
    /// The size of the slope. It is zero for an identity, such as sin² + cos².
    pub fn steepness(&self) -> f64 {
        if self.slope.abs() > CANCELLED * self.gross_slope { self.slope.abs() } else { 0.0 }
    }

    fn of(expression: &Expression, values: &[f64], variable: usize) -> Self {
        match expression {
            &Expression::Constant(value) => Self { value, ..Self::default() },
            &Expression::Variable(index) => {
                let slope = f64::from(index == variable);
                Self { value: values[index], rounding: 0.0, slope, gross_slope: slope }
            }
            Expression::Unary(operation, operand) => {
                let x = Self::of(operand, values, variable);
                let value = operation.apply(x.value);
                Self::chained(value, &[(x, derivative(*operation, x.value, value))])
            }
            Expression::Binary(operation, pair) => {
                let [a, b] = pair.each_ref().map(|operand| Self::of(operand, values, variable));
                let value = operation.apply(a.value, b.value);
                let [by_a, by_b] = partials(*operation, a.value, b.value, value);
                Self::chained(value, &[(a, by_a), (b, by_b)])
            }
        }
    }

    /// The result of an operation, from its operands and its derivatives by them.
    fn chained(value: f64, operands: &[(Self, f64)]) -> Self {
        let mut result = Self { value, rounding: f64::EPSILON * value.abs(), ..Self::default() };
        for (operand, derivative) in operands {
            // The derivative by a constant need not exist, as for the power of a negative number.
            let times = |change: f64| if change == 0.0 { 0.0 } else { derivative * change };
            result.rounding += times(operand.rounding).abs();
            result.slope += times(operand.slope);
            result.gross_slope += times(operand.gross_slope).abs();
        }
        result
    }
}

fn derivative(operation: Unary, x: f64, value: f64) -> f64 {
    match operation {
        Unary::Negate => -1.0,
        Unary::WholePower(n) => f64::from(n) * value / x,
        Unary::Abs => x.signum(),
        Unary::Sqrt => 0.5 / value,
        Unary::Exp => value,
        Unary::Ln => 1.0 / x,
        Unary::Log10 => 1.0 / (LN_10 * x),
        Unary::Sin => x.cos(),
        Unary::Cos => -x.sin(),
        Unary::Tan => 1.0 + value * value,
    }
}

fn partials(operation: Binary, a: f64, b: f64, value: f64) -> [f64; 2] {
    match operation {
        Binary::Add => [1.0, 1.0],
        Binary::Subtract => [1.0, -1.0],
        Binary::Multiply => [b, a],
        Binary::Divide => [1.0 / b, -value / b],
        Binary::Power => [b * value / a, value * a.ln()],
        Binary::Min | Binary::Max => [f64::from(value == a), f64::from(value != a)],
    }
}
