//! Sums kept block by block, from which the fit's standard errors come.
//!
//! Successive observations of one node are correlated, so they are grouped into blocks that are
//! nearly independent, and the errors are taken from the scatter between blocks.

use crate::{Estimate, stats};

/// How many blocks the data are cut into.
pub(super) const BLOCKS: usize = 20;
/// Student's t for a 95% interval from that many blocks.
const STUDENT: f64 = 2.093;

/// A value whose standard error came from the blocks, with its 95% interval.
pub(super) fn estimate(value: f64, error: f64) -> Estimate {
    Estimate::sampled(value, error, STUDENT * error)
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

    pub fn estimate(&self) -> Estimate {
        jackknife(|left_out| self.without(left_out))
    }
}

/// A function of several ratios, with its error. `statistic` is given the block to leave out.
pub(super) fn jackknife(statistic: impl Fn(Option<usize>) -> f64) -> Estimate {
    let sampled = stats::jackknife(BLOCKS, statistic);
    estimate(sampled.value, sampled.error)
}
