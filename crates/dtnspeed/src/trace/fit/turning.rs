//! The turn rate, from how fast velocity decorrelates about its mean.
//!
//! In the model that correlation is exp(−r0 τ). A sampled velocity is a mean over a step, so the
//! data are matched with the exponential averaged over the very same steps.

use super::bisect::bisect;
use super::jackknife::{estimate, jackknife};
use super::lags::{Lag, lags};
use super::presence::Presence;
use super::probes::Probes;
use super::text::{figure, percent};
use super::{FitCurve, Remarks};
use crate::Estimate;
use crate::trace::motion::FixKind;

/// The rate is read where the correlation first falls below this...
const DECAYED: f64 = 0.55;
/// ...or, if the edge of the area spoils that lag, where it is at least below this.
const DECAYING: f64 = 0.85;
/// Turns per sampling interval beyond which most of the motion is hidden.
const COARSE: f64 = 1.0;
/// A correlation that starts below this has a part that is lost from one fix to the next.
const NOISY: f64 = 0.85;
/// Successive steps that are correlated less than this differ widely.
const LOOSE: f64 = 0.7;

pub(super) struct Turning {
    pub rate: Estimate,
    pub curve: FitCurve,
}

pub(super) fn fit(probes: &Probes, presence: &Presence, remarks: &mut Remarks) -> Turning {
    let lags = lags(probes, presence.interval);
    // Less than one turn in the whole trace cannot be told from none.
    let least = 1.0 / presence.node_time;
    let mut curve = FitCurve {
        x_label: "lag (s)",
        y_label: "velocity correlation",
        data: lags.iter().map(|lag| [lag.time, lag.correlation.value()]).collect(),
        model: Vec::new(),
    };
    let bounds = [least, least.max(100.0 / presence.interval)];
    let found = decay(&lags, bounds, probes.kind).filter(|decay| decay.rate.value > 1.01 * least);
    let Some(Decay { mut rate, height, is_clear, hides_turns }) = found else {
        remarks.warnings.push(
            "no turns can be seen, so the turn rate is only a token: one turn in the whole trace"
                .to_owned(),
        );
        return Turning { rate: estimate(least, least), curve };
    };
    let model = |lag: &Lag| height * lag.expected(rate.value);
    curve.model = lags.iter().map(|lag| [lag.time, model(lag)]).collect();

    let misses = lags.iter().filter(|lag| lag.is_clear || !is_clear).skip(1).map(|lag| {
        let seen = lag.correlation.estimate();
        ((seen.value - model(lag)).abs() - 3.0 * seen.error, lag)
    });
    if let Some((_, lag)) = misses.filter(|miss| miss.0 > 0.06).max_by(|a, b| a.0.total_cmp(&b.0)) {
        remarks.warnings.push(format!(
            "legs are not exponential: after {} s the velocity's correlation is {:.2}, and the \
             model's {:.2}; check predictions with replay",
            figure(lag.time),
            lag.correlation.value(),
            model(lag)
        ));
    }
    if height < NOISY {
        remarks.warnings.push(format!(
            "position noise or wiggles make up {} of the velocity's variance, which the turn rate \
             leaves out, but the speeds may be too high; smooth or thin the fixes",
            percent(1.0 - height)
        ));
    }
    if !is_clear {
        remarks.warnings.push(
            "nodes reach the edge of the area about as soon as they turn, so the turn rate \
             reflects the edge, and those who stay; use a larger area if there is one"
                .to_owned(),
        );
    }
    let turns_per_step = rate.value * presence.interval;
    if probes.kind == FixKind::Samples && (turns_per_step > COARSE || hides_turns) {
        if !lags[0].correlation.estimate().is_clearly_positive() {
            rate = Estimate::at_least(rate.value.min(4.0 / presence.interval));
        }
        remarks.warnings.push(format!(
            "the sampling is too coarse to tell the turn rate and speeds well: {:.1} turns or more \
             hide between fixes {} s apart, and both may be higher; record more often",
            rate.value * presence.interval,
            figure(presence.interval)
        ));
    }
    Turning { rate, curve }
}

struct Decay {
    rate: Estimate,
    /// The correlation as the lag vanishes: below one where there is noise.
    height: f64,
    is_clear: bool,
    /// Whether much of the velocity changes faster than the fixes can follow.
    hides_turns: bool,
}

fn decay(lags: &[Lag], bounds: [f64; 2], kind: FixKind) -> Option<Decay> {
    let far = telling(lags, 1.0)?;
    let rate = matching_rate(far.correlation.estimate(), bounds, |rate| far.expected(rate));
    let plain = Decay { rate, height: 1.0, is_clear: far.is_clear, hides_turns: false };

    // Noise lowers the correlation of all steps that share no fix by one factor, so the ratio of
    // two lags is free of it. That has the larger error, and is taken only if it differs.
    let [next, near, later @ ..] = lags else { return Some(plain) };
    let start = near.correlation.estimate();
    let is_usable = kind == FixKind::Samples && start.is_clearly_positive();
    let Some(far) = telling(later, start.value).filter(|_| is_usable) else { return Some(plain) };
    let fall = jackknife(|batch| far.correlation.without(batch) / near.correlation.without(batch));
    let bounds = [bounds[0], bounds[0].max(plain.rate.value)];
    let rate = matching_rate(fall, bounds, |rate| far.expected(rate) / near.expected(rate));
    let height = (start.value / near.expected(rate.value)).min(1.0);
    let differs = plain.rate.value - rate.value > 3.0 * rate.error + 0.01 * rate.value;
    if !differs {
        return Some(plain);
    }
    // Quick turns lower the correlation too. Only an error in a fix pushes the steps on its two
    // sides opposite ways, which takes half the lost height from their correlation.
    let successive = next.correlation.value();
    let is_noise = height * next.expected(rate.value) - successive > (1.0 - height) / 4.0;
    if !is_noise && successive < LOOSE {
        return Some(Decay { hides_turns: height < NOISY, ..plain });
    }
    Some(Decay { rate, height, is_clear: far.is_clear, hides_turns: false })
}

/// The rate at which the model, which falls as the rate rises, gives what was seen.
fn matching_rate(seen: Estimate, bounds: [f64; 2], model: impl Fn(f64) -> f64) -> Estimate {
    let [low, value, high] = [1.0, 0.0, -1.0]
        .map(|side| bisect(bounds, |rate| model(rate) < seen.value + side * seen.error));
    // One side can be cut short by a bound.
    estimate(value, (high - value).max(value - low))
}

/// The lag that says most about the fall of the correlation from `start`.
fn telling(lags: &[Lag], start: f64) -> Option<&Lag> {
    let is_below = |lag: &Lag, share: f64| lag.correlation.value() < share * start;
    let last = lags.iter().position(|lag| is_below(lag, DECAYED)).or(lags.len().checked_sub(1))?;
    let clear = lags[..=last].iter().rfind(|lag| lag.is_clear && is_below(lag, DECAYING));
    clear.or(lags.get(last))
}
