//! Spells out the law of a rule with no pull kind by kind, for [`Details`].

use super::Approximation;
use super::arrivals::{Carrier, as_carriers, entering_as};
use super::details::{Details, Landing, Ride};
use super::geometry::Layout;
use super::kinds::Panel;
use super::law::{Hops, Law};
use super::march::keeps;
use super::matrix::Matrix;
use crate::model::Network;

/// A panel with its part of the law, in the panel's own order.
struct Solved<'a> {
    panel: &'a Panel,
    hops: Vec<&'a Hops>,
    keeps: Matrix,
    time_shares: Vec<f64>,
    /// The number of distinct kinds in worse panels.
    passed: usize,
}

/// The law must be on the whole layout.
pub(super) fn details(
    network: &Network,
    approximation: Approximation,
    layout: &Layout,
    panels: &[Panel],
    law: &Law,
) -> Details {
    let geometry = &layout.whole;
    // The law runs from the worst rank to the best, and the panels the other way.
    let (mut carriers, mut hops) = (law.carriers.iter().zip(&law.entry_rates), law.hops.iter());
    let (mut rides, mut homes, mut solved, mut worse) = (vec![], vec![], vec![], vec![]);
    for panel in panels.iter().rev() {
        let mut time_shares = vec![0.0; panel.kinds.len()];
        for ((index, kind), (carrier, &entry_rate)) in
            panel.kinds.iter().enumerate().rev().zip(&mut carriers)
        {
            let [a, b, c] = turn_rates(network, approximation, panel.rank_of(index));
            let Carrier { time_share, velocity } = *carrier;
            let (heading, speed, weight) = (kind.heading, velocity.length(), kind.weight);
            rides.push(Ride { heading, speed, weight, time_share, rates: [a, b, c, entry_rate] });
            homes.push((solved.len(), index));
            time_shares[index] = time_share;
        }
        let mut hops: Vec<_> = hops.by_ref().take(panel.ranks.len()).collect();
        hops.reverse();
        let (keeps, passed) = (keeps(network, approximation, geometry, panel), worse.len());
        worse.extend(as_carriers(&panel.distinct, panel.pooled(&time_shares)));
        solved.push(Solved { panel, hops, keeps, time_shares, passed });
    }
    Details::new(network, &rides, &layout.sites(), |ride| {
        let (panel, kind) = homes[ride];
        let Solved { panel, hops, keeps, time_shares, passed } = &solved[panel];
        let rank = kind / panel.breadth();
        let share = panel.kinds[kind].weight / panel.weight_at(rank);
        let mut rates: Vec<f64> = hops[rank].rates.iter().map(|rate| rate * share).collect();
        // Only nodes that enter the region are chosen by their velocity, not by their rank alone.
        if approximation != Approximation::Basic {
            let worse = &worse[..*passed];
            rates.truncate(geometry.interior());
            rates.extend(entering_as(kind, network.density, geometry, panel, time_shares, worse));
        }
        rates.into_iter().zip(&keeps[rank]).map(|(rate, &keeps)| Landing { rate, keeps }).collect()
    })
}

/// r_A, r_B and r_C for a carrier of this rank.
fn turn_rates(network: &Network, approximation: Approximation, rank: f64) -> [f64; 3] {
    let neighbours = network.neighbours();
    // After a turn, only the nodes that are not ruled out can take the packet.
    let rivals = if approximation == Approximation::SecondOrder { 1.0 - rank } else { 1.0 };
    let passes = (rivals + (-neighbours * rivals).exp_m1() / neighbours).max(0.0);
    [1.0 - passes, passes, neighbours * rank * (1.0 - rank)].map(|share| share * network.turn_rate)
}
