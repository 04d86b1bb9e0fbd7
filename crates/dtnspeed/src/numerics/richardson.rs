//! Richardson extrapolation: the limit of a scheme at a step of zero, from two of its answers.
//!
//! If the answer at the step h is a(h) = a(0) + c hᵖ, then the answers at the steps t h and h give
//!
//! ```text
//! a(0) = a(h) + (a(h) − a(t h)) / (tᵖ − 1).
//! ```

/// The extrapolation for one pair of steps.
#[derive(Clone, Copy)]
pub(crate) struct Richardson {
    /// tᵖ − 1.
    divisor: f64,
}

impl Richardson {
    /// `ratio` is t, the coarse step over the fine one, and `order` is p.
    #[inline]
    pub fn new(ratio: f64, order: i32) -> Self {
        Self { divisor: ratio.powi(order) - 1.0 }
    }

    /// What is to be added to the fine answer.
    pub fn correction(self, coarse: f64, fine: f64) -> f64 {
        (fine - coarse) / self.divisor
    }

    /// a(0).
    pub fn limit(self, coarse: f64, fine: f64) -> f64 {
        fine + self.divisor.recip() * (fine - coarse)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn removes_an_error_of_the_given_order() {
        let answer = |step: f64| 5.0 + 2.0 * step.powi(3);
        let (richardson, coarse, fine) = (Richardson::new(1.5, 3), answer(0.3), answer(0.2));
        assert!((richardson.limit(coarse, fine) - 5.0).abs() < 1e-14);
        assert!((fine + richardson.correction(coarse, fine) - 5.0).abs() < 1e-14);
    }
}
