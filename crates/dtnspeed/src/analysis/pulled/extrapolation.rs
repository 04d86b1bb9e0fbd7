//! Richardson extrapolation of the scheme's answers to a step of zero, with an estimate of the
//! error.
//!
//! The scheme is of second order, so the answers a at two finenesses n₁ < n₂ give
//!
//! ```text
//! limit = a₂ + (a₂ − a₁) / ((n₂ / n₁)² − 1).
//! ```
//!
//! The error is the change from one such limit to the next, raised to the floors below. In a dense
//! network, rides can be too rare to resolve. The speed and the hop rate, which are divided by the
//! time on rides, are then only lower bounds.

use super::chain::LEAST_RIDE_TIME;
use super::report::JourneySums;
use crate::analysis::shared::solver::FigureEstimates;
use crate::numerics::richardson::Richardson;
use crate::{Breakdown, Causes, Estimate};

/// No refinement is trusted to shrink the error by more than this factor.
const BEST_GAIN: f64 = 4.0;
/// No relative error is taken to be below this over the fineness squared, since kinks that fall
/// between the borders of cells and classes leave noise which no extrapolation removes.
const NOISE: f64 = 3e-3;
/// The noise in the speed is in proportion to at least this share of the gross progress, even where
/// steps forwards and back nearly cancel.
const UNCANCELLED: f64 = 0.3;
/// The error is at least this share of what the extrapolation added.
const LEFT_BY_EXTRAPOLATION: f64 = 0.06;
/// Figures share their sources of error, so none is given less than this share of the largest.
const SHARED_ERROR: f64 = 0.5;
/// A speed near zero is judged against this share of the gross progress, or of the top speed.
const FLOOR_OF_PROGRESS: f64 = 0.01;
const FLOOR_OF_TOP_SPEED: f64 = 1e-6;
/// A slowly mixing chain magnifies the residual of its linear system.
const RESIDUAL_GAIN: f64 = 10.0;
/// A ride time whose logarithm is less certain than this gives only a bound on the speed.
const MOST_LOG_ERROR: f64 = 0.3;

/// The figures of one extrapolation: the logarithm of the time, and the speed, cost and hop rate.
type ExtrapolatedFigures = [f64; 4];

#[derive(Default)]
pub(super) struct FinenessExtrapolation {
    /// The last fineness, and its answer.
    last: Option<(usize, JourneySums)>,
    limit: Option<JourneySums>,
    /// The change of each figure from one limit to the next, relative to its size.
    changes: Option<ExtrapolatedFigures>,
    residual: f64,
    answers: usize,
}

impl FinenessExtrapolation {
    pub fn push(&mut self, fineness: usize, mut fine: JourneySums, residual: f64) {
        fine.time = fine.time.max(LEAST_RIDE_TIME);
        self.residual = residual;
        self.answers += 1;
        let Some((before, coarse)) = self.last.replace((fineness, fine)) else { return };
        let limit = limit(&coarse, &fine, Richardson::new(fineness as f64 / before as f64, 2));
        let Some(earlier) = self.limit.replace(limit) else { return };
        let (old, new) = (figures(&earlier), figures(&limit));
        let (sizes, floors) = ([&earlier, &limit].map(sizes), self.changes.unwrap_or_default());
        // `max` passes over the NaN of a figure that is zero throughout.
        self.changes = Some(std::array::from_fn(|i| {
            ((new[i] - old[i]).abs() / sizes[0][i].max(sizes[1][i])).max(floors[i] / BEST_GAIN)
        }));
    }

