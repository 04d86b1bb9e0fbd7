//! Formulas that users write for the merit, the cost and a region's boundary.

mod error;
mod expression;
mod interval;
mod lexer;
pub(super) mod nearby;
mod parser;
mod search;
mod sensitivity;
#[cfg(test)]
mod tests;

use error::FormulaError;
use expression::{Expression, Unary};
pub(crate) use interval::{Enclosure, Interval};
pub(crate) use search::Cell;
pub(crate) use sensitivity::Sensitivity;

/// The longest formula, in characters. It also bounds the depth of the tree, and so the stack.
const MAX_LENGTH: usize = 2000;
/// The deepest nesting of brackets, calls, signs and powers.
const MAX_NESTING: usize = 64;

/// A real function of a few named variables.
#[derive(Clone, Debug)]
pub(crate) struct Formula {
    text: String,
    expression: Expression,
}

impl Formula {
    /// Reads `text`, which may use the names in `variables`.
    pub(crate) fn parse(text: &str, variables: &[&str]) -> Result<Self, FormulaError> {
        let expression = parser::parse(text, variables)?;
        Ok(Self { text: text.to_owned(), expression })
    }

    /// The value at `values`, given in the order of the variables. A NaN is never hidden.
    #[inline]
    pub(crate) fn eval(&self, values: &[f64]) -> f64 {
        self.expression.eval(values)
    }

    /// Bounds on the value while each variable stays within its range.
    pub(crate) fn enclose(&self, ranges: &[Interval]) -> Enclosure {
        interval::enclose(&self.expression, ranges)
    }

    /// Whether the variable with this index appears.
    pub(crate) fn uses(&self, variable: usize) -> bool {
        self.expression.uses(variable)
    }

    /// Whether the formula is just the variable with this index, to the power of two.
    pub(crate) fn is_square_of(&self, variable: usize) -> bool {
        matches!(&self.expression, Expression::Unary(Unary::WholePower(2), operand)
            if matches!(**operand, Expression::Variable(index) if index == variable))
    }

    /// The size of the largest constant that the formula adds, and the formula without any of them.
    /// That keeps the text.
    pub(crate) fn split_constants(&self) -> (f64, Self) {
        let (largest, expression) = self.expression.split_constants();
        (largest, Self { text: self.text.clone(), expression })
    }

    /// The formula as it was written.
    pub(crate) fn text(&self) -> &str {
        &self.text
    }
}

/// By text, since a folded constant may be NaN and so differ from itself.
impl PartialEq for Formula {
    fn eq(&self, other: &Self) -> bool {
        self.text == other.text
    }
}
