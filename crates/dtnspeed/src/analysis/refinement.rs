//! Refines the positions and the kinds in turn until the answer stops moving.

use super::extrapolation::Extrapolation;
use super::law::Totals;
use crate::{Breakdown, Estimate};

/// No relative precision can be reached for a speed near zero. Its error is judged against this
/// share of the gross progress at least, and against this share of the carrier's speed.
const FLOOR_OF_PROGRESS: f64 = 0.01;
const FLOOR_OF_CARRIER_SPEED: f64 = 1e-6;
/// Figures share their sources of error. One that moves less than this share of the most that any
/// does has agreed by luck.
const SHARED_ERROR: f64 = 0.5;
/// No refinement is trusted to shrink the error by more than this factor.
const BEST_GAIN: f64 = 30.0;
/// The same where the error falls erratically.
const BEST_ERRATIC_GAIN: f64 = 4.0;
/// The positions are refined to this share of the precision before the kinds are, but no further
/// than to this share of the early goal, which the kinds may turn out to miss.
const POSITIONS_SHARE: f64 = 0.7;
const EARLY_GOAL: f64 = 1e-4;
/// What rounding leaves, relative to the sums that make up a figure.
const ROUNDING: f64 = 1e-12;

/// The levels of the two resolutions, which have separate errors: positions, then kinds.
pub(super) type Levels = [usize; 2];

/// In engine units.
#[derive(Clone, Copy, Debug)]
pub(super) struct Refined {
    pub speed: Estimate,
    pub cost: Estimate,
    pub hop_rate: Estimate,
    pub breakdown: Breakdown,
    /// The largest relative error.
    pub precision: f64,
}

/// `solve` gives `None` past the finest level. So does this, if it cannot take the first step of
/// each resolution, without which there is no estimate of the error.
pub(super) fn refine(
    precision: f64,
    is_erratic: bool,
    solve: impl FnMut(Levels) -> Option<Totals>,
) -> Option<Refined> {
    refine_trusting(precision, is_erratic, |_, _| best_gain(is_erratic), solve)
}

/// [`refine`] for kinds that are hatched. What the extrapolation leaves falls erratically.
pub(super) fn refine_extrapolating(
    precision: f64,
    is_erratic: bool,
    mut solve: impl FnMut(Levels) -> Option<Totals>,
) -> Option<Refined> {
    let gain = |axis, level| match (axis, level) {
        (0, _) => best_gain(is_erratic),
        // The first change is that of an answer that could not be extrapolated yet.
        (_, 2) if is_erratic => 2.0 * BEST_ERRATIC_GAIN,
        (_, 2) => BEST_ERRATIC_GAIN.powi(2),
        _ => BEST_ERRATIC_GAIN,
    };
    let mut extrapolation = Extrapolation::default();
    refine_trusting(precision, is_erratic, gain, |levels| {
        Some(extrapolation.improved(levels, solve(levels)?))
    })
}

fn best_gain(is_erratic: bool) -> f64 {
    if is_erratic { BEST_ERRATIC_GAIN } else { BEST_GAIN }
}

