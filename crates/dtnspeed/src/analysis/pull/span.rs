//! Uniform laws, and the sum of two.

/// An interval, which may be a point.
#[derive(Clone, Copy, Debug)]
pub(super) struct Span {
    pub low: f64,
    pub high: f64,
}

impl Span {
    pub fn width(&self) -> f64 {
        self.high - self.low
    }
}

pub(super) struct Trapezoid {
    low: f64,
    narrow: f64,
    wide: f64,
}

impl Trapezoid {
    pub fn of_sum(a: Span, b: Span) -> Self {
        Self {
            low: a.low + b.low,
            narrow: a.width().min(b.width()),
            wide: a.width().max(b.width()),
        }
    }

    /// The chance of `value` or less.
    pub fn up_to(&self, value: f64) -> f64 {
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
        let law = Trapezoid::of_sum(Span { low: 1.0, high: 2.0 }, Span { low: -1.0, high: 3.0 });
        let chances = [0.0, 1.0, 2.5, 4.5, 5.0].map(|value| law.up_to(value));
        assert_eq!(chances, [0.0, 0.125, 0.5, 0.96875, 1.0]);
    }

    #[test]
    fn sum_of_points_includes_its_own_value() {
        let point = Span { low: 1.0, high: 1.0 };
        let law = Trapezoid::of_sum(point, point);
        assert_eq!([law.up_to(1.999), law.up_to(2.0)], [0.0, 1.0]);
    }
}
