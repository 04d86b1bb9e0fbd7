//! The stationary law of a rule with no pull under the basic approximation, in closed form.
//!
//! A turn and a hop alike leave the packet on a random node in a fresh network, where it stays with
//! the chance exp(−m u). So that is the law of the rides, and only their lengths are left to find.

use super::Approximation;
use super::arrivals::{Arrivals, as_carriers};
use super::geometry::Geometry;
use super::kernels::add_scaled;
use super::kinds::Panel;
use super::law::{Hops, Law};
use super::march::keeps;
use crate::Causes;
use crate::model::Network;

/// The panels must cover every rank, since a receiver may be of any kind.
pub(super) fn stationary_law(network: &Network, geometry: &Geometry, panels: &[Panel]) -> Law {
    let (neighbours, turn_rate) = (network.neighbours(), network.turn_rate);
    let (mut law, mut carriers) = (Law::default(), Vec::new());
    let (mut at_rim, mut neighbour_turns) = (vec![0.0; geometry.rim()], 0.0);
    // The chances that a random node keeps the packet and passes it on. Either may be tiny.
    let (mut kept, mut passed) = (0.0, 0.0);
    for (index, panel) in panels.iter().enumerate().rev() {
        let keeps = keeps(network, Approximation::Basic, geometry, panel);
        let arrivals =
            Arrivals::new(network.density, geometry, panel, &keeps, &panels[..index], &carriers);
        let mut time_shares = Vec::with_capacity(panel.kinds.len());
        for (index, (kind, entry_rate)) in panel.kinds.iter().zip(&arrivals.rates).enumerate() {
            let rank = panel.rank_of(index);
            let starts = kind.weight * (-neighbours * rank).exp();
            let upsets = turn_rate * neighbours * rank * (1.0 - rank);
            let time_share = starts / (turn_rate + upsets + entry_rate);
            kept += starts;
            passed -= kind.weight * (-neighbours * rank).exp_m1();
            neighbour_turns += time_share * upsets;
            time_shares.push(time_share);
        }
        let mut sent = arrivals.sent_by_worse().clone();
        arrivals.send(&time_shares, &mut sent);
        (0..panel.ranks.len()).for_each(|rank| add_scaled(&mut at_rim, 1.0, sent.hops(rank)));
        law.entry_rates.extend(arrivals.rates.iter().rev());
        carriers.extend(as_carriers(&panel.distinct, panel.pooled(&time_shares)));
        law.carriers.extend(as_carriers(&panel.kinds, time_shares).rev());
    }
    let (carrier_turns, entries) = (turn_rate * law.time() * passed, at_rim.iter().sum::<f64>());
    let relays = (carrier_turns + neighbour_turns + entries) * passed / kept;
    let inside = carrier_turns + neighbour_turns + relays;
    let rates: Vec<f64> =
        geometry.area_shares.iter().map(|share| share * inside).chain(at_rim).collect();
    let to_share = |share: f64| Hops {
        rates: rates.iter().map(|rate| rate * share).collect(),
        causes: Causes {
            carrier_turns: carrier_turns * share,
            neighbour_turns: neighbour_turns * share,
            entries: entries * share,
            relays: relays * share,
        },
    };
    let shares = panels.iter().flat_map(|panel| (0..panel.ranks.len()).map(|i| panel.weight_at(i)));
    law.hops = shares.rev().map(to_share).collect();
    law
}
