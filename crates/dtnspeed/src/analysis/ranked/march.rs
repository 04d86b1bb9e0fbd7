//! The stationary law of a ranked rule, in one pass from the worst rank to the best.
//!
//! Only a turn of the carrier makes the packet's rank u worse, and all that such turns bring to
//! rank u depends on one number, the *exposure*
//!
//! ```text
//! e(u) = ∫ p(u') exp(−m (u − u')) du'  over u' < u,      so that  e' = p − m e.
//! ```
//!
//! Every other term at u looks only at worse ranks. The law's scale is free, so e may be set to one
//! at the worst rank, and the balance equations become an initial-value problem. It is solved by
//! Gauss collocation, a panel at a time, in the direction in which the wanted solution grows.
//!
//! Under the first-order approximation a turn forgets the rank that it left, and e' = −m e.

use super::arrivals::{Arrivals, as_carriers};
use super::balance::{PanelBalance, WorseRanks};
use super::geometry::Geometry;
use super::keep_chances::keep_chances;
use super::kinds::RankPanel;
use super::law::RankedLaw;
use crate::Error;
use crate::analysis::options::Approximation;
use crate::cancellation::Cancellation;
use crate::model::Network;

/// `tolerance` bounds the relative residual of each panel's equations. The basic approximation
/// needs no march, and is not covered.
pub(super) fn stationary_law(
    network: &Network,
    approximation: Approximation,
    geometry: &Geometry,
    panels: &[RankPanel],
    tolerance: f64,
    cancellation: &Cancellation,
) -> Result<RankedLaw, Error> {
    let mut law = RankedLaw::default();
    let mut carriers = Vec::new();
    let mut worse = WorseRanks::at_worst_rank(geometry);
    for (index, panel) in panels.iter().enumerate().rev() {
        cancellation.check(steps(geometry, panel, carriers.len()))?;
        let keep_chances = keep_chances(network, approximation, geometry, panel);
        let arrivals = Arrivals::new(
            network.density,
            geometry,
            panel,
            &keep_chances,
            &panels[..index],
            &carriers,
        );
        let balance = PanelBalance::new(
            network,
            approximation,
            geometry,
            panel,
            &worse,
            &keep_chances,
            &arrivals,
        );
        let solution = balance.solve(tolerance);
        worse = solution.worse;
        law.residual = law.residual.max(solution.residual);
        law.entry_rates.extend(arrivals.rates.iter().rev());
        law.hops.extend(solution.hops.into_iter().rev());
        carriers.extend(as_carriers(&panel.distinct, panel.pooled(&solution.time_shares)));
        law.carriers.extend(as_carriers(&panel.kinds, solution.time_shares).rev());
    }
    Ok(law)
}

/// The time that [`stationary_law`] takes, in units of one pair of kinds: 10 ns or less.
pub(super) fn work(geometry: &Geometry, panels: &[RankPanel]) -> usize {
    let (mut work, mut worse) = (0, 0);
    for panel in panels.iter().rev() {
        work += panel_work(geometry, panel, worse);
        worse += panel.distinct.len();
    }
    work
}

/// The work of one panel, which has so many `worse` kinds below it.
fn panel_work(geometry: &Geometry, panel: &RankPanel, worse: usize) -> usize {
    let (kinds, ranks) = (panel.kinds.len(), panel.ranks.len());
    let tables = ranks * geometry.entries.sector_count() * geometry.boundary() / 8;
    let relays = (ranks + 2) * geometry.positions().pow(2) / 4;
    kinds * (worse + panel.distinct.len() * geometry.boundary() / 8) + tables + relays
}

/// The same in the steps that a [`Cancellation`] counts.
pub(super) fn steps(geometry: &Geometry, panel: &RankPanel, worse: usize) -> usize {
    panel_work(geometry, panel, worse).saturating_mul(10)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Scenario;
    use crate::analysis::ranked::{Geometries, kinds};

    /// Runs a check on a scenario that is symmetric in nothing, at a middling resolution.
    fn with_lopsided_scenario(check: impl Fn(&Network, &Geometry, &[RankPanel])) {
        let scenario = Scenario::default().with([
            "density=3",
            "turn_rate=0.7",
            "speed={values=[0, 1, 2], weights=[1, 2, 1]}",
            "kind=histogram",
            "weights=[1, 0, 3]",
            "shape=polygon",
            "vertices=[[0, 0], [2, -0.3], [1.5, 0.8], [0.2, 1]]",
            "merit=v*cos(theta - 0.3)",
        ]);
        let scenario = scenario.unwrap();
        let network = scenario.network();
        let geometries = Geometries::new(&network.rule.region);
        check(network, &geometries.level(1).unwrap().whole, &kinds::panels(network, 2).unwrap());
    }

    #[test]
    fn receiver_keeps_the_packet_or_relays_it() {
        // P_E + ∫g = 1, for a receiver at the worse end of each panel and at every position.
        with_lopsided_scenario(|network, geometry, panels| {
            let mut relayed = vec![0.0; geometry.positions()];
            for panel in panels {
                for (rank, keep_chances) in
                    keep_chances(network, Approximation::SecondOrder, geometry, panel)
                        .rows()
                        .enumerate()
                {
                    let nodes = network.neighbours() * panel.weight_at(rank);
                    for (position, unseen) in geometry.unseen_shares.rows().enumerate() {
                        relayed[position] +=
                            nodes * keep_chances[position] * unseen.iter().sum::<f64>();
                    }
                }
                for (relayed, unseen) in relayed.iter().zip(&geometry.unseen_totals) {
                    let kept = (-network.neighbours() * panel.ends[1] * unseen).exp();
                    assert!((kept + relayed - 1.0).abs() < 1e-7);
                }
            }
        });
    }

    #[test]
    fn every_turn_of_the_carrier_keeps_or_passes_the_packet() {
        // r_A + r_B = r0, with r_A from its closed form and r_B as the march found it.
        with_lopsided_scenario(|network, geometry, panels| {
            let never = Cancellation::new(&|| std::ops::ControlFlow::Continue(()));
            let law = stationary_law(
                network,
                Approximation::SecondOrder,
                geometry,
                panels,
                1e-10,
                &never,
            )
            .unwrap();
            let m = network.neighbours();
            let ranks = panels
                .iter()
                .rev()
                .flat_map(|panel| (0..panel.kinds.len()).rev().map(|kind| panel.rank_of(kind)));
            let kept: f64 = (ranks.zip(&law.carriers))
                .map(|(u, carrier)| carrier.time_share * (u - (-m * (1.0 - u)).exp_m1() / m))
                .sum();
            let passed: f64 = law.hops.iter().map(|hops| hops.causes.carrier_turns).sum();
            // The march does not impose this, so it holds only as well as the law is resolved.
            assert!(((kept + passed / network.turn_rate) / law.time() - 1.0).abs() < 1e-5);
        });
    }
}
