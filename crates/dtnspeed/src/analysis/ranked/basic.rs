//! The stationary law of a ranked rule under the basic approximation, in closed form.
//!
//! A turn and a hop alike leave the packet on a random node among redrawn neighbours, and a node of
//! rank u keeps it with the chance exp(−m u). Rides start on each kind in that proportion, so
//!
//! ```text
//! p(u) ∝ exp(−m u) / (r0 + r_C + r_D),      with  r_C = r0 m u (1 − u).
//! ```
//!
//! Only r_D needs a quadrature.

use super::arrivals::{Arrivals, as_carriers};
use super::geometry::Geometry;
use super::keep_chances::keep_chances;
use super::kinds::RankPanel;
use super::law::{RankHops, RankedLaw};
use super::march::steps;
use crate::analysis::options::Approximation;
use crate::cancellation::Cancellation;
use crate::model::Network;
use crate::numerics::kernels::add_scaled;
use crate::{Causes, Error};

/// The panels must cover every rank, since a receiver may be of any kind.
pub(super) fn stationary_law(
    network: &Network,
    geometry: &Geometry,
    panels: &[RankPanel],
    cancellation: &Cancellation,
) -> Result<RankedLaw, Error> {
    let (neighbours, turn_rate) = (network.neighbours(), network.turn_rate);
    let (mut law, mut carriers) = (RankedLaw::default(), Vec::new());
    let (mut at_boundary, mut neighbour_turns) = (vec![0.0; geometry.boundary()], 0.0);
    // The chances that a random node keeps the packet and passes it on. Either may be tiny.
    let (mut kept, mut passed) = (0.0, 0.0);
    for (index, panel) in panels.iter().enumerate().rev() {
        cancellation.check(steps(geometry, panel, carriers.len()))?;
        let keep_chances = keep_chances(network, Approximation::Basic, geometry, panel);
        let arrivals = Arrivals::new(
            network.density,
            geometry,
            panel,
            &keep_chances,
            &panels[..index],
            &carriers,
        );
        let mut time_shares = Vec::with_capacity(panel.kinds.len());
        for (index, (kind, entry_rate)) in panel.kinds.iter().zip(&arrivals.rates).enumerate() {
            let rank = panel.rank_of(index);
            let starts = kind.weight * (-neighbours * rank).exp();
            let neighbour_rate = turn_rate * neighbours * rank * (1.0 - rank);
            let time_share = starts / (turn_rate + neighbour_rate + entry_rate);
            kept += starts;
            passed -= kind.weight * (-neighbours * rank).exp_m1();
            neighbour_turns += time_share * neighbour_rate;
            time_shares.push(time_share);
        }
        let mut inflow = arrivals.inflow_from_worse().clone();
        arrivals.set_inflow(&time_shares, &mut inflow);
        (0..panel.ranks.len())
            .for_each(|rank| add_scaled(&mut at_boundary, 1.0, inflow.hops(rank)));
        law.entry_rates.extend(arrivals.rates.iter().rev());
        carriers.extend(as_carriers(&panel.distinct, panel.pooled(&time_shares)));
        law.carriers.extend(as_carriers(&panel.kinds, time_shares).rev());
    }
    let (carrier_turns, entries) =
        (turn_rate * law.time() * passed, at_boundary.iter().sum::<f64>());
    let relays = (carrier_turns + neighbour_turns + entries) * passed / kept;
    let inside = carrier_turns + neighbour_turns + relays;
    let rates: Vec<f64> =
        geometry.area_shares.iter().map(|share| share * inside).chain(at_boundary).collect();
    let to_share = |share: f64| RankHops {
        rates: rates.iter().map(|rate| rate * share).collect(),
        causes: Causes {
            carrier_turns: carrier_turns * share,
            neighbour_turns: neighbour_turns * share,
            entries: entries * share,
            relays: relays * share,
            beacons: 0.0,
        },
    };
    let shares = panels.iter().flat_map(|panel| (0..panel.ranks.len()).map(|i| panel.weight_at(i)));
    law.hops = shares.rev().map(to_share).collect();
    Ok(law)
}
