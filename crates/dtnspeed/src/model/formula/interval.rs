//! Interval arithmetic: bounds on a formula over a whole box of values.
//!
//! Rounding is not directed. Callers that care about the last digits widen their ranges.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use super::expression::{Binary, Expression, Unary};

/// The numbers from `low` to `high`, either of which may be infinite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Interval {
    pub low: f64,
    pub high: f64,
}

/// What a formula can give over a box.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Enclosure {
    /// Holds every value that is not NaN.
    pub range: Interval,
    /// How far some argument may stray outside its function's domain, which would give a NaN.
    pub doubt: f64,
}

impl Interval {
    const EVERYTHING: Self = Self { low: f64::NEG_INFINITY, high: f64::INFINITY };

    /// The ends may come in either order. A NaN could stand for anything.
    pub fn between(a: f64, b: f64) -> Self {
        if a.is_nan() || b.is_nan() {
            Self::EVERYTHING
        } else {
            Self { low: a.min(b), high: a.max(b) }
        }
    }

    pub fn point(value: f64) -> Self {
        Self::between(value, value)
    }

    pub fn width(self) -> f64 {
        self.high - self.low
    }

    pub fn at(self, fraction: f64) -> f64 {
        self.low + fraction * self.width()
    }

    pub fn halves(self) -> [Self; 2] {
        [Self { high: self.at(0.5), ..self }, Self { low: self.at(0.5), ..self }]
    }

    /// Whether no member is larger than `limit` in magnitude.
    pub fn is_within(self, limit: f64) -> bool {
        -limit <= self.low && self.high <= limit
    }

    /// Each end moved outwards by more than rounding can have moved it in. Zero stays zero.
    pub fn widened(self) -> Self {
        const SHARE: f64 = 1e-12;
        Self { low: self.low - SHARE * self.low.abs(), high: self.high + SHARE * self.high.abs() }
    }

    pub fn hull(self, other: Self) -> Self {
        Self { low: self.low.min(other.low), high: self.high.max(other.high) }
    }

    pub fn times(self, other: Self) -> Self {
        // An infinite end stands for ever larger numbers, each of which gives 0 when times 0.
        let product = |a: f64, b: f64| if a == 0.0 || b == 0.0 { 0.0 } else { a * b };
        self.map(|a| product(a, other.low)).hull(self.map(|a| product(a, other.high)))
    }

    /// The image under a monotone function.
    fn map(self, function: impl Fn(f64) -> f64) -> Self {
        Self::between(function(self.low), function(self.high))
    }

    fn holds_zero(self) -> bool {
        self.low <= 0.0 && 0.0 <= self.high
    }

    fn abs(self) -> Self {
        let ends = self.map(f64::abs);
        if self.holds_zero() { Self { low: 0.0, ..ends } } else { ends }
    }

    fn reciprocal(self) -> Self {
        match (self.low < 0.0, self.high > 0.0) {
            (false, true) => self.map(|x| x.abs().recip()),
            (true, false) => self.map(|x| -x.abs().recip()),
            _ => Self::EVERYTHING,
        }
    }

    fn whole_power(self, exponent: f64) -> Self {
        let base = if exponent % 2.0 == 0.0 { self.abs() } else { self };
        let power = base.map(|x| x.powf(exponent.abs()));
        if exponent < 0.0 { power.reciprocal() } else { power }
    }

    /// The image under a sine wave that has a crest at `crest`.
    fn wave(self, function: fn(f64) -> f64, crest: f64) -> Self {
        let meets = |phase: f64| ((self.low - phase) / TAU).ceil() <= (self.high - phase) / TAU;
        let ends = self.map(function);
        Self {
            low: if meets(crest + PI) { -1.0 } else { ends.low.max(-1.0) },
            high: if meets(crest) { 1.0 } else { ends.high.min(1.0) },
        }
    }

    fn tan(self) -> Self {
        let (low, high) = (self.low.tan(), self.high.tan());
        if self.width() < PI && low <= high { Self { low, high } } else { Self::EVERYTHING }
    }
}

pub(super) fn enclose(expression: &Expression, ranges: &[Interval]) -> Enclosure {
    let mut walk = Walk { ranges, doubt: 0.0 };
    Enclosure { range: walk.range(expression), doubt: walk.doubt }
}

struct Walk<'a> {
    ranges: &'a [Interval],
    doubt: f64,
}

impl Walk<'_> {
    fn range(&mut self, expression: &Expression) -> Interval {
        match expression {
            Expression::Constant(value) => {
                self.suspect(value.is_nan());
                Interval::point(*value)
            }
            Expression::Variable(index) => self.ranges[*index],
            Expression::Unary(operation, operand) => {
                let operand = self.range(operand);
                self.unary(*operation, operand)
            }
            Expression::Binary(operation, pair) => {
                let (left, right) = (self.range(&pair[0]), self.range(&pair[1]));
                self.binary(*operation, left, right)
            }
        }
    }

    fn unary(&mut self, operation: Unary, x: Interval) -> Interval {
        let apply = |x| operation.apply(x);
        if matches!(operation, Unary::Sin | Unary::Cos | Unary::Tan) {
            self.suspect(!x.is_within(f64::MAX));
        }
        match operation {
            Unary::Negate | Unary::Exp => x.map(apply),
            Unary::Sqrt | Unary::Ln | Unary::Log10 => self.not_negative(x).map(apply),
            Unary::WholePower(exponent) => x.whole_power(exponent.into()),
            Unary::Abs => x.abs(),
            Unary::Sin => x.wave(f64::sin, FRAC_PI_2),
            Unary::Cos => x.wave(f64::cos, 0.0),
            Unary::Tan => x.tan(),
        }
    }

    fn binary(&mut self, operation: Binary, a: Interval, b: Interval) -> Interval {
        let apply = |a, b| operation.apply(a, b);
        let unbounded = |x: Interval| !x.is_within(f64::MAX);
        // ∞ − ∞, 0 · ∞, ∞ / ∞ and 0 / 0 are NaN.
        self.suspect(match operation {
            Binary::Add | Binary::Subtract => unbounded(a) && unbounded(b),
            Binary::Multiply => unbounded(a) && b.holds_zero() || unbounded(b) && a.holds_zero(),
            Binary::Divide => unbounded(a) && unbounded(b) || a.holds_zero() && b.holds_zero(),
            Binary::Power | Binary::Min | Binary::Max => false,
        });
        match operation {
            Binary::Add | Binary::Min | Binary::Max => {
                Interval::between(apply(a.low, b.low), apply(a.high, b.high))
            }
            Binary::Subtract => Interval::between(a.low - b.high, a.high - b.low),
            Binary::Multiply => a.times(b),
            Binary::Divide => a.times(b.reciprocal()),
            Binary::Power if b.width() == 0.0 && b.low.fract() == 0.0 => a.whole_power(b.low),
            Binary::Power => {
                let base = self.not_negative(a);
                let corners =
                    |x: Interval| b.map(|y| x.low.powf(y)).hull(b.map(|y| x.high.powf(y)));
                if a.low < 0.0 && b.low.ceil() <= b.high {
                    // A negative base has a power, of either sign, at each whole exponent.
                    let largest = corners(a.abs()).high;
                    Interval::between(-largest, largest)
                } else {
                    corners(base)
                }
            }
        }
    }

    fn not_negative(&mut self, x: Interval) -> Interval {
        self.doubt = self.doubt.max(-x.low);
        x.map(|end| if end > 0.0 { end } else { 0.0 })
    }

    fn suspect(&mut self, nan_is_possible: bool) {
        if nan_is_possible {
            self.doubt = f64::INFINITY;
        }
    }
}
