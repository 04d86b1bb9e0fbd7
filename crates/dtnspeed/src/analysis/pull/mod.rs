//! The analysis of a potential with a pull, by finite volumes and extrapolation.
//!
//! A node's *level* is its merit over the size of the pull, so that its potential is level + x. A
//! negative pull is solved in a mirror. At every resolution the scheme is itself a Markov chain:
//! no rate is negative and no packet is lost, however dense the network.

mod census;
mod chain;
mod contest;
mod crowd;
mod extrapolation;
mod flows;
mod grid;
mod ladder;
mod mesh;
mod outline;
mod passes;
mod report;
mod shares;
mod span;
mod stationary;
mod tiers;

use chain::Chain;
use extrapolation::Extrapolation;
use grid::{Grid, parts};
use outline::Outline;
use shares::Shares;
use span::{Span, Trapezoid};

use super::{Answer, Request};
use crate::{Error, Warning};

/// Every step of the scheme is in inverse proportion to these.
const FINENESSES: [usize; 7] = [2, 3, 4, 6, 8, 11, 16];
/// A few seconds, in multiplications. Counting work, not time, gives every machine the same answer.
const BUDGET: usize = 12_000_000_000;
/// The linear solver's residual, as a share of the precision.
const RESIDUAL_SHARE: f64 = 1e-3;
/// The least ride time for each hop that is told from none.
const RAREST: f64 = 1e-30;

pub(super) fn solve(request: Request, pull: f64) -> Result<Answer, Error> {
    let Request { network, approximation, precision, wants_details, .. } = request;
    let outline = Outline::new(&network.region, pull.signum());
    // In a sparse network the speed is a small difference between rides forwards and back.
    let tolerance = RESIDUAL_SHARE * precision.min(1e-3) * network.neighbours().min(1.0);
    let mut extrapolation = Extrapolation::default();
    let tolerance = tolerance.max(1e-14);
    let (mut budget, mut stages, mut finest) = (BUDGET, 1, None);
    for fineness in FINENESSES {
        let Some(grid) = Grid::new(network, pull, &outline, fineness) else { break };
        // A folded grid is charged in full, since the details need the whole one.
        let (to_build, per_stage) = grid.work();
        let affordable = budget.saturating_sub(to_build) / per_stage;
        if affordable < stages {
            break;
        }
        let grid = grid.folded();
        let chain = Chain::new(&grid, approximation);
        let (law, residual) = chain.settle(tolerance, affordable);
        finest = Some((fineness, affordable));
        stages = chain.stages.get();
        budget = budget.saturating_sub(to_build + stages * per_stage);
        extrapolation.push(fineness, chain.sums(&law), residual);
        let Some((refined, is_airborne)) = extrapolation.estimates() else { continue };
        let is_hopeless = is_airborne && refined.speed.value.abs() > 1e-6 / RAREST;
        let has_cost = refined.cost.error <= precision * refined.cost.value.abs();
        if refined.precision <= precision || (is_hopeless && has_cost) {
            break;
        }
    }
    let (refined, is_airborne) = extrapolation.estimates().ok_or_else(|| {
        Error::unsupported(
            "the region, headings, speeds and merit have too many pieces for solve",
            "use fewer corners, bins or speeds, or simulate",
        )
    })?;
    let details = finest.filter(|_| wants_details).and_then(|(fineness, affordable)| {
        let grid = Grid::new(network, pull, &outline, fineness)?;
        let chain = Chain::new(&grid, approximation);
        Some(chain.details(&chain.settle(tolerance, affordable).0))
    });
    let mut answer = Answer::new(refined, precision, details);
    let hops = refined.breakdown.hops;
    let is_flying = hops.relays > 1e3 * (hops.carrier_turns + hops.neighbour_turns + hops.entries);
    if is_airborne || (is_flying && !answer.warnings.is_empty()) {
        let (code, figures) = if is_airborne {
            ("only-lower-bounds", "only lower bounds")
        } else {
            ("relays-limit-precision", "less precise than asked")
        };
        let message = format!(
            "the packet stays in the air, as a receiver nearly always sees a better node at once, \
             so the speed and the hop rate are {figures}; the cost holds, and a lower density or \
             pull makes the network delay-tolerant"
        );
        answer.warnings = vec![Warning::new(code, message)];
    }
    Ok(answer)
}
