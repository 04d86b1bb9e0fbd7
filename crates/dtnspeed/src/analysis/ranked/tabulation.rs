//! Expands the law of a ranked rule from ranks to single kinds, for the tables of [`Details`].

use super::arrivals::{CarrierShare, as_carriers, entering_as};
use super::geometry::PolarQuadrature;
use super::keep_chances::keep_chances;
use super::kinds::RankPanel;
use super::law::{RankHops, RankedLaw};
use crate::analysis::options::Approximation;
use crate::analysis::shared::details::{CarrierKind, Details, SiteHops};
use crate::model::Network;
use crate::numerics::matrix::Matrix;

/// A panel with its part of the law, in the panel's own order.
struct SolvedPanel<'a> {
    panel: &'a RankPanel,
    hops: Vec<&'a RankHops>,
    keep_chances: Matrix,
    time_shares: Vec<f64>,
    /// The number of distinct kinds in worse panels.
    worse_kinds: usize,
}

/// The law must be on the whole geometry, not the folded one.
pub(super) fn details(
    network: &Network,
    approximation: Approximation,
    quadrature: &PolarQuadrature,
    panels: &[RankPanel],
    law: &RankedLaw,
) -> Details {
    let geometry = &quadrature.whole;
    // The law runs from the worst rank to the best, and the panels the other way.
    let (mut carriers, mut hops) = (law.carriers.iter().zip(&law.entry_rates), law.hops.iter());
    let (mut kinds, mut locations, mut solved, mut worse) = (vec![], vec![], vec![], vec![]);
    for (at, panel) in panels.iter().enumerate().rev() {
        let mut time_shares = vec![0.0; panel.kinds.len()];
        for ((index, kind), (carrier, &entry_rate)) in
            panel.kinds.iter().enumerate().rev().zip(&mut carriers)
        {
            let [a, b, c] = match network.turn_rates {
                None => turn_rates(network, approximation, panel.rank_of(index)),
                Some(_) => varying_turn_rates(network, &panels[at..], index),
            };
            let CarrierShare { time_share, velocity } = *carrier;
            let (heading, speed, weight) = (kind.heading, velocity.length(), kind.weight);
            kinds.push(CarrierKind {
                heading,
                speed,
                weight,
                time_share,
                rates: [a, b, c, entry_rate],
            });
            locations.push((solved.len(), index));
            time_shares[index] = time_share;
        }
        let mut hops: Vec<_> = hops.by_ref().take(panel.ranks.len()).collect();
        hops.reverse();
        let (keep_chances, worse_kinds) =
            (keep_chances(network, approximation, geometry, panel), worse.len());
        worse.extend(as_carriers(&panel.distinct, panel.pooled(&time_shares)));
        solved.push(SolvedPanel { panel, hops, keep_chances, time_shares, worse_kinds });
    }
    Details::new(network, &kinds, &quadrature.sites(), |index| {
        let (panel, kind) = locations[index];
        let SolvedPanel { panel, hops, keep_chances, time_shares, worse_kinds } = &solved[panel];
        let rank = kind / panel.kinds_per_rank();
        let share = panel.kinds[kind].weight / panel.weight_at(rank);
        let mut rates: Vec<f64> = hops[rank].rates.iter().map(|rate| rate * share).collect();
        let extra = panel.kinds[kind].relative_rate / panel.relative_rate_at(rank) - 1.0;
        let extra = extra * share * hops[rank].causes.neighbour_turns;
        rates.iter_mut().zip(&geometry.area_shares).for_each(|(rate, area)| *rate += extra * area);
        // Only nodes that enter the region are chosen by their velocity, not by their rank alone.
        if approximation != Approximation::Basic {
            let worse = &worse[..*worse_kinds];
            rates.truncate(geometry.interior());
            rates.extend(entering_as(kind, network.density, geometry, panel, time_shares, worse));
        }
        rates
            .into_iter()
            .zip(&keep_chances[rank])
            .map(|(rate, &keep_chance)| SiteHops { rate, keep_chance })
            .collect()
    })
}

/// r_A, r_B and r_C for a carrier of this rank.
fn turn_rates(network: &Network, approximation: Approximation, rank: f64) -> [f64; 3] {
    let neighbours = network.neighbours();
    // The share of the nodes that can take the packet after a turn. With memory, better ones cannot
    // be there.
    let candidates = if approximation == Approximation::SecondOrder { 1.0 - rank } else { 1.0 };
    let passes = (candidates + (-neighbours * candidates).exp_m1() / neighbours).max(0.0);
    [1.0 - passes, passes, neighbours * rank * (1.0 - rank)].map(|share| share * network.turn_rate)
}

/// The same for a kind of the first of these panels, if the turn rate varies. A turn passes the packet
/// on if it leads to a rank below the best neighbour's.
fn varying_turn_rates(network: &Network, panels: &[RankPanel], kind: usize) -> [f64; 3] {
    let (own, neighbours) = (&panels[0], network.neighbours());
    let (rank, mut passes) = (kind / own.kinds_per_rank(), 0.0);
    for (at, panel) in panels.iter().enumerate() {
        for (other, below) in panel.ranks.iter().enumerate() {
            let share = if at == 0 { own.worse_shares[rank][other] } else { 1.0 };
            let is_best = neighbours * (-neighbours * (below - own.ranks[rank])).exp();
            passes += share * panel.weight_at(other) * is_best * (1.0 - panel.turn_ranks[other]);
        }
    }
    let (rate, better) = (own.kinds[kind].relative_rate, own.turn_ranks[rank]);
    let passes = f64::clamp(passes, 0.0, 1.0);
    [rate * (1.0 - passes), rate * passes, neighbours * better * (1.0 - better)]
        .map(|share| share * network.turn_rate)
}
