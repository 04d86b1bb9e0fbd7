//! The turn rate r0, with warnings where the trace does not bear it out.
//!
//! In the model, velocity decorrelates about its mean as exp(−r0 τ). `decay` finds r0 from one or
//! two lags, and the other lags then test whether the legs are exponential.

use super::autocorrelation::{LagCorrelation, lags};
use super::blocks::estimate;
use super::curve::FitCurve;
use super::decay::{DecayFit, NOISY_INTERCEPT, decay};
use super::diagnostics::{FitDiagnostics, four_digits, percent};
use super::observations::VelocityObservations;
use super::occupancy::Occupancy;
use crate::Estimate;
use crate::trace::motion::FixKind;

/// Turns per sampling interval beyond which most of the motion is hidden.
const COARSE_TURNS: f64 = 1.0;
pub(super) struct TurnRateFit {
    pub rate: Estimate,
    pub curve: FitCurve,
}

pub(super) fn fit(
    observations: &VelocityObservations,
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
        let message = format!(
            "legs are not exponential: after {} s the velocity's correlation is {:.2}, and the \
             model's {:.2}; check predictions with replay",
            four_digits(lag.time),
            lag.correlation.value(),
            model(lag)
        );
        diagnostics.warn("non-exponential-legs", message);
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