/// `best_gain` gives the most that a step along an axis, to a level, is trusted to gain.
fn refine_trusting(
    precision: f64,
    is_erratic: bool,
    best_gain: impl Fn(usize, usize) -> f64,
    mut solve: impl FnMut(Levels) -> Option<Totals>,
) -> Option<Refined> {
    let mut levels = [0, 0];
    let mut totals = solve(levels)?;
    let mut errors = [Errors::default(); 2];
    let mut step = |axis: usize, totals: &mut Totals, errors: &mut [Errors; 2]| {
        let mut finer = levels;
        finer[axis] += 1;
        let next = solve(finer).filter(Totals::is_finite)?;
        errors[axis] = errors[axis].after_step(totals, &next, best_gain(axis, finer[axis]));
        (levels, *totals) = (finer, next);
        Some(())
    };
    step(0, &mut totals, &mut errors)?;
    let mut is_spent = [false; 2];
    // Positions go first, while the kinds are few and a solution is cheap.
    let goal = POSITIONS_SHARE * precision.max(EARLY_GOAL);
    while !is_spent[0] && estimates(&totals, &errors).precision > goal {
        is_spent[0] = step(0, &mut totals, &mut errors).is_none();
    }
    step(1, &mut totals, &mut errors)?;
    if is_erratic {
        // Two answers may agree by luck, but three seldom do.
        is_spent[1] = step(1, &mut totals, &mut errors).is_none();
    }
    loop {
        let refined = estimates(&totals, &errors);
        let alone = errors.map(|errors| estimates(&totals, &[errors]).precision);
        // Refining one resolution is of no use once the other's error swamps it for good.
        let is_useful = |&axis: &usize| !is_spent[axis] && alone[axis] > 0.1 * alone[1 - axis];
        let worst = (0..2).filter(is_useful).max_by(|&a, &b| alone[a].total_cmp(&alone[b]));
        match worst {
            Some(axis) if refined.precision > precision => {
                is_spent[axis] = step(axis, &mut totals, &mut errors).is_none();
            }
            _ => return Some(refined),
        }
    }
}

/// Speed, spending and hop rate.
fn figures(totals: &Totals) -> [f64; 3] {
    [totals.speed(), totals.spending, totals.hop_rate]
}

/// The same without the cancellation between steps forwards and back.
fn gross_figures(totals: &Totals) -> [f64; 3] {
    [totals.gross_progress.max(totals.speed().abs()), totals.spending.abs(), totals.hop_rate]
}

/// The errors that one resolution leaves.
#[derive(Clone, Copy, Default)]
struct Errors {
    figures: [f64; 3],
    /// Followed separately, since the errors of spending and speed largely cancel in it.
    cost: f64,
}

impl Errors {
    fn after_step(self, coarse: &Totals, fine: &Totals, best_gain: f64) -> Self {
        let (old, new, gross) = (figures(coarse), figures(fine), gross_figures(fine));
        // `max` passes over the NaN of a figure that is zero throughout.
        let largest = (0..3).map(|i| (new[i] - old[i]).abs() / gross[i]).fold(0.0, f64::max);
        let error = |old: f64, new: f64, before: f64| {
            (new - old).abs().max(SHARED_ERROR * largest * new.abs()).max(before / best_gain)
        };
        Self {
            figures: std::array::from_fn(|i| error(old[i], new[i], self.figures[i])),
            cost: error(coarse.cost(), fine.cost(), self.cost),
        }
    }
}

fn estimates(totals: &Totals, errors: &[Errors]) -> Refined {
    let (values, mut gross) = (figures(totals), gross_figures(totals));
    gross[0] += totals.carrier_speed;
    let [speed, spending, hop_rate] = std::array::from_fn(|i| {
        let error: f64 = errors.iter().map(|errors| errors.figures[i]).sum();
        Estimate::solved(values[i], error + (totals.residual + ROUNDING) * gross[i])
    });
    let noise = (totals.residual + ROUNDING) * (1.0 + gross[0] / speed.value.abs());
    let cost_error =
        errors.iter().map(|errors| errors.cost).sum::<f64>() + noise * totals.cost().abs();
    let cost = Estimate::solved(totals.cost(), cost_error);
    let floor = (FLOOR_OF_PROGRESS * totals.gross_progress)
        .max(FLOOR_OF_CARRIER_SPEED * totals.carrier_speed);
    let relative = |figure: Estimate, floor: f64| figure.error / figure.value.abs().max(floor);
    // Below the floor the cost inherits the speed's lack of digits, so the spending stands in.
    let outlay = if speed.value > floor { cost } else { spending };
    let precision = relative(speed, floor)
        .max(relative(outlay, f64::MIN_POSITIVE))
        .max(relative(hop_rate, f64::MIN_POSITIVE));
    Refined { speed, cost, hop_rate, breakdown: totals.breakdown(), precision }
}
