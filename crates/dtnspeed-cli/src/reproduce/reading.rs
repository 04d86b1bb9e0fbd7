//! Arithmetic on numbers that have independent errors.

use std::ops::{Div, Sub};

use dtnspeed::Estimate;

/// How many standard errors a difference must span to count. A report makes about a thousand
/// comparisons, so the usual two would find effects that are not there.
pub(super) const NOISE: f64 = 3.0;

/// A missing figure is NaN, which decides no comparison and leaves a gap in a plot.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Reading {
    pub value: f64,
    /// One standard error, or the numerical error of the analysis.
    pub error: f64,
}

impl Reading {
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

    pub fn is_clear_of_zero(&self) -> bool {
        self.value.abs() > NOISE * self.error
    }

    /// The half-width of the 95% interval.
    pub fn margin(&self) -> f64 {
        2.0 * self.error
    }

    pub fn abs(self) -> Self {
        Self { value: self.value.abs(), ..self }
    }

    /// By what share this exceeds `base`.
    pub fn above(self, base: Self) -> Self {
        self / base - Self::exact(1.0)
    }

    /// The mean of the absolute values that are known.
    pub fn mean_size(readings: impl Iterator<Item = Self>) -> Self {
        let known: Vec<Self> = readings.filter(Self::is_known).collect();
        let mean =
            |part: fn(&Self) -> f64| known.iter().map(part).sum::<f64>() / known.len() as f64;
        let scatter = (mean(|it| it.error.powi(2)) / known.len() as f64).sqrt();
        // Noise around zero only ever adds to an absolute value, so it does not average out.
        let bias = mean(|it| if it.is_clear_of_zero() { 0.0 } else { it.error });
        Self { value: mean(|it| it.value.abs()), error: scatter + bias / NOISE }
    }
}

impl Sub for Reading {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self { value: self.value - other.value, error: self.error.hypot(other.error) }
    }
}

impl Div for Reading {
    type Output = Self;

    /// The errors are carried to first order, which fails for a divisor that may be zero.
    fn div(self, divisor: Self) -> Self {
        if !divisor.is_clear_of_zero() {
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
        let excess = Reading { value: 3.0, error: 0.09 }.above(Reading { value: 2.0, error: 0.08 });
        assert!((excess.value - 0.5).abs() < 1e-12 && (excess.error - 1.5 * 0.05).abs() < 1e-12);
    }

    #[test]
    fn noise_is_no_divisor() {
        assert!(!(Reading::exact(1.0) / Reading { value: 0.1, error: 0.1 }).is_known());
    }

    #[test]
    fn pure_noise_does_not_pass_for_a_mean_deviation() {
        let noise = [0.16, -0.16].map(|value| Reading { value, error: 0.2 });
        let readings = noise.into_iter().cycle().take(1000).chain([Reading::MISSING]);
        let mean = Reading::mean_size(readings);
        assert!((mean.value - 0.16).abs() < 1e-12 && !mean.is_clear_of_zero());
    }
}
