//! The simplest speed law whose chords look like those of the trace.
//!
//! A chord across a turn is shorter than the path. Each law is therefore judged by the chords that
//! the model draws from it, with the trace's own intervals, turn rate and headings.

use super::chords::{CHORDS, Chords, Classes};
use super::jackknife::{Ratio, estimate, mean};
use super::presence::Presence;
use super::probes::Probes;
use super::text::percent;
use super::{FitCurve, Remarks};
use crate::Estimate;
use crate::model::{Speeds, Vector};

/// Beyond this many turns in a step, a correction would be guesswork.
const MOST_TURNS: f64 = 4.0;
/// The mean gap between the quantiles of data and model that is always allowed, as a share of the
/// mean speed.
const TOLERANCE: f64 = 0.02;

pub(super) struct SpeedFit {
    pub law: Speeds,
    pub mean: Estimate,
    pub parked_share: f64,
    pub curve: FitCurve,
}

pub(super) fn fit(
    probes: &Probes,
    presence: &Presence,
    turn_rate: Estimate,
    directions: &[Vector],
    remarks: &mut Remarks,
) -> SpeedFit {
    let (x_label, y_label) = ("speed between fixes (m/s)", "share of time");
    let mut curve = FitCurve { x_label, y_label, data: Vec::new(), model: Vec::new() };
    if directions.is_empty() {
        let warning =
            "nothing moves, so the scenario's speed of 1 is only a token; set it yourself";
        remarks.warnings.push(warning.to_owned());
        let law = Speeds::Fixed(1.0);
        return SpeedFit { law, mean: estimate(0.0, 0.0), parked_share: 1.0, curve };
    }
    let (mut seen, mut turns, mut batches) = (Vec::new(), Vec::new(), Ratio::default());
    for probe in probes.fair() {
        let speed = probe.step.velocity().length();
        let speed = if speed > presence.standstill { speed } else { 0.0 };
        seen.push(speed);
        batches.add(probe.batch, speed, 1.0);
        turns.push((turn_rate.value * probes.blur(probe.step)).min(MOST_TURNS));
    }
    seen.sort_unstable_by(f64::total_cmp);
    let chord_mean = batches.estimate();
    let chords = Chords::draw(&turns, directions, presence.standstill);
    let classes = Classes::over(&seen);

    let tolerance = TOLERANCE * chord_mean.value + chord_mean.error.min(0.03 * chord_mean.value);
    let is_parked_often = classes.shares(&seen)[0] > 0.05;
    let law =
        [chords.scaled(Speeds::Fixed(chord_mean.value), chord_mean.value), chords.range(&seen)]
            .into_iter()
            .find(|law| !is_parked_often && distance(&seen, chords.speeds(law)) <= tolerance)
            .unwrap_or_else(|| chords.scaled(chords.weighted(&seen, &classes), chord_mean.value));

    let pieces = law.pieces();
    let value: f64 = pieces.iter().map(|piece| piece.weight * (piece.from + piece.to) / 2.0).sum();
    let parked_share = pieces.iter().filter(|p| p.to == 0.0).fold(0.0, |sum, p| sum + p.weight);
    let gain = value / chord_mean.value - 1.0;
    if gain > 0.001 {
        remarks.notes.push(format!(
            "the fitted speeds are raised by {} for the turns that hide between fixes",
            percent(gain)
        ));
    }
    // The correction is as uncertain as the turn rate, and has the noise of the drawn chords.
    let doubt = gain * (turn_rate.error / turn_rate.value).hypot(3.0 / (CHORDS as f64).sqrt());
    let error = value * (chord_mean.error / chord_mean.value).hypot(doubt);
    curve.data = classes.line(&seen);
    curve.model = classes.line(&chords.speeds(&law));
    SpeedFit { law, mean: estimate(value, error), parked_share, curve }
}

/// The mean gap between the quantiles of two samples, of which the first is sorted.
fn distance(sorted: &[f64], mut other: Vec<f64>) -> f64 {
    other.sort_unstable_by(f64::total_cmp);
    let matching = |index: usize| sorted[index * sorted.len() / other.len()];
    mean(other.iter().enumerate().map(|(index, speed)| (speed - matching(index)).abs()))
}