    /// `None` before there are three answers. The flag says that rides are too rare to resolve, so
    /// that the speed and the hop rate are only lower bounds.
    pub fn estimates(&self) -> Option<(FigureEstimates, bool)> {
        let (limit, (fineness, last), changes) = (self.limit?, self.last?, self.changes?);
        // The first two limits may agree by chance.
        let safety = if self.answers == 3 { BEST_GAIN } else { 1.0 };
        let (values, raw, sizes) = (figures(&limit), figures(&last), sizes(&limit));
        let errors: ExtrapolatedFigures = std::array::from_fn(|i| {
            let left = LEFT_BY_EXTRAPOLATION * (values[i] - raw[i]).abs();
            let noise = NOISE * values[i].abs().min(sizes[i]).max(UNCANCELLED * sizes[i])
                / fineness.pow(2) as f64;
            (safety * changes[i] * sizes[i]).max(left).max(noise)
        });
        let is_lower_bound =
            errors[0] > MOST_LOG_ERROR || limit.time.min(last.time) <= LEAST_RIDE_TIME;
        let time = if is_lower_bound {
            (values[0].max(raw[0]) + 3.0 * errors[0]).exp().clamp(LEAST_RIDE_TIME, 1.0)
        } else {
            limit.time
        };
        let shared = SHARED_ERROR * (errors[1] / sizes[1]).max(errors[3] / sizes[3]).max(0.0);
        let noise = RESIDUAL_GAIN * self.residual + 1e-12;
        let solved = |i: usize, error: f64| Estimate::solved(values[i], errors[i].max(error));
        let mut speed = solved(1, shared * values[1].abs() + noise * (1.0 + sizes[1]));
        let mut hop_rate = solved(3, (shared + noise) * values[3]);
        // The cost is per hop, so it shares the others' error only through the hops that end rides.
        let after_rides = 1.0 - limit.hops[3] / limit.hops.iter().sum::<f64>();
        let cost = solved(2, (shared * limit.time.max(after_rides) + noise) * sizes[2]);

        let floor = (FLOOR_OF_PROGRESS * limit.gross_progress / limit.time).max(FLOOR_OF_TOP_SPEED);
        let relative = |figure: Estimate, floor: f64| figure.error / figure.value.abs().max(floor);
        let of_cost = if speed.value > floor { relative(cost, f64::MIN_POSITIVE) } else { 0.0 };
        let mut precision =
            relative(speed, floor).max(relative(hop_rate, LEAST_RIDE_TIME)).max(of_cost);
        if is_lower_bound {
            let progress = limit.progress.iter().sum::<f64>() / time;
            // If the hops go backwards, the speed has no lower bound.
            speed = if progress > 0.0 {
                Estimate::at_least(progress)
            } else {
                Estimate::solved(progress, progress.abs())
            };
            hop_rate = Estimate::at_least(limit.hops.iter().sum::<f64>() / time);
            precision = precision.max(1.0);
        }
        let [riding, hopping] = limit.progress.map(|progress| progress / time);
        let [carrier_turns, neighbour_turns, entries, relays] = limit.hops.map(|hops| hops / time);
        let hops = Causes { carrier_turns, neighbour_turns, entries, relays, beacons: 0.0 };
        let breakdown = Breakdown { riding, hopping, hops };
        Some((FigureEstimates { speed, cost, hop_rate, breakdown, precision }, is_lower_bound))
    }
}

fn figures(sums: &JourneySums) -> ExtrapolatedFigures {
    let progress: f64 = sums.progress.iter().sum();
    let cost = if progress > 0.0 { sums.cost_rate / progress } else { 0.0 };
    [sums.time.ln(), progress / sums.time, cost, sums.hops.iter().sum::<f64>() / sums.time]
}

/// What the errors of the figures are in proportion to.
fn sizes(sums: &JourneySums) -> ExtrapolatedFigures {
    let [_, speed, cost, hop_rate] = figures(sums);
    [1.0, speed.abs().max(sums.gross_progress / sums.time), cost.abs(), hop_rate]
}

/// Extrapolates each sum. The time falls exponentially with the density, so its logarithm is
/// extrapolated, and whatever happens during rides is extrapolated as a rate.
fn limit(coarse: &JourneySums, fine: &JourneySums, richardson: Richardson) -> JourneySums {
    let extrapolated = |coarse: f64, fine: f64| richardson.limit(coarse, fine);
    let time = extrapolated(coarse.time.ln(), fine.time.ln()).exp().clamp(LEAST_RIDE_TIME, 1.0);
    let rate = |old: f64, new: f64| time * extrapolated(old / coarse.time, new / fine.time);
    let mut hops: [f64; 4] = std::array::from_fn(|i| rate(coarse.hops[i], fine.hops[i]));
    hops[3] = extrapolated(coarse.hops[3], fine.hops[3]);
    JourneySums {
        time,
        hops: hops.map(|hops| hops.max(0.0)),
        progress: [
            rate(coarse.progress[0], fine.progress[0]),
            extrapolated(coarse.progress[1], fine.progress[1]),
        ],
        gross_progress: fine.gross_progress,
        cost_rate: extrapolated(coarse.cost_rate, fine.cost_rate),
    }
}
