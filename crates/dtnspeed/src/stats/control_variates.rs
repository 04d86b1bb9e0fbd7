//! Control variates for the ratio estimator.
//!
//! A control c is a quantity whose mean is known to be zero. In the least-squares fit
//! aᵢ = μ + β·cᵢ + εᵢ, the intercept μ estimates the mean of a without the noise that the controls
//! explain. With u the part of a constant 1 that is orthogonal to the controls, μ = u·a / u·u. So
//! u·u is the effective count of blocks, and each control costs one degree of freedom.

use super::ratio::Residuals;
use super::{Blocks, Sampled};

/// A control that the others explain to within this share of its size adds nothing.
const COLLINEAR: f64 = 1e-6;

/// A regression on controls over equal, independent blocks.
pub(crate) struct ControlVariates {
    /// An orthonormal basis of the controls.
    basis: Vec<Vec<f64>>,
    /// u: the part of a constant 1 that the controls do not explain.
    constant: Vec<f64>,
    blocks: Blocks,
}

impl ControlVariates {
    /// Each control has one value for each of `count` blocks, which must outnumber them by two.
    pub fn new(count: usize, controls: impl IntoIterator<Item = Vec<f64>>) -> Self {
        let mut basis = Vec::new();
        for control in controls {
            let size = dot(&control, &control).sqrt();
            let rest = unexplained(control, &basis);
            let norm = dot(&rest, &rest).sqrt();
            if norm > COLLINEAR * size {
                basis.push(rest.iter().map(|value| value / norm).collect());
            }
        }
        let constant = unexplained(vec![1.0; count], &basis);
        let blocks = Blocks {
            effective_count: dot(&constant, &constant),
            degrees_of_freedom: (count - basis.len() - 1) as f64,
        };
        Self { basis, constant, blocks }
    }

    /// The ratio of two means, each given block by block.
    pub fn ratio(&self, numerators: &[f64], denominators: &[f64]) -> Sampled {
        let mean_denominator = self.intercept(denominators);
        let value = self.intercept(numerators) / mean_denominator;
        let mut residuals = Residuals::new(numerators, denominators, value);
        residuals.scaled = unexplained(residuals.scaled, &self.basis);
        self.blocks.delta_method(value, &residuals, mean_denominator)
    }

    fn intercept(&self, values: &[f64]) -> f64 {
        dot(&self.constant, values) / self.blocks.effective_count
    }
}

/// What is left of `values` after modified Gram–Schmidt against an orthonormal basis.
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
    fn without_controls_it_is_the_plain_ratio() {
        let (numerators, denominators) = ([1.0, 2.0, 3.0, 6.0], [1.0, 2.0, 1.0, 4.0]);
        let controlled = ControlVariates::new(4, []).ratio(&numerators, &denominators);
        assert_eq!(controlled, Blocks::equal(4).ratio(&numerators, &denominators));
    }

    #[test]
    fn one_control_gives_the_intercept_of_a_straight_line() {
        // The line is 1.1 + 1.1 c, with a residual variance of 1.35.
        let line = ControlVariates::new(4, [vec![0.0, 1.0, 2.0, 3.0]]);
        let intercept = line.ratio(&[1.0, 3.0, 2.0, 5.0], &[1.0; 4]);
        assert!((intercept.value - 1.1).abs() < 1e-14);
        assert!((intercept.error.powi(2) - 1.35 * (0.25 + 2.25 / 5.0)).abs() < 1e-14);
        assert_eq!(intercept.degrees_of_freedom, 2.0);
    }

    #[test]
    fn a_perfect_control_removes_all_noise_even_when_given_twice() {
        let control = vec![0.5, -1.0, 2.0, 0.25, 1.0];
        let values: Vec<f64> = control.iter().map(|control| 7.0 + 3.0 * control).collect();
        let ratio = ControlVariates::new(5, [control.clone(), control]).ratio(&values, &[2.0; 5]);
        assert!((ratio.value - 3.5).abs() < 1e-14 && ratio.error < 1e-14);
    }
}
