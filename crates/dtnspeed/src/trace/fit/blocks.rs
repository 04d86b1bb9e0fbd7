//! Sums kept block by block, from which the fit's standard errors come.
//!
//! Successive observations of one node are correlated, so they are grouped into blocks that are
//! nearly independent, and the errors are taken from the scatter between blocks.

use crate::Estimate;
use crate::stats::{self, Blocks, Sampled, factor_95};

/// How many blocks the data are cut into.
pub(super) const BLOCKS: usize = 20;

/// A value whose standard error came from the blocks, with its 95% interval.
pub(super) fn estimate(value: f64, error: f64) -> Estimate {
    Estimate::sampled(value, error, factor_95((BLOCKS - 1) as f64) * error)
}

/// The numerator and the denominator of a ratio, summed in each block.
#[derive(Clone, Copy, Default)]
pub(super) struct RatioSums([[f64; 2]; BLOCKS]);

impl RatioSums {
    pub fn add(&mut self, block: usize, numerator: f64, denominator: f64) {
        self.0[block][0] += numerator;
        self.0[block][1] += denominator;
    }

    /// The ratio with one block, or none, left out. It is zero where there are no data.
    pub fn without(&self, left_out: Option<usize>) -> f64 {
        let kept = (0..BLOCKS).filter(|&block| Some(block) != left_out).map(|block| self.0[block]);
        let [numerator, denominator] =
            kept.fold([0.0; 2], |sum, part| [sum[0] + part[0], sum[1] + part[1]]);
        if denominator > 0.0 { numerator / denominator } else { 0.0 }
    }

    pub fn value(&self) -> f64 {
        self.without(None)
    }

    /// The ratio with its error. A block's size is its denominator.
    pub fn estimate(&self) -> Estimate {
        let [numerators, denominators] = [0, 1].map(|part| self.0.map(|sums| sums[part]));
        if !denominators.iter().any(|&size| size > 0.0) {
            return estimate(0.0, 0.0);
        }
        with_interval(Blocks::of_sizes(&denominators).ratio(&numerators, &denominators))
    }
}

/// A function of several ratios, with its error. `statistic` is given the block to leave out.
pub(super) fn jackknife(statistic: impl Fn(Option<usize>) -> f64) -> Estimate {
    with_interval(stats::jackknife(BLOCKS, statistic))
}

fn with_interval(sampled: Sampled) -> Estimate {
    Estimate::sampled(sampled.value, sampled.error, sampled.margin())
}
