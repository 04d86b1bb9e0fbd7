//! Refines the positions and the kinds in turn until the answer stops moving.

use super::law::Totals;
use crate::Estimate;

/// A speed or a spending below this share of its gross value is judged against that share, since
/// no relative precision can be reached near zero.
const FLOOR: f64 = 0.01;
/// Figures share their sources of error. One that moves less than this share of the most that any
/// does has agreed by luck.
const SHARED_ERROR: f64 = 0.5;
/// No refinement is trusted to shrink the error by more than this factor.
const BEST_GAIN: f64 = 30.0;
/// What rounding leaves, relative to the gross values.
const ROUNDING: f64 = 1e-11;

/// The levels of the two resolutions, which have separate errors: positions, then kinds.
pub(super) type Levels = [usize; 2];

/// In engine units.
#[derive(Clone, Copy, Debug)]
pub(super) struct Refined {
    pub speed: Estimate,
    pub cost: Estimate,
    pub hop_rate: Estimate,
    /// The largest relative error.
    pub precision: f64,
}

/// `solve` gives `None` past the finest level. So does this, if it cannot take the first step of
/// each resolution, without which there is no estimate of the error.
pub(super) fn refine(
    precision: f64,
    mut solve: impl FnMut(Levels) -> Option<Totals>,
) -> Option<Refined> {
    let mut levels = [0, 0];
    let mut totals = solve(levels)?;
    let mut errors = [Errors::default(); 2];
    let mut step = |axis: usize, totals: &mut Totals, errors: &mut [Errors; 2]| {
        let mut finer = levels;
        finer[axis] += 1;
        let next = solve(finer).filter(|next| figures(next).iter().all(|x| x.is_finite()))?;
        errors[axis] = errors[axis].after_step(totals, &next);
        (levels, *totals) = (finer, next);
        Some(())
    };
    step(0, &mut totals, &mut errors)?;
    step(1, &mut totals, &mut errors)?;
    let mut is_spent = [false; 2];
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

fn gross_figures(totals: &Totals) -> [f64; 3] {
    [totals.gross_progress, totals.gross_spending, totals.hop_rate]
}

/// The errors of the [`figures`] that one resolution leaves.
#[derive(Clone, Copy, Default)]
struct Errors([f64; 3]);

impl Errors {
    fn after_step(self, coarse: &Totals, fine: &Totals) -> Self {
        let (old, new, gross) = (figures(coarse), figures(fine), gross_figures(fine));
        let change = |i: usize| (new[i] - old[i]).abs();
        // `max` passes over the NaN of a figure that is zero throughout.
        let largest = (0..3).map(|i| change(i) / gross[i]).fold(0.0, f64::max);
        Self(std::array::from_fn(|i| {
            change(i).max(SHARED_ERROR * largest * new[i].abs()).max(self.0[i] / BEST_GAIN)
        }))
    }
}

fn estimates(totals: &Totals, errors: &[Errors]) -> Refined {
    let (values, gross) = (figures(totals), gross_figures(totals));
    let [speed, spending, hop_rate] = std::array::from_fn(|i| {
        let error: f64 = errors.iter().map(|errors| errors.0[i]).sum();
        Estimate::solved(values[i], error + (totals.residual + ROUNDING) * gross[i])
    });
    let cost = spending.value / speed.value;
    let cost_error = spending.error.hypot(cost * speed.error) / speed.value.abs();
    let relative =
        |figure: Estimate, gross: f64| figure.error / figure.value.abs().max(FLOOR * gross);
    let precision = relative(speed, gross[0])
        .hypot(relative(spending, gross[1]).max(0.0))
        .max(relative(hop_rate, gross[2]));
    Refined { speed, cost: Estimate::solved(cost, cost_error), hop_rate, precision }
}
