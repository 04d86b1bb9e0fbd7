//! The turn rate r0, from how fast velocity decorrelates about its mean.
//!
//! In the model that correlation is exp(−r0 τ). A sampled velocity is a mean over a segment, so the
//! data are matched with the exponential averaged over the same segments, at the lag where the
//! correlation has about halved. The other lags then test the fit.

use super::autocorrelation::{LagCorrelation, lags};
use super::blocks::{estimate, jackknife};
use super::curve::FitCurve;
use super::diagnostics::{FitDiagnostics, four_digits, percent};
use super::log_bisection::log_bisect;
use super::observations::Observations;
use super::occupancy::Occupancy;
use crate::Estimate;
use crate::trace::motion::FixKind;

/// The rate is read where the correlation first falls below this...
const TARGET_CORRELATION: f64 = 0.55;
/// ...or, if that lag is too long for the border correction, where it is at least below this.
const FALLBACK_CORRELATION: f64 = 0.85;
/// Turns per sampling interval beyond which most of the motion is hidden.
const COARSE_TURNS: f64 = 1.0;
/// A correlation whose intercept at lag zero is below this has a marked share of noise.
const NOISY_INTERCEPT: f64 = 0.85;
/// Below this correlation between successive segments, quick turns may be the cause of a low
/// intercept.
const WEAK_CORRELATION: f64 = 0.7;

pub(super) struct TurnRateFit {
    pub rate: Estimate,
    pub curve: FitCurve,
}

pub(super) fn fit(
    observations: &Observations,
    occupancy: &Occupancy,
    diagnostics: &mut FitDiagnostics,
) -> TurnRateFit {
    let lags = lags(observations, occupancy.interval);
    // Less than one turn in the whole trace cannot be told from none.
    let least = 1.0 / occupancy.node_time;
    let mut curve = FitCurve {
        x_label: "lag (s)",
        y_label: "velocity correlation",
        data: lags.iter().map(|lag| [lag.time, lag.correlation.value()]).collect(),
        model: Vec::new(),
    };
    let bounds = [least, least.max(100.0 / occupancy.interval)];
    let found =
        decay(&lags, bounds, observations.kind).filter(|decay| decay.rate.value > 1.01 * least);
    let Some(DecayFit { mut rate, intercept, is_interior, hides_turns }) = found else {
        diagnostics.warn(
            "no-turns",
            "no turns can be seen, so the turn rate is only a token: one turn in the whole trace",
        );
        return TurnRateFit { rate: estimate(least, least), curve };
    };
    let model = |lag: &LagCorrelation| intercept * lag.expected(rate.value);
    curve.model = lags.iter().map(|lag| [lag.time, model(lag)]).collect();

    let misses = lags.iter().filter(|lag| lag.is_interior || !is_interior).skip(1).map(|lag| {
        let seen = lag.correlation.estimate();
        ((seen.value - model(lag)).abs() - 3.0 * seen.error, lag)
    });
    if let Some((_, lag)) = misses.filter(|miss| miss.0 > 0.06).max_by(|a, b| a.0.total_cmp(&b.0)) {
        diagnostics.warn(
            "non-exponential-legs",
            format!(
                "legs are not exponential: after {} s the velocity's correlation is {:.2}, and the \
             model's {:.2}; check predictions with replay",
                four_digits(lag.time),
                lag.correlation.value(),
                model(lag)
            ),
        );
    }
    if intercept < NOISY_INTERCEPT {
        let message = format!(
            "position noise or wiggles make up {} of the velocity's variance, which the turn rate \
             leaves out, but the speeds may be too high; smooth or thin the fixes",
            percent(1.0 - intercept)
        );
        diagnostics.warn("position-noise", message);
    }
    if !is_interior {
        diagnostics.warn(
            "edge-effects",
            "nodes reach the edge of the area about as soon as they turn, so the turn rate \
             reflects the edge, and those who stay; use a larger area if there is one",
        );
    }
    let turns_per_step = rate.value * occupancy.interval;
    if observations.kind == FixKind::Samples && (turns_per_step > COARSE_TURNS || hides_turns) {
        if !lags[0].correlation.estimate().is_clearly_positive() {
            rate = Estimate::at_least(rate.value.min(4.0 / occupancy.interval));
        }
        let message = format!(
            "the sampling is too coarse to tell the turn rate and speeds well: {:.1} turns or more \
             hide between fixes {} s apart, and both may be higher; record more often",
            rate.value * occupancy.interval,
            four_digits(occupancy.interval)
        );
        diagnostics.warn("coarse-sampling", message);
    }
    TurnRateFit { rate, curve }
}

struct DecayFit {
    rate: Estimate,
    /// The correlation as the lag vanishes: below one where there is noise.
    intercept: f64,
    is_interior: bool,
    /// Whether much of the velocity changes faster than the fixes can follow.
    hides_turns: bool,
}

/// Fits intercept × exp(−r0 τ), with r0 within `bounds`. The intercept is 1 unless noise shows.
fn decay(lags: &[LagCorrelation], bounds: [f64; 2], kind: FixKind) -> Option<DecayFit> {
    let far = most_informative(lags, 1.0)?;
    let rate = matching_rate(far.correlation.estimate(), bounds, |rate| far.expected(rate));
    let noise_free =
        DecayFit { rate, intercept: 1.0, is_interior: far.is_interior, hides_turns: false };

    // Noise lowers the correlation of all steps that share no fix by one factor, so the ratio of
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
