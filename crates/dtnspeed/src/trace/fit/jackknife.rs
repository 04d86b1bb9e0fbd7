//! Means over batches, with errors by the jackknife.

use crate::Estimate;

/// How many batches the data are cut into.
pub(super) const BATCHES: usize = 20;
/// Student's t for a 95% interval from that many batches.
const STUDENT: f64 = 2.093;

pub(super) fn estimate(value: f64, error: f64) -> Estimate {
    Estimate::sampled(value, error, STUDENT * error)
}

/// A ratio of two sums, kept batch by batch.
#[derive(Clone, Copy, Default)]
pub(super) struct Ratio([[f64; 2]; BATCHES]);

impl Ratio {
    pub fn add(&mut self, batch: usize, above: f64, below: f64) {
        self.0[batch][0] += above;
        self.0[batch][1] += below;
    }

    /// The ratio with one batch, or none, left out. It is zero where there are no data.
    pub fn without(&self, left_out: Option<usize>) -> f64 {
        let kept = (0..BATCHES).filter(|&batch| Some(batch) != left_out).map(|batch| self.0[batch]);
        let [above, below] = kept.fold([0.0; 2], |sum, part| [sum[0] + part[0], sum[1] + part[1]]);
        if below > 0.0 { above / below } else { 0.0 }
    }

    pub fn value(&self) -> f64 {
        self.without(None)
    }

    pub fn estimate(&self) -> Estimate {
        jackknife(|left_out| self.without(left_out))
    }
}

/// A statistic with its standard error, from how it changes as each batch is left out.
pub(super) fn jackknife(statistic: impl Fn(Option<usize>) -> f64) -> Estimate {
    let values: [f64; BATCHES] = std::array::from_fn(|batch| statistic(Some(batch)));
    let centre = mean(values);
    let variance = mean(values.map(|value| (value - centre).powi(2))) * (BATCHES - 1) as f64;
    estimate(statistic(None), variance.sqrt())
}

/// Zero if there are no values.
pub(super) fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, count) = values.into_iter().fold((0.0, 0), |(sum, n), value| (sum + value, n + 1));
    sum / f64::from(count.max(1))
}
