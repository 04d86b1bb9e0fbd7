//! Fits intercept × exp(−r0 τ) to the autocorrelation of velocity.
//!
//! This is the method of moments: r0 is where the model's correlation, averaged over the trace's
//! own segments, equals the measured one at a lag where it has about halved. Position noise makes
//! the intercept less than 1, and the ratio of two lags is then matched instead.

use super::autocorrelation::LagCorrelation;
use super::blocks::{estimate, jackknife};
use super::log_bisection::log_bisect;
use crate::Estimate;
use crate::trace::motion::FixKind;

/// The rate is read where the correlation first falls below this...
const TARGET_CORRELATION: f64 = 0.55;
/// ...or, if that lag is too long for the border correction, where it is at least below this.
const FALLBACK_CORRELATION: f64 = 0.85;
/// A correlation whose intercept at lag zero is below this has a marked share of noise.
pub(super) const NOISY_INTERCEPT: f64 = 0.85;
/// Below this correlation between successive segments, quick turns may be the cause of a low
/// intercept.
const WEAK_CORRELATION: f64 = 0.7;

pub(super) struct DecayFit {
    pub rate: Estimate,
    /// The correlation as the lag vanishes: below one where there is noise.
    pub intercept: f64,
    /// Whether the lag that was used has the border correction.
    pub is_interior: bool,
    /// Whether much of the velocity changes faster than the fixes can follow.
    pub hides_turns: bool,
}

/// The fit with r0 within `bounds`, or `None` if there are no lags.
pub(super) fn decay(lags: &[LagCorrelation], bounds: [f64; 2], kind: FixKind) -> Option<DecayFit> {
    let far = most_informative(lags, 1.0)?;
    let rate = matching_rate(far.correlation.estimate(), bounds, |rate| far.expected(rate));
    let noise_free =
        DecayFit { rate, intercept: 1.0, is_interior: far.is_interior, hides_turns: false };

    // Noise lowers the correlation of all segments that share no fix by one factor, so the ratio of
    // two lags is free of it. That has the larger error, and is taken only if it differs.
    let [next, near, later @ ..] = lags else { return Some(noise_free) };
    let start = near.correlation.estimate();
    let is_usable = kind == FixKind::Samples && start.is_clearly_positive();
    let Some(far) = most_informative(later, start.value).filter(|_| is_usable) else {
        return Some(noise_free);
    };
    let lag_ratio =
        jackknife(|block| far.correlation.without(block) / near.correlation.without(block));
    let bounds = [bounds[0], bounds[0].max(noise_free.rate.value)];
    let rate = matching_rate(lag_ratio, bounds, |rate| far.expected(rate) / near.expected(rate));
    let intercept = (start.value / near.expected(rate.value)).min(1.0);
    let differs = noise_free.rate.value - rate.value > 3.0 * rate.error + 0.01 * rate.value;
    if !differs {
        return Some(noise_free);
    }
    // Quick turns lower the intercept too. But only an error in a fix pushes the segments on its
    // two sides opposite ways, which lowers their correlation by a further (1 − intercept)/2. The
    // test is for half of that.
    let successive = next.correlation.value();
    let is_noise = intercept * next.expected(rate.value) - successive > (1.0 - intercept) / 4.0;
    if !is_noise && successive < WEAK_CORRELATION {
        return Some(DecayFit { hides_turns: intercept < NOISY_INTERCEPT, ..noise_free });
    }
    Some(DecayFit { rate, intercept, is_interior: far.is_interior, hides_turns: false })
}

/// The rate at which `model`, a falling function, gives the correlation that was seen. Its error
/// comes from solving again one standard error to each side.
fn matching_rate(seen: Estimate, bounds: [f64; 2], model: impl Fn(f64) -> f64) -> Estimate {
    let [low, value, high] = [1.0, 0.0, -1.0]
        .map(|side| log_bisect(bounds, |rate| model(rate) < seen.value + side * seen.error));
    // One side can be cut short by a bound.
    estimate(value, (high - value).max(value - low))
}

/// The lag that says most about the fall of the correlation from `start`.
fn most_informative(lags: &[LagCorrelation], start: f64) -> Option<&LagCorrelation> {
    let is_below = |lag: &LagCorrelation, share: f64| lag.correlation.value() < share * start;
    let last = lags
        .iter()
        .position(|lag| is_below(lag, TARGET_CORRELATION))
        .or(lags.len().checked_sub(1))?;
    let interior =
        lags[..=last].iter().rfind(|lag| lag.is_interior && is_below(lag, FALLBACK_CORRELATION));
    interior.or(lags.get(last))
}
