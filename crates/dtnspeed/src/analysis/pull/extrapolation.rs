//! The limit of a second-order scheme from its answers so far, with an estimate of the error.

use super::RAREST;
use super::report::Sums;
use crate::analysis::refinement::Refined;
use crate::{Breakdown, Causes, Estimate};

/// No refinement is trusted to shrink the error by more than this factor.
const BEST_GAIN: f64 = 4.0;
/// Nor is any error taken to be below this over the fineness squared, since kinks that fall between
/// the borders of cells and tiers leave noise which no extrapolation removes.
const NOISE: f64 = 3e-3;
/// Where steps forwards and back nearly cancel, this share of their noise does not.
const UNCANCELLED: f64 = 0.3;
/// Nor is extrapolation trusted to remove more than all but this share of the error.
const LEFT_BY_EXTRAPOLATION: f64 = 0.06;
/// Figures share their sources of error, so none is taken to be better than this share of the worst.
const SHARED_ERROR: f64 = 0.5;
/// A speed near zero is judged against this share of the gross progress, or of the top speed.
const FLOOR_OF_PROGRESS: f64 = 0.01;
const FLOOR_OF_TOP_SPEED: f64 = 1e-6;
/// A slowly mixing chain magnifies the residual of its linear system.
const RESIDUAL_GAIN: f64 = 10.0;
/// A ride time whose logarithm is less certain than this gives only a bound on the speed.
const VAGUEST: f64 = 0.3;

/// The figures of one extrapolation: the logarithm of the time, and the speed, cost and hop rate.
type Figures = [f64; 4];

#[derive(Default)]
pub(super) struct Extrapolation {
    /// The last fineness, and its answer.
    last: Option<(usize, Sums)>,
    limit: Option<Sums>,
    /// The change of each figure from one limit to the next, relative to its size.
    changes: Option<Figures>,
    residual: f64,
    answers: usize,
}

impl Extrapolation {
    pub fn push(&mut self, fineness: usize, mut fine: Sums, residual: f64) {
        fine.time = fine.time.max(RAREST);
        self.residual = residual;
        self.answers += 1;
        let Some((before, coarse)) = self.last.replace((fineness, fine)) else { return };
        let limit = limit(&coarse, &fine, 1.0 / ((fineness as f64 / before as f64).powi(2) - 1.0));
        let Some(earlier) = self.limit.replace(limit) else { return };
        let (old, new) = (figures(&earlier), figures(&limit));
        let (sizes, floors) = ([&earlier, &limit].map(sizes), self.changes.unwrap_or_default());
        // `max` passes over the NaN of a figure that is zero throughout.
        self.changes = Some(std::array::from_fn(|i| {
            ((new[i] - old[i]).abs() / sizes[0][i].max(sizes[1][i])).max(floors[i] / BEST_GAIN)
        }));
    }

    /// `None` before there are three answers. The flag says that the packet stays in the air, so
    /// that the speed and the hop rate are only lower bounds.
    pub fn estimates(&self) -> Option<(Refined, bool)> {
        let (limit, (fineness, last), changes) = (self.limit?, self.last?, self.changes?);
        // The first two limits may agree by luck.
        let doubt = if self.answers == 3 { BEST_GAIN } else { 1.0 };
        let (values, raw, sizes) = (figures(&limit), figures(&last), sizes(&limit));
        let errors: Figures = std::array::from_fn(|i| {
            let left = LEFT_BY_EXTRAPOLATION * (values[i] - raw[i]).abs();
            let noise = NOISE * values[i].abs().min(sizes[i]).max(UNCANCELLED * sizes[i])
                / fineness.pow(2) as f64;
            (doubt * changes[i] * sizes[i]).max(left).max(noise)
        });
        let is_airborne = errors[0] > VAGUEST || limit.time.min(last.time) <= RAREST;
        let time = if is_airborne {
            (values[0].max(raw[0]) + 3.0 * errors[0]).exp().clamp(RAREST, 1.0)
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
        let mut precision = relative(speed, floor).max(relative(hop_rate, RAREST)).max(of_cost);
        if is_airborne {
            let progress = limit.progress.iter().sum::<f64>() / time;
            // A packet that flies backwards has no lower bound on its speed.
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
        let hops = Causes { carrier_turns, neighbour_turns, entries, relays };
        let breakdown = Breakdown { riding, hopping, hops };
        Some((Refined { speed, cost, hop_rate, breakdown, precision }, is_airborne))
    }
}

fn figures(sums: &Sums) -> Figures {
    let progress: f64 = sums.progress.iter().sum();
    let cost = if progress > 0.0 { sums.spending / progress } else { 0.0 };
    [sums.time.ln(), progress / sums.time, cost, sums.hops.iter().sum::<f64>() / sums.time]
}

/// What the errors of the figures are in proportion to.
fn sizes(sums: &Sums) -> Figures {
    let [_, speed, cost, hop_rate] = figures(sums);
    [1.0, speed.abs().max(sums.gross_progress / sums.time), cost.abs(), hop_rate]
}

/// Goes on by `reach` times the last change. The time falls exponentially with the density, so its
/// logarithm is extrapolated, and whatever happens during rides is extrapolated as a rate.
fn limit(coarse: &Sums, fine: &Sums, reach: f64) -> Sums {
    let onwards = |coarse: f64, fine: f64| fine + reach * (fine - coarse);
    let time = onwards(coarse.time.ln(), fine.time.ln()).exp().clamp(RAREST, 1.0);
    let rate = |old: f64, new: f64| time * onwards(old / coarse.time, new / fine.time);
    let mut hops: [f64; 4] = std::array::from_fn(|i| rate(coarse.hops[i], fine.hops[i]));
    hops[3] = onwards(coarse.hops[3], fine.hops[3]);
    Sums {
        time,
        hops: hops.map(|hops| hops.max(0.0)),
        progress: [
            rate(coarse.progress[0], fine.progress[0]),
            onwards(coarse.progress[1], fine.progress[1]),
        ],
        gross_progress: fine.gross_progress,
        spending: onwards(coarse.spending, fine.spending),
    }
}
