//! The stationary law of the chain on the grid, by damped power iteration.
//!
//! Every term is positive, so even the tiny share of rides in a dense network keeps its digits,
//! which a Krylov method would lose.

use super::chain::{GridChain, GridLaw};
use super::paper_grid::PaperGrid;
use crate::cancellation::Cancellation;
use crate::model::Network;
use crate::numerics::kernels::dot;
use crate::{Breakdown, Causes, Error};

/// The change in one sweep at which the law has converged, far below any grid's own error.
const TOLERANCE: f64 = 1e-6;
/// The share of the old law in the new one. It stops a nearly periodic chain from swinging.
const DAMPING: f64 = 0.1;
const MAX_SWEEPS: f64 = 3000.0;
/// Steps of the innermost loops, in all sweeps together.
const MAX_WORK: f64 = 3e10;

/// The figures of one grid, in engine units.
pub(super) struct GridFigures {
    pub breakdown: Breakdown,
    /// Speed, cost and hop rate.
    pub values: [f64; 3],
    pub has_converged: bool,
    /// M.
    pub points: usize,
}

pub(super) fn stationary_law(
    network: &Network,
    chain: &GridChain,
    cancellation: &Cancellation,
) -> Result<(GridLaw, GridFigures), Error> {
    let sum = |values: &[f64]| values.iter().sum::<f64>();
    let mut law = GridLaw::first_guess(chain.grid);
    let mut has_converged = false;
    for _ in 0..(MAX_WORK / chain.grid.work).min(MAX_SWEEPS) as usize {
        cancellation.check(chain.grid.work as usize)?;
        let (next, time) = (chain.sweep(&law), sum(&chain.time_shares(&law)));
        let scale = 1.0 / (sum(&next.rides) + sum(next.hops.entries()));
        let blend = |old: &mut [f64], new: &[f64]| {
            let steps = old.iter_mut().zip(new).map(|(old, new)| {
                let step = (1.0 - DAMPING) * (scale * new - *old);
                *old += step;
                step.abs()
            });
            steps.sum::<f64>()
        };
        // Rides, hops and time can differ by many orders of magnitude, so each is judged alone.
        let rides = blend(&mut law.rides, &next.rides) / sum(&law.rides);
        let hops = next.hops.rows().enumerate().map(|(band, new)| blend(&mut law.hops[band], new));
        let hops = hops.sum::<f64>() / sum(law.hops.entries()).max(f64::MIN_POSITIVE);
        let change = rides + hops + (sum(&chain.time_shares(&law)) / time - 1.0).abs();
        has_converged = change < TOLERANCE;
        if has_converged || !change.is_finite() {
            break;
        }
    }
    let figures = figures(network, chain, &law, has_converged);
    Ok((law, figures))
}

fn figures(
    network: &Network,
    chain: &GridChain,
    law: &GridLaw,
    has_converged: bool,
) -> GridFigures {
    let PaperGrid { kinds, lattice, .. } = chain.grid;
    let time_shares = chain.time_shares(law);
    let time: f64 = time_shares.iter().sum();
    let forwards: Vec<f64> = kinds.all.iter().map(|kind| kind.velocity.x).collect();
    let at_points = law.hops.weighted_sum(&vec![1.0 / time; kinds.bands.len()]);
    let hops = || lattice.points.iter().zip(&at_points);
    let riding = dot(&time_shares, &forwards) / time;
    let hopping: f64 = hops().map(|(point, rate)| rate * point.x).sum();
    let cost_rate: f64 = hops().map(|(&point, rate)| rate * network.rule.cost(point)).sum();

    let Causes { carrier_turns, neighbour_turns, entries, relays, .. } = chain.flows(law).causes;
    let rates = [carrier_turns, neighbour_turns, entries, relays].map(|rate| rate / time);
    let [carrier_turns, neighbour_turns, entries, relays] = rates;
    let hops = Causes { carrier_turns, neighbour_turns, entries, relays, beacons: 0.0 };
    let speed = riding + hopping;
    GridFigures {
        breakdown: Breakdown { riding, hopping, hops },
        values: [speed, cost_rate / speed, rates.iter().sum()],
        has_converged,
        points: lattice.points.len(),
    }
}
