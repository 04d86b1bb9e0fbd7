//! The ratio estimator, with its error by the delta method.
//!
//! Independent blocks have totals aᵢ and bᵢ. The estimate is R = Σaᵢ / Σbᵢ, and to first order its
//! error is that of the mean of the residuals aᵢ − R bᵢ, divided by the mean of b:
//!
//! ```text
//! error² = Σ (aᵢ − R bᵢ)² / (ν n b̄²),    ν = n − 1,    b̄ = Σbᵢ / n
//! ```
//!
//! A few large blocks among many small ones say less about the variance than their number suggests.
//! So for blocks of sizes wᵢ, n is Kish's effective count, (Σwᵢ)² / Σwᵢ².

use super::Sampled;

/// With fewer degrees of freedom than this, the residuals say nothing about the error.
const FEWEST_DEGREES_OF_FREEDOM: f64 = 0.5;
/// A higher estimate of the correlation between successive blocks is mostly noise.
const MOST_CORRELATION: f64 = 0.6;

/// How much a set of independent blocks says about a variance.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Blocks {
    /// n: how many equal blocks would give as precise a mean.
    pub effective_count: f64,
    /// ν.
    pub degrees_of_freedom: f64,
}

impl Blocks {
    /// Blocks that are alike in distribution.
    pub fn equal(count: usize) -> Self {
        Self::worth(count as f64)
    }

    /// Blocks of these sizes, such as the time that each covers. Some size must be positive.
    pub fn of_sizes(sizes: &[f64]) -> Self {
        let total: f64 = sizes.iter().sum();
        Self::worth(1.0 / sizes.iter().map(|size| (size / total).powi(2)).sum::<f64>())
    }

    fn worth(effective_count: f64) -> Self {
        Self { effective_count, degrees_of_freedom: effective_count - 1.0 }
    }

    /// The ratio of two totals, each given block by block. If in effect there is only one block,
    /// the error is nominal, and equal to the value.
    pub fn ratio(&self, numerators: &[f64], denominators: &[f64]) -> Sampled {
        let total: f64 = denominators.iter().sum();
        let value = numerators.iter().sum::<f64>() / total;
        let residuals = Residuals::new(numerators, denominators, value);
        self.delta_method(value, &residuals, total / self.effective_count)
    }

    /// The same for blocks in order of time, each of which may be correlated with the next.
    ///
    /// The residuals are taken for an AR(1) process with the correlation ρ. That multiplies the
    /// variance by (1 + ρ) / (1 − ρ).
    pub fn serial_ratio(&self, numerators: &[f64], denominators: &[f64]) -> Sampled {
        let independent = self.ratio(numerators, denominators);
        let residuals = Residuals::new(numerators, denominators, independent.value).scaled;
        let squares: f64 = residuals.iter().map(|residual| residual * residual).sum();
        if squares == 0.0 {
            return independent;
        }
        let products: f64 = residuals.windows(2).map(|pair| pair[0] * pair[1]).sum();
        // Taking out the mean lowers the estimate by about 1/n.
        let correlation =
            (products / squares + 1.0 / self.effective_count).clamp(0.0, MOST_CORRELATION);
        let inflation = (1.0 + correlation) / (1.0 - correlation);
        Sampled { error: independent.error * inflation.sqrt(), ..independent }
    }

    pub(super) fn delta_method(
        &self,
        value: f64,
        residuals: &Residuals,
        mean_denominator: f64,
    ) -> Sampled {
        let Self { effective_count, degrees_of_freedom } = *self;
        let error = if degrees_of_freedom >= FEWEST_DEGREES_OF_FREEDOM {
            let squares: f64 = residuals.scaled.iter().map(|residual| residual * residual).sum();
            let variance = squares / degrees_of_freedom;
            residuals.scale * (variance / effective_count).sqrt() / mean_denominator.abs()
        } else {
            value.abs()
        };
        Sampled { value, error, degrees_of_freedom }
    }
}

