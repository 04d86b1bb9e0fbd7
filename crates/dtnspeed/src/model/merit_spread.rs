//! How far a merit varies from node to node, beside its size and its rounding.
//!
//! Only differences between merits matter, so a large common part must not turn them into ties. A
//! large added constant is left out. Whatever else is common, ties are judged against the spread,
//! and a merit whose spread is mostly rounding is refused.

use std::f64::consts::{PI, TAU};

use super::formula::{Formula, Sensitivity};

/// Merits stay below this, so that their differences are finite.
pub(super) const LARGEST_MERIT: f64 = 1e300;
/// An added constant is left out if it is this many times the rest, and so costs three digits.
const LARGE_CONSTANT: f64 = 1e3;
/// Merits further apart than this share of the spread never tie.
const WIDEST_TIE: f64 = 1e-9;
/// A spread must be this many times the rounding, which leaves it three digits.
const FEWEST_LEVELS: f64 = 1e3;
/// The headings at which a merit is sampled. They go round the whole circle whatever the law, since
/// a law's few headings may tie by symmetry.
const HEADINGS: usize = 32;
/// The most speeds at which it is sampled.
const MOST_SPEEDS: usize = 16;

/// The merit without its added constants if they dwarf the rest, and otherwise as it is.
pub(super) fn without_large_constant(merit: Formula) -> Formula {
    let (constant, rest) = merit.split_constants();
    // The rule is the same either way, so any speed and distance serve to compare them.
    let sizes = headings().map(|theta| rest.eval(&[theta, 1.0, 1.0]).abs());
    let size = sizes.into_iter().filter(|size| size.is_finite()).fold(0.0, f64::max);
    let size = if size > 0.0 { size } else { 1.0 };
    if constant > LARGE_CONSTANT * size && constant <= LARGEST_MERIT { rest } else { merit }
}

/// How a merit varies with the heading, or with the speed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Variation {
    Flat,
    /// It varies, but rounding hides that.
    Lost,
    /// By this much.
    Spread(f64),
}

/// The variations with the heading and with the speed, for nodes of these speeds.
pub(super) fn variations(merit: &Formula, speeds: &[f64]) -> [Variation; 2] {
    let mut speeds = speeds.to_vec();
    speeds.sort_by(f64::total_cmp);
    speeds.dedup();
    let (last, count) = (speeds.len() - 1, speeds.len().min(MOST_SPEEDS));
    let speeds: Vec<f64> = (0..count).map(|nth| speeds[nth * last / (count - 1).max(1)]).collect();
    let headings = headings();
    let at = |theta, v, variable| merit.sensitivity(&[theta, v, f64::NAN], variable);
    let by_heading = speeds.iter().map(|&v| headings.map(|theta| at(theta, v, 0)).to_vec());
    let by_speed = headings.iter().map(|&theta| speeds.iter().map(|&v| at(theta, v, 1)).collect());
    [variation(by_heading, TAU), variation(by_speed, speeds[count - 1] - speeds[0])]
}

/// The widest gap between two merits that rounding can excuse. The smaller of the two spreads sets
/// it, so that a merit such as `1e9*v - abs(theta)` still orders the nodes of one speed.
pub(super) fn widest_tie(merit: &Formula, speeds: &[f64]) -> f64 {
    let widest = |variation| match variation {
        Variation::Spread(spread) => WIDEST_TIE * spread,
        Variation::Flat | Variation::Lost => f64::INFINITY,
    };
    variations(merit, speeds).map(widest).into_iter().fold(f64::INFINITY, f64::min)
}

/// From lines of samples, along each of which one variable covers a range of this `extent`.
fn variation(lines: impl Iterator<Item = Vec<Sensitivity>>, extent: f64) -> Variation {
    let (mut widest, mut varies, mut has_digits) = (0.0_f64, false, false);
    for mut line in lines {
        line.retain(|sample| sample.value.is_finite());
        let most = |of: fn(&Sensitivity) -> f64| line.iter().map(of).fold(f64::MIN, f64::max);
        let spread = most(|sample| sample.value) + most(|sample| -sample.value);
        if spread > FEWEST_LEVELS * most(|sample| sample.rounding).max(0.0) {
            widest = widest.max(spread);
        }
        // Slopes tell equal values that rounding has merged from those of a symmetry.
        for sample in &line {
            let change = sample.steepness() * extent;
            varies |= change > 0.0;
            has_digits |= change > TAU * FEWEST_LEVELS * sample.rounding;
        }
    }
    if widest > 0.0 {
        Variation::Spread(widest)
    } else if varies && !has_digits {
        Variation::Lost
    } else {
        Variation::Flat
    }
}

/// Off the round angles, which may be special to a formula.
fn headings() -> [f64; HEADINGS] {
    std::array::from_fn(|step| TAU * (step as f64 + 0.381_966) / HEADINGS as f64 - PI)
}
