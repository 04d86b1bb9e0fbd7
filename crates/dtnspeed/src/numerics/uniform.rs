//! Uniform laws on an interval, and the trapezoidal law of the sum of two.

/// The uniform law on an interval, which may be a point.
#[derive(Clone, Copy, Debug)]
pub(crate) struct UniformLaw {
    pub low: f64,
    pub high: f64,
}

impl UniformLaw {
    pub fn width(&self) -> f64 {
        self.high - self.low
    }
}

/// The law of the sum of two independent uniform variables.
pub(crate) struct TrapezoidalLaw {
    low: f64,
    narrow: f64,
    wide: f64,
}

impl TrapezoidalLaw {
    pub fn of_sum(a: UniformLaw, b: UniformLaw) -> Self {
        Self {
            low: a.low + b.low,
            narrow: a.width().min(b.width()),
            wide: a.width().max(b.width()),
        }
    }

    /// The chance of `value` or less.
    pub fn cdf(&self, value: f64) -> f64 {
        let Self { low, narrow, wide } = *self;
        let corner = |length: f64| (length / narrow) * (length / wide) / 2.0;
        match value - low {
            past if past >= narrow + wide => 1.0,
            past if past <= 0.0 => 0.0,
            past if past < narrow => corner(past),
            past if past <= wide => (past - narrow / 2.0) / wide,
            past => 1.0 - corner(narrow + wide - past),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sum_of_uniform_laws_has_corners_and_a_straight_middle() {
        let law = TrapezoidalLaw::of_sum(
            UniformLaw { low: 1.0, high: 2.0 },
            UniformLaw { low: -1.0, high: 3.0 },
        );
        let chances = [0.0, 1.0, 2.5, 4.5, 5.0].map(|value| law.cdf(value));
        assert_eq!(chances, [0.0, 0.125, 0.5, 0.96875, 1.0]);
    }

    #[test]
    fn sum_of_points_includes_its_own_value() {
        let point = UniformLaw { low: 1.0, high: 1.0 };
        let law = TrapezoidalLaw::of_sum(point, point);
        assert_eq!([law.cdf(1.999), law.cdf(2.0)], [0.0, 1.0]);
    }
}
