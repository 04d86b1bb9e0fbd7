//! The autocorrelation of velocity: as measured on the trace, and as the model predicts it.
//!
//! In the model, velocities τ apart have the correlation exp(−r0 τ) about their mean. A sampled
//! velocity is an average over a segment, though. For segments in which a and b turns are expected,
//! with a time g between them, and in units of the instantaneous variance:
//!
//! ```text
//! covariance = (1 − e^−a)/a × (1 − e^−b)/b × exp(−r0 g),    variance = 2 (a − 1 + e^−a) / a²
//! ```

use super::blocks::RatioSums;
use super::observations::{LEAST_USABLE_SHARE, VelocityObservations};
use crate::trace::motion::FixKind;
use crate::trace::segment::TrackSegment;

/// The model's correlation at a lag is averaged over at most this many of its pairs of segments.
const MOST_PAIRS: usize = 10_000;
const MOST_LAGS: usize = 40;

/// The correlation at lags that grow geometrically, until it has died away or the tracks are too
/// short. `interval` is the median time between fixes.
pub(super) fn lags(observations: &VelocityObservations, interval: f64) -> Vec<LagCorrelation> {
    let unit = if observations.kind == FixKind::Samples { interval } else { interval / 16.0 };
    let multiples = std::iter::successors(Some(1.0_f64), |n| Some((n * 1.3).ceil()));
    let mut lags: Vec<LagCorrelation> = Vec::new();
    for multiple in multiples.take(MOST_LAGS) {
        let Some(lag) = LagCorrelation::measure(observations, multiple * unit) else { break };
        lags.push(lag);
        if let [_, near, _, .., last] = &lags[..]
            && last.correlation.value() < 0.05 * near.correlation.value().abs()
        {
            break;
        }
    }
    lags
}

/// The correlation of velocities a given `time` apart.
pub(super) struct LagCorrelation {
    pub time: f64,
    pub correlation: RatioSums,
    /// Each distinct pair, and how often it was met.
    pairs: Vec<(SegmentPair, f64)>,
    /// Whether only observations far enough from the area's edge were used.
    pub is_interior: bool,
}

impl LagCorrelation {
    fn measure(observations: &VelocityObservations, time: f64) -> Option<Self> {
        Self::among(observations, time, true).or_else(|| Self::among(observations, time, false))
    }

    fn among(observations: &VelocityObservations, time: f64, is_interior: bool) -> Option<Self> {
        let (mut correlation, mut pairs) =
            (RatioSums::default(), Vec::with_capacity(observations.all.len()));
        let (mut variance, mut square) = (0.0, 0.0);
        for observation in &observations.all {
            let (track, middle) = (observation.track, observation.time);
            let Some(first) = TrackSegment::at(track, middle - time / 2.0) else { continue };
            let Some(last) = TrackSegment::at(track, middle + time / 2.0) else { continue };
            let is_far_from_edge = match observations.kind {
                FixKind::Samples => observation.is_interior(first, last),
                FixKind::Waypoints => observation.is_interior_for(time / 2.0),
            };
            if is_interior && !is_far_from_edge {
                continue;
            }
            let (a, b) =
                (first.velocity() - observations.drift, last.velocity() - observations.drift);
            correlation.add(observation.block, a.dot(b), (a.dot(a) + b.dot(b)) / 2.0);
            variance += a.dot(a) + b.dot(b);
            square += observations.drift.dot(observations.drift);
            let gap = match observations.kind {
                FixKind::Samples => last.start.time - first.end.time,
                FixKind::Waypoints => time,
            };
            pairs.push(SegmentPair {
                durations: [observations.averaging_time(first), observations.averaging_time(last)],
                gap,
            });
        }
        let is_enough = pairs.len() as f64 > LEAST_USABLE_SHARE * observations.all.len() as f64;
        let pairs = counted(pairs.iter().copied().step_by(pairs.len() / MOST_PAIRS + 1).collect());
        // Where all nodes share one velocity, what is left about the mean is rounding.
        (is_enough && variance > 1e-12 * square).then_some(Self {
            time,
            correlation,
            pairs,
            is_interior,
        })
    }

    /// The correlation that the model would show.
    pub fn expected(&self, rate: f64) -> f64 {
        let (mut covariance, mut variance) = (0.0, 0.0);
        for &(pair, count) in &self.pairs {
            let [first, last] = pair.durations.map(|duration| variance_of_mean(rate * duration));
            covariance += count * pair.covariance(rate);
            variance += count * (first + last) / 2.0;
        }
        covariance / variance
    }
}

/// Even sampling gives few distinct pairs, so the model is evaluated once for each.
fn counted(mut pairs: Vec<SegmentPair>) -> Vec<(SegmentPair, f64)> {
    let key = |pair: &SegmentPair| (pair.gap.to_bits(), pair.durations.map(f64::to_bits));
    pairs.sort_unstable_by_key(key);
    pairs.chunk_by(|a, b| key(a) == key(b)).map(|same| (same[0], same.len() as f64)).collect()
}

/// The durations of two segments, and the time between them, which is negative if they are the
/// same.
#[derive(Clone, Copy)]
struct SegmentPair {
    durations: [f64; 2],
    gap: f64,
}

impl SegmentPair {
    /// The covariance of the two mean velocities, as a share of the instantaneous variance.
    fn covariance(self, rate: f64) -> f64 {
        let [first, last] = self.durations.map(|duration| rate * duration);
        if self.gap < 0.0 {
            return variance_of_mean(first);
        }
        let mean_decay = |turns: f64| if turns > 0.0 { -(-turns).exp_m1() / turns } else { 1.0 };
        mean_decay(first) * mean_decay(last) * (-rate * self.gap).exp()
    }
}

/// The share of the velocity's variance that is left in its mean over so many turns.
fn variance_of_mean(turns: f64) -> f64 {
    if turns < 1e-5 { 1.0 - turns / 3.0 } else { 2.0 * (turns + (-turns).exp_m1()) / turns.powi(2) }
}
