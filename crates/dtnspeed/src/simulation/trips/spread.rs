//! The mean and quantiles of a quantity over many trips.

use serde::Serialize;

use crate::stats::{Sampled, factor_95, quantile};

/// How a quantity varies from trip to trip.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Spread {
    /// The mean over trips.
    pub mean: f64,
    /// One standard error of the mean.
    pub error: f64,
    /// One trip in twenty has less than this.
    pub p05: f64,
    /// The median.
    pub p50: f64,
    /// One trip in twenty has more than this.
    pub p95: f64,
}

impl Spread {
    /// There must be two values or more.
    pub(super) fn of(values: Vec<f64>) -> Self {
        let Sampled { value: mean, error, .. } = Sampled::mean_of(&values);
        let [p05, p50, p95] =
            [0.05, 0.5, 0.95].map(|share| quantile(values.iter().copied(), share));
        Self { mean, error, p05, p50, p95 }
    }

    /// The relative half-width of the mean's 95% interval, if it is over `count` trips.
    pub(super) fn precision(&self, count: usize) -> f64 {
        factor_95(count as f64 - 1.0) * self.error / self.mean.max(f64::MIN_POSITIVE)
    }
}

/// A missing spread keeps its keys, so that `delay.mean` is `null` for scripts.
pub(super) fn serialize<S: serde::Serializer>(
    spread: &Option<Spread>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    match spread {
        Some(spread) => spread.serialize(serializer),
        None => serializer.collect_map(["mean", "error", "p05", "p50", "p95"].map(|key| (key, ()))),
    }
}
