//! Ratios of means over independent samples, with control variates.

use statrs::distribution::{ContinuousCDF, StudentsT};

use crate::Estimate;

/// A control that the others explain to within this share of its size adds nothing.
const COLLINEAR: f64 = 1e-6;

/// Least squares on quantities whose mean is known to be zero. The intercept is then the mean,
/// cleared of the noise that they explain.
pub(super) struct Regression {
    /// An orthonormal basis of the controls.
    basis: Vec<Vec<f64>>,
    /// The part of a constant 1 that the controls do not explain.
    constant: Vec<f64>,
    degrees_of_freedom: f64,
    /// Standard errors in the half-width of a 95% interval.
    quantile: f64,
}

impl Regression {
    /// Each control has one value for each of the `samples`, which must outnumber them by two.
    pub fn new(samples: usize, controls: impl IntoIterator<Item = Vec<f64>>) -> Self {
        let mut basis = Vec::new();
        for control in controls {
            let size = dot(&control, &control).sqrt();
            let rest = unexplained(control, &basis);
            let norm = dot(&rest, &rest).sqrt();
            if norm > COLLINEAR * size {
                basis.push(rest.iter().map(|value| value / norm).collect());
            }
        }
        let degrees_of_freedom = (samples - basis.len() - 1) as f64;
        let student = StudentsT::new(0.0, 1.0, degrees_of_freedom).expect("enough samples");
        Self {
            constant: unexplained(vec![1.0; samples], &basis),
            basis,
            degrees_of_freedom,
            quantile: student.inverse_cdf(0.975),
        }
    }

    pub fn mean(&self, values: &[f64]) -> f64 {
        dot(&self.constant, values) / dot(&self.constant, &self.constant)
    }

    /// The ratio of two means, with its error by the delta method. The error is at least
    /// `least_error`, for events so rare that the samples may all agree by chance.
    pub fn ratio(&self, above: &[f64], below: &[f64], least_error: f64) -> Estimate {
        let value = self.mean(above) / self.mean(below);
        // Scaled first, since costs can be large enough for their squares to overflow.
        let scale = above.iter().fold(f64::MIN_POSITIVE, |most, value| value.abs().max(most));
        let excess = above.iter().zip(below).map(|(a, b)| (a - value * b) / scale).collect();
        let residuals = unexplained(excess, &self.basis);
        let variance = dot(&residuals, &residuals) / self.degrees_of_freedom;
        let spread = scale * (variance / dot(&self.constant, &self.constant)).sqrt();
        let error = (spread / self.mean(below).abs()).max(least_error);
        Estimate::sampled(value, error, self.quantile * error)
    }
}

fn unexplained(mut values: Vec<f64>, basis: &[Vec<f64>]) -> Vec<f64> {
    for direction in basis {
        let along = dot(&values, direction);
        values.iter_mut().zip(direction).for_each(|(value, part)| *value -= along * part);
    }
    values
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn without_controls_it_is_the_usual_interval() {
        let estimate = Regression::new(4, []).ratio(&[1.0, 2.0, 3.0, 6.0], &[1.0; 4], 0.0);
        assert_eq!(estimate.value, 3.0);
        assert!((estimate.error - (14.0f64 / 3.0 / 4.0).sqrt()).abs() < 1e-14);
        assert!((estimate.margin() / estimate.error - 3.182_446).abs() < 1e-4);
    }

    #[test]
    fn a_perfect_control_removes_all_noise_even_when_given_twice() {
        let control_variates = vec![0.5, -1.0, 2.0, 0.25, 1.0];
        let values: Vec<f64> =
            control_variates.iter().map(|control_variates| 7.0 + 3.0 * control_variates).collect();
        let estimate = Regression::new(5, [control_variates.clone(), control_variates])
            .ratio(&values, &[2.0; 5], 0.0);
        assert!((estimate.value - 3.5).abs() < 1e-14 && estimate.error < 1e-14);
    }
}