/// aᵢ − R bᵢ in units of the largest |aᵢ|, since costs can be so large that their squares overflow.
pub(super) struct Residuals {
    pub scaled: Vec<f64>,
    scale: f64,
}

impl Residuals {
    pub fn new(numerators: &[f64], denominators: &[f64], ratio: f64) -> Self {
        let scale = numerators.iter().fold(0.0, |most: f64, value| value.abs().max(most));
        let scale = if scale > 0.0 { scale } else { 1.0 };
        let scaled = numerators.iter().zip(denominators).map(|(a, b)| (a - ratio * b) / scale);
        Self { scaled: scaled.collect(), scale }
    }
}

impl Sampled {
    /// The mean of independent values: their ratio to a count of one each.
    pub fn mean_of(values: &[f64]) -> Self {
        Blocks::equal(values.len()).ratio(values, &vec![1.0; values.len()])
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;

    #[test]
    fn a_mean_has_the_textbook_interval_at_any_scale() {
        for unit in [1.0, 1e200, 1e-200] {
            let mean = Sampled::mean_of(&[1.0, 2.0, 3.0, 6.0].map(|value| value * unit));
            assert!((mean.value / unit - 3.0).abs() < 1e-14);
            assert!((mean.error / unit - (14.0f64 / 3.0 / 4.0).sqrt()).abs() < 1e-14);
            assert!((mean.margin() / mean.error - 3.182_446).abs() < 1e-6);
        }
    }

    #[test]
    fn unequal_blocks_count_for_fewer_and_empty_ones_for_nothing() {
        let sizes = [1.0, 3.0, 0.0];
        let ratio = Blocks::of_sizes(&sizes).ratio(&[3.0, 5.0, 0.0], &sizes);
        // n = 16/10, and the residuals are ±1.
        assert_eq!(ratio.value, 2.0);
        assert!((ratio.degrees_of_freedom - 0.6).abs() < 1e-14);
        assert!((ratio.error.powi(2) - 2.0 / 16.0 * 1.6 / 0.6).abs() < 1e-14);
    }

    #[test]
    fn a_single_block_gives_a_nominal_error() {
        let ratio = Blocks::of_sizes(&[2.0, 0.0]).ratio(&[-6.0, 0.0], &[2.0, 0.0]);
        assert_eq!((ratio.value, ratio.error), (-3.0, 3.0));
    }

    #[test]
    fn intervals_over_unequal_blocks_cover_the_truth_19_times_in_20() {
        let mut generator = Xoshiro256PlusPlus::seed_from_u64(0);
        let sizes: Vec<f64> = (1..=30).map(f64::from).collect();
        let trials = 4000;
        let covers = |_: &usize| {
            let mut total = |size| (0..size).map(|_| generator.random::<f64>()).sum();
            let totals: Vec<f64> = (1..=30).map(&mut total).collect();
            let mean = Blocks::of_sizes(&sizes).ratio(&totals, &sizes);
            (mean.value - 0.5).abs() < mean.margin()
        };
        let coverage = (0..trials).filter(covers).count() as f64 / trials as f64;
        // Four binomial standard errors.
        assert!((coverage - 0.95).abs() < 0.014, "{coverage}");
    }

    #[test]
    fn a_serial_ratio_allows_for_runs_but_not_for_alternation() {
        let (sizes, blocks) = ([1.0; 8], Blocks::equal(8));
        let alternating = [1.0, 3.0, 1.0, 3.0, 1.0, 3.0, 1.0, 3.0];
        assert_eq!(blocks.serial_ratio(&alternating, &sizes), blocks.ratio(&alternating, &sizes));
        // Here ρ is at its limit of 0.6, so the variance is four times as large.
        let runs = [1.0, 1.0, 1.0, 1.0, 3.0, 3.0, 3.0, 3.0];
        let [serial, plain] = [blocks.serial_ratio(&runs, &sizes), blocks.ratio(&runs, &sizes)];
        assert!((serial.error / plain.error - 2.0).abs() < 1e-12);
        assert_eq!((serial.value, serial.degrees_of_freedom), (2.0, 7.0));
    }
}
