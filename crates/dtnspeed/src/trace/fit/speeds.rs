//! The simplest speed law whose chords look like those of the trace.
//!
//! A chord across a turn is shorter than the path. Each law is therefore judged by the chords that
//! the model gives with it, at the trace's own intervals, turn rate and headings. One speed is
//! tried first, then a range, each by its Wasserstein distance from the data; weighted speeds are
//! the last resort.

use std::iter::once_with;

use super::blocks::{RatioSums, estimate};
use super::chords::{CHORDS, SimulatedChords, SpeedBins};
use super::curve::FitCurve;
use super::diagnostics::{FitDiagnostics, percent};
use super::observations::VelocityObservations;
use super::occupancy::Occupancy;
use crate::Estimate;
use crate::model::{Speeds, Vector};
use crate::stats::mean;

/// Beyond this many turns between fixes, a correction would be guesswork.
const MOST_TURNS: f64 = 4.0;
/// The distance between data and model that is always allowed, as a share of the mean speed.
const TOLERANCE: f64 = 0.02;

pub(super) struct SpeedFit {
    pub law: Speeds,
    pub mean: Estimate,
    pub parked_share: f64,
    pub curve: FitCurve,
}

pub(super) fn fit(
    observations: &VelocityObservations,
    occupancy: &Occupancy,
    turn_rate: Estimate,
    directions: &[Vector],
    diagnostics: &mut FitDiagnostics,
) -> SpeedFit {
    let (x_label, y_label) = ("speed between fixes (m/s)", "share of time");
    let mut curve = FitCurve { x_label, y_label, data: Vec::new(), model: Vec::new() };
    if directions.is_empty() {
        let warning =
            "nothing moves, so the scenario's speed of 1 is only a token; set it yourself";
        diagnostics.warn("no-motion", warning);
        let law = Speeds::Fixed(1.0);
        return SpeedFit { law, mean: estimate(0.0, 0.0), parked_share: 1.0, curve };
    }
    let (mut seen, mut turns, mut blocks) = (Vec::new(), Vec::new(), RatioSums::default());
    for observation in observations.border_corrected() {
        let speed = observation.segment.velocity().length();
        let speed = if speed > occupancy.parked_speed { speed } else { 0.0 };
        seen.push(speed);
        blocks.add(observation.block, speed, 1.0);
        turns.push(
            (turn_rate.value * observations.averaging_time(observation.segment)).min(MOST_TURNS),
        );
    }
    seen.sort_unstable_by(f64::total_cmp);
    let chord_mean = blocks.estimate();
    let chords = SimulatedChords::draw(&turns, directions, occupancy.parked_speed);
    let bins = SpeedBins::over(&seen);

    let tolerance = TOLERANCE * chord_mean.value + chord_mean.error.min(0.03 * chord_mean.value);
    let is_parked_often = bins.shares(&seen)[0] > 0.05;
    let fixed = once_with(|| chords.scaled(Speeds::Fixed(chord_mean.value), chord_mean.value));
    let mut simple = fixed.chain(once_with(|| chords.range(&seen)));
    let agrees = |law: &Speeds| wasserstein_distance(&seen, chords.speeds(law)) <= tolerance;
    let law = (!is_parked_often)
        .then(|| simple.find(agrees))
        .flatten()
        .unwrap_or_else(|| chords.scaled(chords.weighted(&seen, &bins), chord_mean.value));

    let pieces = law.pieces();
    let value: f64 = pieces.iter().map(|piece| piece.weight * (piece.from + piece.to) / 2.0).sum();
    let parked_share = pieces.iter().filter(|p| p.to == 0.0).fold(0.0, |sum, p| sum + p.weight);
    let correction = value / chord_mean.value - 1.0;
    if correction > 0.001 {
        diagnostics.note(format!(
            "the fitted speeds are raised by {} for the turns that hide between fixes",
            percent(correction)
        ));
    }
    // The correction is as uncertain as the turn rate, and has the noise of the drawn chords.
    let correction_error =
        correction * (turn_rate.error / turn_rate.value).hypot(3.0 / (CHORDS as f64).sqrt());
    let error = value * (chord_mean.error / chord_mean.value).hypot(correction_error);
    curve.data = bins.histogram(&seen);
    curve.model = bins.histogram(&chords.speeds(&law));
    SpeedFit { law, mean: estimate(value, error), parked_share, curve }
}

/// The Wasserstein distance: the mean gap between the quantiles of two samples. The first is
/// sorted.
fn wasserstein_distance(sorted: &[f64], mut other: Vec<f64>) -> f64 {
    other.sort_unstable_by(f64::total_cmp);
    let matching = |index: usize| sorted[index * sorted.len() / other.len()];
    mean(other.iter().enumerate().map(|(index, speed)| (speed - matching(index)).abs()))
}
