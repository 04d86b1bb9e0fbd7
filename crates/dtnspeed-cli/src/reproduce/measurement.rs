//! First-order propagation of independent errors through differences, ratios and means.

use std::ops::{Div, Sub};

use dtnspeed::Estimate;
use dtnspeed::internal::factor_95;

/// How many standard errors from zero a value must be to count as significant. A report makes about
/// a thousand comparisons, so the usual two would give false positives.
pub(super) const SIGNIFICANCE: f64 = 3.0;

/// A value with its error. A missing one is NaN, which decides no comparison and leaves a gap in a plot.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Measurement {
    pub value: f64,
    /// One standard error, or the numerical error of the analysis.
    pub error: f64,
}

impl Measurement {
    pub const MISSING: Self = Self { value: f64::NAN, error: f64::NAN };

    pub fn of(estimate: Option<Estimate>) -> Self {
        estimate.map_or(Self::MISSING, |known| Self { value: known.value, error: known.error })
    }

    pub fn exact(value: f64) -> Self {
        Self { value, error: 0.0 }
    }

    pub fn is_known(&self) -> bool {
        self.value.is_finite() && self.error.is_finite()
    }

    pub fn is_significant(&self) -> bool {
        self.value.abs() > SIGNIFICANCE * self.error
    }

    /// The half-width of the 95% interval.
    pub fn margin(&self) -> f64 {
        factor_95(f64::INFINITY) * self.error
    }

    pub fn abs(self) -> Self {
        Self { value: self.value.abs(), ..self }
    }

    /// The relative change, self / base − 1.
    pub fn change_from(self, base: Self) -> Self {
        self / base - Self::exact(1.0)
    }

    /// The mean of the absolute values that are known.
    pub fn mean_absolute(measurements: impl Iterator<Item = Self>) -> Self {
        let known: Vec<Self> = measurements.filter(Self::is_known).collect();
        let mean =
            |part: fn(&Self) -> f64| known.iter().map(part).sum::<f64>() / known.len() as f64;
        let standard_error = (mean(|it| it.error.powi(2)) / known.len() as f64).sqrt();
        // Noise biases the absolute value of a number near zero upwards, and averaging does not
        // shrink that bias. It is added to the error, scaled so that the test of significance
        // allows for it once.
        let bias = mean(|it| if it.is_significant() { 0.0 } else { it.error });
        Self { value: mean(|it| it.value.abs()), error: standard_error + bias / SIGNIFICANCE }
    }
}

impl Sub for Measurement {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self { value: self.value - other.value, error: self.error.hypot(other.error) }
    }
}

impl Div for Measurement {
    type Output = Self;

    /// The errors are carried to first order, which fails for a divisor that may be zero.
    fn div(self, divisor: Self) -> Self {
        if !divisor.is_significant() {
            return Self::MISSING;
        }
        let value = self.value / divisor.value;
        Self { value, error: self.error.hypot(value * divisor.error) / divisor.value.abs() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn relative_errors_add_in_quadrature() {
        let change = Measurement { value: 3.0, error: 0.09 }
            .change_from(Measurement { value: 2.0, error: 0.08 });
        assert!((change.value - 0.5).abs() < 1e-12 && (change.error - 1.5 * 0.05).abs() < 1e-12);
    }

    #[test]
    fn a_divisor_that_may_be_zero_gives_no_ratio() {
        assert!(!(Measurement::exact(1.0) / Measurement { value: 0.1, error: 0.1 }).is_known());
    }

    #[test]
    fn pure_noise_does_not_pass_for_a_mean_deviation() {
        let noise = [0.16, -0.16].map(|value| Measurement { value, error: 0.2 });
        let measurements = noise.into_iter().cycle().take(1000).chain([Measurement::MISSING]);
        let mean = Measurement::mean_absolute(measurements);
        assert!((mean.value - 0.16).abs() < 1e-12 && !mean.is_significant());
    }
}
