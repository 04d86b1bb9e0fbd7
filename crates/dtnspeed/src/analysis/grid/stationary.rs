//! The stationary law of the chain on the grid, by damped power iteration.
//!
//! Every term is positive, so even the tiny share of rides in a dense network keeps its digits,
//! which a Krylov method would lose.

use super::chain::{Chain, Law};
use super::layout::Layout;
use crate::analysis::kernels::dot;
use crate::analysis::matrix::Matrix;
use crate::model::Network;
use crate::{Breakdown, Causes};

/// The change in one sweep at which the law has settled, far below any grid's own error.
const TOLERANCE: f64 = 1e-6;
/// The share of the old law in the new one. It stops a nearly periodic chain from swinging.
const DAMPING: f64 = 0.1;
const MAX_SWEEPS: f64 = 3000.0;
/// Steps of the innermost loops, in all sweeps together.
const MAX_WORK: f64 = 3e10;

/// The figures of one grid, in engine units.
pub(super) struct Figures {
    pub breakdown: Breakdown,
    /// Speed, cost and hop rate.
    pub values: [f64; 3],
    pub has_settled: bool,
    /// M.
    pub points: usize,
}

/// Rides on a fair sample of the nodes, and no hops.
pub(super) fn first_guess(layout: &Layout) -> Law {
    Law {
        rides: layout.kinds.all.iter().map(|kind| kind.weight).collect(),
        hops: Matrix::zeros(layout.kinds.bands.len(), layout.lattice.points.len()),
    }
}

pub(super) fn settle(network: &Network, chain: &Chain) -> (Law, Figures) {
    let sum = |values: &[f64]| values.iter().sum::<f64>();
    let mut law = first_guess(chain.layout);
    let mut has_settled = false;
    for _ in 0..(MAX_WORK / chain.layout.work).min(MAX_SWEEPS) as usize {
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
        has_settled = change < TOLERANCE;
        if has_settled || !change.is_finite() {
            break;
        }
    }
    let figures = figures(network, chain, &law, has_settled);
    (law, figures)
}

fn figures(network: &Network, chain: &Chain, law: &Law, has_settled: bool) -> Figures {
    let Layout { kinds, lattice, .. } = chain.layout;
    let time_shares = chain.time_shares(law);
    let time: f64 = time_shares.iter().sum();
    let forwards: Vec<f64> = kinds.all.iter().map(|kind| kind.velocity.x).collect();
    let at_points = law.hops.weighted_sum(&vec![1.0 / time; kinds.bands.len()]);
    let hops = || lattice.points.iter().zip(&at_points);
    let riding = dot(&time_shares, &forwards) / time;
    let hopping: f64 = hops().map(|(point, rate)| rate * point.x).sum();
    let spending: f64 = hops().map(|(&point, rate)| rate * network.cost(point)).sum();

    let Causes { carrier_turns, neighbour_turns, entries, relays } = chain.flows(law).causes;
    let rates = [carrier_turns, neighbour_turns, entries, relays].map(|rate| rate / time);
    let [carrier_turns, neighbour_turns, entries, relays] = rates;
    let hops = Causes { carrier_turns, neighbour_turns, entries, relays };
    let speed = riding + hopping;
    Figures {
        breakdown: Breakdown { riding, hopping, hops },
        values: [speed, spending / speed, rates.iter().sum()],
        has_settled,
        points: lattice.points.len(),
    }
}
