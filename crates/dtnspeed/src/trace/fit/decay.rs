//! Fits intercept × exp(−r0 τ) to the autocorrelation of velocity.
//!
//! This is the method of moments: r0 is where the model's correlation, averaged over the trace's
//! own segments, equals the measured one at a lag where it has about halved. Position noise makes
//! the intercept less than 1, and the ratio of two lags is then matched instead.
//!
//! Where the model does not hold exactly, these readings differ by more than their errors. So each
//! choice between them is a weight that moves gradually over a range, and a small change in the
//! trace makes a small change in r0.

use super::autocorrelation::LagCorrelation;
use super::blocks::{estimate, jackknife};
use super::log_bisection::log_bisect;
use crate::Estimate;
use crate::trace::motion::FixKind;

/// The rate is read where the correlation first falls below a target in this range...
const TARGET_CORRELATION: [f64; 2] = [0.53, 0.57];
/// ...or, if that lag is too long for the border correction, where it is at least below this.
const FALLBACK_CORRELATION: [f64; 2] = [0.84, 0.86];
/// The ratio of two lags takes over as its rate falls short of one lag's by this many of its errors.
const DIFFERING_ERRORS: [f64; 2] = [2.0, 4.0];
/// A correlation whose intercept at lag zero is below this has a marked share of noise.
pub(super) const NOISY_INTERCEPT: f64 = 0.85;
/// Below this correlation between successive segments, quick turns may be the cause of a low
/// intercept.
const WEAK_CORRELATION: [f64; 2] = [0.68, 0.72];

pub(super) struct DecayFit {
    pub rate: Estimate,
    /// The correlation as the lag vanishes: below one where there is noise.
    pub intercept: f64,
    /// Whether the lags that were used mostly have the border correction.
    pub is_interior: bool,
    /// Whether much of the velocity changes faster than the fixes can follow.
    pub hides_turns: bool,
}

/// The fit with r0 within `bounds`, or `None` if there are no lags.
pub(super) fn decay(lags: &[LagCorrelation], bounds: [f64; 2], kind: FixKind) -> Option<DecayFit> {
    let (rate, is_interior) = read_rate(lags, 1.0, |far| {
        matching_rate(far.correlation.estimate(), bounds, |rate| far.expected(rate))
    })?;
    let noise_free = DecayFit { rate, intercept: 1.0, is_interior, hides_turns: false };

    // Noise lowers the correlation of all segments that share no fix by one factor, so the ratio of
    // two lags is free of it. That has the larger error, and counts only as far as it differs.
    let [next, near, later @ ..] = lags else { return Some(noise_free) };
    let start = near.correlation.estimate();
    if kind != FixKind::Samples || !start.is_clearly_positive() {
        return Some(noise_free);
    }
    let bounds = [bounds[0], bounds[0].max(noise_free.rate.value)];
    let by_ratio = |far: &LagCorrelation| {
        let lag_ratio =
            jackknife(|block| far.correlation.without(block) / near.correlation.without(block));
        matching_rate(lag_ratio, bounds, |rate| far.expected(rate) / near.expected(rate))
    };
    let Some((rate, is_interior)) = read_rate(later, start.value, by_ratio) else {
        return Some(noise_free);
    };
    let intercept = (start.value / near.expected(rate.value)).min(1.0);
    let difference = noise_free.rate.value - 1.01 * rate.value;
    let differs = ramp(difference, DIFFERING_ERRORS.map(|errors| errors * rate.error));

    // Quick turns lower the intercept too. But only an error in a fix pushes the segments on its
    // two sides opposite ways, which lowers their correlation by a further (1 − intercept)/2. The
    // test is for about half of that.
    let successive = next.correlation.value();
    let shortfall = intercept * next.expected(rate.value) - successive;
    let is_noise = ramp(shortfall, [0.2, 0.3].map(|share| share * (1.0 - intercept)))
        .max(ramp(successive, WEAK_CORRELATION));
    let weight = differs * is_noise;
    Some(DecayFit {
        rate: mixture(&[(1.0 - weight, noise_free.rate), (weight, rate)]),
        intercept: (1.0 - weight) + weight * intercept,
        is_interior: if weight > 0.5 { is_interior } else { noise_free.is_interior },
        hides_turns: differs > 0.5 && is_noise < 0.5 && intercept < NOISY_INTERCEPT,
    })
}

/// The rate at which `model`, a falling function, gives the correlation that was seen. Its error
/// comes from solving again one standard error to each side.
fn matching_rate(seen: Estimate, bounds: [f64; 2], model: impl Fn(f64) -> f64) -> Estimate {
    let [low, value, high] = [1.0, 0.0, -1.0]
        .map(|side| log_bisect(bounds, |rate| model(rate) < seen.value + side * seen.error));
    // One side can be cut short by a bound.
    estimate(value, (high - value).max(value - low))
}

/// The rate from the lags that say most about the fall of the correlation from `start`, and whether
/// they mostly have the border correction. A lag's weight is the share of the targets that it is
/// the first to fall below, and the last lag takes the rest.
fn read_rate(
    lags: &[LagCorrelation],
    start: f64,
    rate_at: impl Fn(&LagCorrelation) -> Estimate,
) -> Option<(Estimate, bool)> {
    let share = |lag: &LagCorrelation| lag.correlation.value() / start;
    let (mut rates, mut left, mut interior_weight) = (Vec::new(), 1.0, 0.0);
    for (index, lag) in lags.iter().enumerate() {
        let is_last = index + 1 == lags.len();
        let unmet = if is_last { 0.0 } else { ramp(share(lag), TARGET_CORRELATION).min(left) };
        let weight = left - unmet;
        left = unmet;
        if weight == 0.0 {
            continue;
        }
        // A lag without the border correction gives way to the longest one with it, if the
        // correlation has fallen enough there.
        let interior = lags[..=index].iter().rfind(|lag| lag.is_interior).unwrap_or(lag);
        let own = if lag.is_interior { 1.0 } else { ramp(share(interior), FALLBACK_CORRELATION) };
        for (part, lag) in [(weight * own, lag), (weight * (1.0 - own), interior)] {
            if part > 0.0 {
                rates.push((part, rate_at(lag)));
                interior_weight += part * f64::from(lag.is_interior);
            }
        }
    }
    (!rates.is_empty()).then(|| (mixture(&rates), interior_weight > 0.5))
}

/// The mean of estimates from the same data, by weights that sum to one. Its error includes their
/// disagreement.
fn mixture(parts: &[(f64, Estimate)]) -> Estimate {
    let mean = |of: &dyn Fn(&Estimate) -> f64| -> f64 {
        parts.iter().map(|(weight, part)| weight * of(part)).sum()
    };
    let value = mean(&|part| part.value);
    let disagreement = mean(&|part| (part.value - value).powi(2)).sqrt();
    estimate(value, mean(&|part| part.error).hypot(disagreement))
}

/// 0 up to `low`, 1 from `high`, and linear between them.
fn ramp(value: f64, [low, high]: [f64; 2]) -> f64 {
    if value > low { ((value - low) / (high - low)).min(1.0) } else { 0.0 }
}
