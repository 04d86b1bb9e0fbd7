//! Control variates for the ratio estimator.
//!
//! A control c is a quantity whose mean is known to be zero. In the least-squares fit
//! aᵢ = μ + β·cᵢ + εᵢ, the intercept μ estimates the mean of a without the noise that the controls
//! explain. With u the part of a constant 1 that is orthogonal to the controls, μ = u·a / u·u. So
//! u·u is the effective count of blocks, and each control costs one degree of freedom.
//!
//! A control may owe its zero mean to draws so rare that the sample has none. It then looks like a
//! constant, u all but vanishes, and μ is a wild extrapolation. Such a control is left out, and the
//! plain ratio stands wherever the regression does not improve on it.

use super::ratio::Residuals;
use super::{Blocks, Sampled};

/// A control that the others explain to within this share of its size adds nothing.
const COLLINEAR: f64 = 1e-6;
/// The controls must leave this share of the blocks in effect. Ten normal controls over 64 blocks
/// fail to by chance once in 60,000 times.
const LEAST_EFFECTIVE_SHARE: f64 = 0.5;
/// An intercept may pass the extreme blocks by this share of their values, through rounding.
const ROUNDING: f64 = 1e-9;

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
        Self::leaving(LEAST_EFFECTIVE_SHARE * count as f64, count, controls)
    }

    /// Without each control that would take the effective count below `fewest`.
    fn leaving(fewest: f64, count: usize, controls: impl IntoIterator<Item = Vec<f64>>) -> Self {
        let (mut basis, mut constant) = (Vec::new(), vec![1.0; count]);
        for control in controls {
            let size = dot(&control, &control).sqrt();
            let rest = unexplained(control, &basis);
            let norm = dot(&rest, &rest).sqrt();
            if norm > COLLINEAR * size {
                let direction: Vec<f64> = rest.iter().map(|value| value / norm).collect();
                let left = unexplained(constant.clone(), std::slice::from_ref(&direction));
                if dot(&left, &left) >= fewest {
                    basis.push(direction);
                    constant = left;
                }
            }
        }
        let blocks = Blocks {
            effective_count: dot(&constant, &constant),
            degrees_of_freedom: (count - basis.len() - 1) as f64,
        };
        Self { basis, constant, blocks }
    }

    /// The ratio of two means, each given block by block. It is the plain ratio if that has the
    /// narrower interval, or if a corrected mean lies beyond all its blocks, as a negative count does.
    pub fn ratio(&self, numerators: &[f64], denominators: &[f64]) -> Sampled {
        let corrected = self.corrected_ratio(numerators, denominators);
        let plain = Blocks::equal(self.constant.len()).ratio(numerators, denominators);
        let is_possible = self.is_among(numerators) && self.is_among(denominators);
        if is_possible && corrected.margin() <= plain.margin() { corrected } else { plain }
    }

    /// Whether the corrected mean lies between the least and the greatest of the values.
    fn is_among(&self, values: &[f64]) -> bool {
        let mean = self.intercept(values);
        values.iter().any(|value| value - ROUNDING * value.abs() <= mean)
            && values.iter().any(|value| value + ROUNDING * value.abs() >= mean)
    }

    fn corrected_ratio(&self, numerators: &[f64], denominators: &[f64]) -> Sampled {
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
        let line = ControlVariates::leaving(0.0, 4, [vec![0.0, 1.0, 2.0, 3.0]]);
        let intercept = line.corrected_ratio(&[1.0, 3.0, 2.0, 5.0], &[1.0; 4]);
        assert!((intercept.value - 1.1).abs() < 1e-14);
        assert!((intercept.error.powi(2) - 1.35 * (0.25 + 2.25 / 5.0)).abs() < 1e-14);
        assert_eq!(intercept.degrees_of_freedom, 2.0);
    }

    #[test]
    fn a_control_that_is_far_from_its_mean_or_useless_changes_nothing() {
        let (values, ones) = ([1.0, 3.0, 2.0, 5.0, 4.0], [1.0; 5]);
        let plain = Blocks::equal(5).ratio(&values, &ones);
        for control in [[9.1, 9.3, 9.2, 9.5, 9.4], [1.0, -1.0, -1.0, 0.0, 1.0]] {
            assert_eq!(ControlVariates::new(5, [control.to_vec()]).ratio(&values, &ones), plain);
        }
    }

    #[test]
    fn a_count_is_never_corrected_to_below_zero() {
        // The line through these is exact, and has the intercept −0.1.
        let (counts, control) = ([0.0, 0.0, 0.0, 0.0, 1.0], vec![0.1, 0.1, 0.1, 0.1, 1.1]);
        assert_eq!(ControlVariates::new(5, [control]).ratio(&counts, &[1.0; 5]).value, 0.2);
    }

    #[test]
    fn a_perfect_control_removes_all_noise_even_when_given_twice() {
        let control = vec![0.5, -1.0, 2.0, 0.25, 1.0];
        let values: Vec<f64> = control.iter().map(|control| 7.0 + 3.0 * control).collect();
        let ratio = ControlVariates::new(5, [control.clone(), control]).ratio(&values, &[2.0; 5]);
        assert!((ratio.value - 3.5).abs() < 1e-14 && ratio.error < 1e-14);
    }
}
