//! The tree of a formula, simplified as it is built.

/// Whole powers up to this one are worked out by multiplying.
const MAX_WHOLE_POWER: f64 = 16.0;

#[derive(Clone, Debug)]
pub(super) enum Expression {
    Constant(f64),
    Variable(usize),
    Unary(Unary, Box<Expression>),
    Binary(Binary, Box<[Expression; 2]>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Unary {
    Negate,
    WholePower(i32),
    Abs,
    Sqrt,
    Exp,
    Ln,
    Log10,
    Sin,
    Cos,
    Tan,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
    Min,
    Max,
}

impl Expression {
    pub(super) fn unary(operation: Unary, operand: Self) -> Self {
        match operand {
            Self::Constant(value) => Self::Constant(operation.apply(value)),
            _ => Self::Unary(operation, Box::new(operand)),
        }
    }

    pub(super) fn binary(operation: Binary, left: Self, right: Self) -> Self {
        match (operation, &left, &right) {
            (_, &Self::Constant(a), &Self::Constant(b)) => Self::Constant(operation.apply(a, b)),
            (Binary::Power, _, &Self::Constant(n))
                if n.fract() == 0.0 && (1.0..=MAX_WHOLE_POWER).contains(&n.abs()) =>
            {
                Self::unary(Unary::WholePower(n as i32), left)
            }
            _ => Self::Binary(operation, Box::new([left, right])),
        }
    }

    /// Leaves are read in place, so that `r^2` costs one call.
    #[inline(always)]
    pub(super) fn eval(&self, values: &[f64]) -> f64 {
        match *self {
            Self::Constant(value) => value,
            Self::Variable(index) => values[index],
            _ => self.eval_branch(values),
        }
    }

    fn eval_branch(&self, values: &[f64]) -> f64 {
        match self {
            Self::Constant(value) => *value,
            Self::Variable(index) => values[*index],
            Self::Unary(operation, operand) => operation.apply(operand.eval(values)),
            Self::Binary(operation, pair) => {
                operation.apply(pair[0].eval(values), pair[1].eval(values))
            }
        }
    }

    /// The size of the largest added constant, and what is left without any of them.
    pub(super) fn split_constants(&self) -> (f64, Self) {
        use Binary::{Add, Divide, Multiply, Subtract};
        match self {
            Self::Constant(value) if value.is_finite() => (value.abs(), Self::Constant(0.0)),
            Self::Unary(Unary::Negate, operand) => {
                let (largest, rest) = operand.split_constants();
                (largest, Self::unary(Unary::Negate, rest))
            }
            &Self::Binary(operation, ref pair) => match (operation, &**pair) {
                (Add | Subtract, [left, right]) => {
                    let [(a, left), (b, right)] = [left, right].map(Self::split_constants);
                    (a.max(b), Self::binary(operation, left, right))
                }
                (Multiply | Divide, [scaled, factor @ Self::Constant(by)])
                | (Multiply, [factor @ Self::Constant(by), scaled]) => {
                    let (largest, rest) = scaled.split_constants();
                    (
                        operation.apply(largest, by.abs()),
                        Self::binary(operation, rest, factor.clone()),
                    )
                }
                _ => (0.0, self.clone()),
            },
            _ => (0.0, self.clone()),
        }
    }

    pub(super) fn uses(&self, variable: usize) -> bool {
        match self {
            Self::Constant(_) => false,
            Self::Variable(index) => *index == variable,
            Self::Unary(_, operand) => operand.uses(variable),
            Self::Binary(_, pair) => pair.iter().any(|operand| operand.uses(variable)),
        }
    }
}

impl Unary {
    #[inline]
    pub(super) fn apply(self, x: f64) -> f64 {
        match self {
            Self::Negate => -x,
            Self::WholePower(2) => x * x,
            Self::WholePower(n) => whole_power(x, n),
            Self::Abs => x.abs(),
            Self::Sqrt => x.sqrt(),
            Self::Exp => x.exp(),
            Self::Ln => x.ln(),
            Self::Log10 => x.log10(),
            Self::Sin => x.sin(),
            Self::Cos => x.cos(),
            Self::Tan => x.tan(),
        }
    }
}

impl Binary {
    #[inline]
    pub(super) fn apply(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Add => a + b,
            Self::Subtract => a - b,
            Self::Multiply => a * b,
            Self::Divide => a / b,
            // `min`, `max` and `powf` can all swallow a NaN, which would hide a faulty formula.
            _ if a.is_nan() || b.is_nan() => f64::NAN,
            Self::Power => a.powf(b),
            Self::Min => a.min(b),
            Self::Max => a.max(b),
        }
    }
}

/// Unlike `powi`, this gives the same bits on every platform.
fn whole_power(x: f64, n: i32) -> f64 {
    let product = (1..n.abs()).fold(x, |product, _| product * x);
    if n < 0 { product.recip() } else { product }
}
