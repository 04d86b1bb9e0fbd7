//! Adaptive refinement of the two quadratures, over positions and over kinds.
//!
//! Each quadrature's error is estimated by the change in the figures at its last refinement. The
//! one with the larger error is refined next, until the sum of the two meets the precision. A small
//! change may be chance, so the estimate has floors:
//!
//! ```text
//! error = max(change, ½ · the largest relative change of any figure, previous error / gain).
//! ```
//!
//! Convergence is *erratic* where the integrand has kinks, and less gain is then trusted.

use super::extrapolation::LineExtrapolation;
use super::law::MeanRates;
use crate::Estimate;
use crate::analysis::shared::solver::FigureEstimates;

/// No relative precision can be reached for a speed near zero. Its error is judged against this
/// share of the gross progress at least, and against this share of the carrier's speed.
const FLOOR_OF_PROGRESS: f64 = 0.01;
const FLOOR_OF_CARRIER_SPEED: f64 = 1e-6;
/// Figures share their sources of error, so none is given a relative error below this share of the
/// largest relative change.
const SHARED_ERROR: f64 = 0.5;
/// No refinement is trusted to shrink the error by more than this factor.
const BEST_GAIN: f64 = 30.0;
/// The same where the error falls erratically.
const BEST_ERRATIC_GAIN: f64 = 4.0;
/// The positions are refined first, to this share of the precision or of [`EARLY_GOAL`], whichever
/// is larger. Going further is wasted if the kinds then miss the precision.
const POSITIONS_SHARE: f64 = 0.7;
const EARLY_GOAL: f64 = 1e-4;
/// What rounding leaves, relative to the sums that make up a figure.
const ROUNDING: f64 = 1e-12;

/// The levels of the two resolutions, which have separate errors: positions, then kinds.
pub(super) type ResolutionLevels = [usize; 2];

/// Refines until the figures meet `precision`, or no further level helps. `solve` gives `None` past
/// the finest level. So does this, if either quadrature cannot be refined once, since there is then
/// no estimate of the error.
pub(super) fn refine(
    precision: f64,
    is_erratic: bool,
    solve: impl FnMut(ResolutionLevels) -> Option<MeanRates>,
) -> Option<FigureEstimates> {
    refine_with_gains(precision, is_erratic, |_, _| best_gain(is_erratic), solve)
}

/// [`refine`] with Richardson extrapolation, for a law in which both heading and speed vary. The
/// error that the extrapolation leaves falls erratically.
pub(super) fn refine_extrapolating(
    precision: f64,
    is_erratic: bool,
    mut solve: impl FnMut(ResolutionLevels) -> Option<MeanRates>,
) -> Option<FigureEstimates> {
    let gain = |axis, level| match (axis, level) {
        (0, _) => best_gain(is_erratic),
        // The first change is that of an answer that could not be extrapolated yet.
        (_, 2) if is_erratic => 2.0 * BEST_ERRATIC_GAIN,
        (_, 2) => BEST_ERRATIC_GAIN.powi(2),
        _ => BEST_ERRATIC_GAIN,
    };
    let mut extrapolation = LineExtrapolation::default();
    refine_with_gains(precision, is_erratic, gain, |levels| {
        Some(extrapolation.corrected(levels[1], solve(levels)?))
    })
}

fn best_gain(is_erratic: bool) -> f64 {
    if is_erratic { BEST_ERRATIC_GAIN } else { BEST_GAIN }
}

/// `best_gain(axis, level)` is the largest factor by which a step to that level is trusted to
/// shrink the error. Axis 0 is the positions, and axis 1 the kinds.
fn refine_with_gains(
    precision: f64,
    is_erratic: bool,
    best_gain: impl Fn(usize, usize) -> f64,
    mut solve: impl FnMut(ResolutionLevels) -> Option<MeanRates>,
) -> Option<FigureEstimates> {
    let mut levels = [0, 0];
    let mut totals = solve(levels)?;
    let mut errors = [LevelErrors::default(); 2];
    let mut step = |axis: usize, totals: &mut MeanRates, errors: &mut [LevelErrors; 2]| {
        let mut finer = levels;
        finer[axis] += 1;
        let next = solve(finer).filter(MeanRates::is_finite)?;
        errors[axis] = errors[axis].after_step(totals, &next, best_gain(axis, finer[axis]));
        (levels, *totals) = (finer, next);
        Some(())
    };
    step(0, &mut totals, &mut errors)?;
    let mut is_exhausted = [false; 2];
    // Positions go first, while the kinds are few and a solution is cheap.
    let goal = POSITIONS_SHARE * precision.max(EARLY_GOAL);
    while !is_exhausted[0] && estimates(&totals, &errors).precision > goal {
        is_exhausted[0] = step(0, &mut totals, &mut errors).is_none();
    }
    step(1, &mut totals, &mut errors)?;
    if is_erratic {
        // Two answers may agree by chance, but three seldom do.
        is_exhausted[1] = step(1, &mut totals, &mut errors).is_none();
    }
    loop {
        let so_far = estimates(&totals, &errors);
        let alone = errors.map(|errors| estimates(&totals, &[errors]).precision);
        // Refining one quadrature is of no use if the other's error is ten times larger.
        let is_useful = |&axis: &usize| !is_exhausted[axis] && alone[axis] > 0.1 * alone[1 - axis];
        let worst = (0..2).filter(is_useful).max_by(|&a, &b| alone[a].total_cmp(&alone[b]));
        match worst {
            Some(axis) if so_far.precision > precision => {
                is_exhausted[axis] = step(axis, &mut totals, &mut errors).is_none();
            }
            _ => return Some(so_far),
        }
    }
}

/// Speed, cost rate and hop rate.
fn figures(totals: &MeanRates) -> [f64; 3] {
    [totals.speed(), totals.cost_rate, totals.hop_rate]
}

/// The same without the cancellation between steps forwards and back.
fn gross_figures(totals: &MeanRates) -> [f64; 3] {
    [totals.gross_progress.max(totals.speed().abs()), totals.cost_rate.abs(), totals.hop_rate]
}

/// The errors that one resolution leaves.
#[derive(Clone, Copy, Default)]
struct LevelErrors {
    figures: [f64; 3],
    /// The error of C_p is kept apart, since those of the cost rate and the speed largely cancel in
    /// it.
    cost: f64,
}

impl LevelErrors {
    fn after_step(self, coarse: &MeanRates, fine: &MeanRates, best_gain: f64) -> Self {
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

/// The figures, with the sum of `errors`, the linear solver's residual and rounding as their error.
fn estimates(totals: &MeanRates, errors: &[LevelErrors]) -> FigureEstimates {
    let (values, mut gross) = (figures(totals), gross_figures(totals));
    gross[0] += totals.carrier_speed;
    let [speed, cost_rate, hop_rate] = std::array::from_fn(|i| {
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
    // Below the floor, C_p is as uncertain as the speed that it divides by, so the cost rate is
    // judged.
    let judged_cost = if speed.value > floor { cost } else { cost_rate };
    let precision = relative(speed, floor)
        .max(relative(judged_cost, f64::MIN_POSITIVE))
        .max(relative(hop_rate, f64::MIN_POSITIVE));
    FigureEstimates { speed, cost, hop_rate, breakdown: totals.breakdown(), precision }
}
