//! The stationary law of a rule with no pull, in one pass from the worst rank to the best.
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

use std::iter::{repeat, repeat_n};

use super::Approximation;
use super::arrivals::{Arrivals, Sent, as_carriers};
use super::geometry::Geometry;
use super::kinds::Panel;
use super::krylov::fixed_point;
use super::law::{Hops, Law};
use super::matrix::{Matrix, add_scaled, dot};
use crate::Causes;
use crate::model::Network;

/// `tolerance` bounds the relative residual of each panel's equations. The basic approximation
/// needs no march, and is not covered.
pub(super) fn stationary_law(
    network: &Network,
    approximation: Approximation,
    geometry: &Geometry,
    panels: &[Panel],
    tolerance: f64,
) -> Law {
    let mut law = Law::default();
    let mut carriers = Vec::new();
    let mut worse =
        Worse { exposure: 1.0, time: 0.0, threatened: 0.0, hops: vec![0.0; geometry.positions()] };
    for (index, panel) in panels.iter().enumerate().rev() {
        let keeps = keeps(network, approximation, geometry, panel);
        let arrivals =
            Arrivals::new(network.density, geometry, panel, &keeps, &panels[..index], &carriers);
        let balance =
            Balance::new(network, approximation, geometry, panel, &worse, keeps, arrivals);
        let unknowns = panel.kinds.len() + panel.ranks.len() * geometry.interior();
        let found = fixed_point(unknowns, tolerance, |guess| balance.improved(guess));
        let (time_shares, hops) = balance.solution(&found.point);
        law.entry_rates.extend(balance.arrivals.rates.iter().rev());
        worse = balance.passed(&time_shares, &hops);
        law.residual = law.residual.max(found.residual);
        law.hops.extend(hops.into_iter().rev());
        carriers.extend(as_carriers(&panel.distinct, panel.pooled(&time_shares, repeat(1.0))));
        law.carriers.extend(as_carriers(&panel.kinds, time_shares).rev());
    }
    law
}

/// The time that [`stationary_law`] takes, in units of about 10 ns: one pair of kinds.
pub(super) fn work(geometry: &Geometry, panels: &[Panel]) -> usize {
    let (mut work, mut worse) = (0, 0);
    for panel in panels.iter().rev() {
        let (kinds, ranks) = (panel.kinds.len(), panel.ranks.len());
        let tables = ranks * geometry.entries.sector_count() * geometry.rim() / 8;
        let relays = (ranks + 2) * geometry.positions().pow(2) / 4;
        work += kinds * (worse + panel.distinct.len() * geometry.rim() / 8) + tables + relays;
        worse += panel.distinct.len();
    }
    work
}

/// P_E, the chance that a receiver keeps the packet, for each rank of a panel and each position.
pub(super) fn keeps(
    network: &Network,
    approximation: Approximation,
    geometry: &Geometry,
    panel: &Panel,
) -> Matrix {
    let mut keeps = Matrix::zeros(0, geometry.positions());
    for rank in &panel.ranks {
        let better = network.neighbours() * rank;
        if approximation == Approximation::SecondOrder {
            keeps.push_row(geometry.fresh_totals.iter().map(|fresh| (-better * fresh).exp()));
        } else {
            keeps.push_row(repeat_n((-better).exp(), geometry.positions()));
        }
    }
    keeps
}

/// The exposure at some rank, and integrals over all worse ranks.
struct Worse {
    exposure: f64,
    /// ∫ p.
    time: f64,
    /// ∫ p (1 − u): each carrier counts with the share of neighbours that can turn and beat it.
    threatened: f64,
    /// ∫ W, for each position.
    hops: Vec<f64>,
}

/// The balance equations of one panel. The unknowns are the rate at which the packet leaves each
/// kind and then the hops to each rank and interior position, scaled to be of like size.
struct Balance<'a> {
    geometry: &'a Geometry,
    panel: &'a Panel,
    /// At the worse end of the panel.
    worse: &'a Worse,
    /// Whether the nodes that were in view a moment ago are known to be worse.
    remembers: bool,
    neighbours: f64,
    turn_rate: f64,
    keeps: Matrix,
    arrivals: Arrivals<'a>,
    /// For each kind, the mean length of a buffering stage, in times between turns.
    stays: Vec<f64>,
    /// For each rank, exp(m (u₁ − u)), where u₁ is the worse end.
    growth: Vec<f64>,
    hop_unit: f64,
}

/// What a guess at the unknowns implies.
struct Flows {
    /// For each rank, the hops to it.
    hops: Vec<Hops>,
    /// For each rank, the rate of family A into it, per unit of its weight.
    kept_turns: Vec<f64>,
    /// For each rank, family D.
    at_rim: Vec<Sent>,
}

impl<'a> Balance<'a> {
    fn new(
        network: &Network,
        approximation: Approximation,
        geometry: &'a Geometry,
        panel: &'a Panel,
        worse: &'a Worse,
        keeps: Matrix,
        arrivals: Arrivals<'a>,
    ) -> Self {
        let (neighbours, turn_rate) = (network.neighbours(), network.turn_rate);
        let stay = |(kind, entry_rate): (usize, &f64)| {
            let rank = panel.rank_of(kind);
            1.0 / (1.0 + neighbours * rank * (1.0 - rank) + entry_rate / turn_rate)
        };
        let stays = arrivals.rates.iter().enumerate().map(stay).collect();
        let growth = panel.ranks.iter().map(|u| (neighbours * (panel.ends[1] - u)).exp()).collect();
        let relays = (neighbours * network.density / turn_rate).min(1.0);
        let hop_unit =
            turn_rate * (neighbours.min(1.0) + relays) / (geometry.interior() as f64).sqrt();
        Self {
            geometry,
            panel,
            worse,
            remembers: approximation == Approximation::SecondOrder,
            neighbours,
            turn_rate,
            keeps,
            arrivals,
            stays,
            growth,
            hop_unit,
        }
    }

    fn time_shares(&self, unknowns: &[f64]) -> Vec<f64> {
        unknowns.iter().zip(&self.stays).map(|(leaving, stay)| leaving * stay).collect()
    }

    /// The integrals at a rank of the panel, given the share of each of its ranks that is worse
    /// and the growth of the exposure so far.
    fn worse_than<'h>(
        &self,
        shares: &[f64],
        growth: f64,
        time_shares: &[f64],
        hops: impl Iterator<Item = &'h [f64]>,
    ) -> Worse {
        let mut worse = Worse { hops: self.worse.hops.clone(), ..*self.worse };
        let by_rank = time_shares.chunks_exact(self.panel.breadth()).zip(hops).zip(shares);
        for (rank, ((time_shares, hops), &share)) in by_rank.enumerate() {
            let time = share * time_shares.iter().sum::<f64>();
            if self.remembers {
                worse.exposure -= time / self.growth[rank];
            }
            worse.time += time;
            worse.threatened += time * (1.0 - self.panel.ranks[rank]);
            add_scaled(&mut worse.hops, share, hops);
        }
        worse.exposure *= growth;
        worse
    }

    fn flows(&self, unknowns: &[f64]) -> Flows {
        let (panel, geometry) = (self.panel, self.geometry);
        let time_shares = self.time_shares(unknowns);
        let at_rim = self.arrivals.sent(&time_shares);
        let rims = || at_rim.iter().map(Sent::hops);
        let mut guessed = Matrix::zeros(0, geometry.positions());
        for (inside, rim) in unknowns[panel.kinds.len()..].chunks(geometry.interior()).zip(rims()) {
            guessed.push_row(inside.iter().map(|x| x * self.hop_unit).chain(rim.iter().copied()));
        }
        let worse: Vec<Worse> = (panel.worse_shares.iter().zip(&self.growth))
            .map(|(shares, &growth)| self.worse_than(shares, growth, &time_shares, guessed.rows()))
            .collect();
        // A receiver relays to the best node in G(r), which has rank u if no better one is there.
        let mut unbeaten = Matrix::zeros(0, geometry.positions());
        for (worse, keeps) in worse.iter().zip(self.keeps.rows()) {
            unbeaten.push_row(worse.hops.iter().zip(keeps).map(|(hops, keep)| hops * keep));
        }
        let (relayed, relays) = self.spread_over_fresh(&unbeaten);
        let hops = (worse.iter().zip(rims()).enumerate()).map(|(rank, (worse, rim))| {
            let nodes = self.neighbours * panel.weight_at(rank);
            let causes = Causes {
                carrier_turns: self.turn_rate * nodes * (1.0 - panel.ranks[rank]) * worse.exposure,
                neighbour_turns: self.turn_rate * nodes * worse.threatened,
                entries: rim.iter().sum(),
                relays: nodes * relays[rank],
            };
            let turns = causes.carrier_turns + causes.neighbour_turns;
            let inside = (geometry.area_shares.iter().zip(&relayed[rank]))
                .map(|(share, relayed)| turns * share + nodes * relayed);
            Hops { rates: inside.chain(rim.iter().copied()).collect(), causes }
        });
        let kept_turns = worse.iter().map(|worse| {
            self.turn_rate
                * if self.remembers { worse.time + worse.exposure } else { worse.exposure }
        });
        Flows { hops: hops.collect(), kept_turns: kept_turns.collect(), at_rim }
    }

    /// Spreads each row of receivers over the parts of their regions that are drawn afresh. Also
    /// gives the sum of each new row.
    fn spread_over_fresh(&self, receivers: &Matrix) -> (Matrix, Vec<f64>) {
        let Geometry { fresh_shares, fresh_totals, area_shares, .. } = self.geometry;
        if self.remembers {
            let totals = receivers.rows().map(|row| dot(row, fresh_totals)).collect();
            return (fresh_shares.premultiplied(receivers.entries()), totals);
        }
        let totals: Vec<f64> = receivers.rows().map(|row| row.iter().sum()).collect();
        let mut spread = Matrix::zeros(0, area_shares.len());
        for total in &totals {
            spread.push_row(area_shares.iter().map(|share| share * total));
        }
        (spread, totals)
    }

    /// One step of the plain iteration, whose fixed point is the solution.
    fn improved(&self, unknowns: &[f64]) -> Vec<f64> {
        let Flows { hops, kept_turns, at_rim } = self.flows(unknowns);
        let inside = ..self.geometry.interior();
        let mut improved = Vec::with_capacity(unknowns.len());
        for (rank, from_rim) in at_rim.iter().map(Sent::stays).enumerate() {
            let kept_hops = dot(&hops[rank].rates[inside], &self.keeps[rank][inside]);
            let per_weight = kept_turns[rank] + kept_hops / self.panel.weight_at(rank);
            improved
                .extend((self.panel.kinds_at(rank).iter().zip(from_rim)).map(
                    |(kind, from_rim)| (kind.weight * per_weight + from_rim) / self.turn_rate,
                ));
        }
        let per_unit = 1.0 / self.hop_unit;
        for hops in &hops {
            improved.extend(hops.rates[inside].iter().map(|rate| rate * per_unit));
        }
        improved
    }

    /// The time share of each kind and the hops to each rank.
    fn solution(&self, unknowns: &[f64]) -> (Vec<f64>, Vec<Hops>) {
        (self.time_shares(unknowns), self.flows(unknowns).hops)
    }

    /// The integrals at the better end of the panel.
    fn passed(&self, time_shares: &[f64], hops: &[Hops]) -> Worse {
        let growth = (self.neighbours * (self.panel.ends[1] - self.panel.ends[0])).exp();
        let whole = vec![1.0; hops.len()];
        self.worse_than(&whole, growth, time_shares, hops.iter().map(|hops| &hops.rates[..]))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Scenario;
    use crate::analysis::{Geometries, kinds};

    /// Runs a check on a scenario that is symmetric in nothing, at a middling resolution.
    fn with_lopsided_scenario(check: impl Fn(&Network, &Geometry, &[Panel])) {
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
        let geometries = Geometries::new(&network.region);
        check(network, geometries.level(1).unwrap(), &kinds::panels(network, 2).unwrap());
    }

    #[test]
    fn receiver_keeps_the_packet_or_relays_it() {
        // P_E + ∫g = 1, for a receiver at the worse end of each panel and at every position.
        with_lopsided_scenario(|network, geometry, panels| {
            let mut relayed = vec![0.0; geometry.positions()];
            for panel in panels {
                for (rank, keeps) in
                    keeps(network, Approximation::SecondOrder, geometry, panel).rows().enumerate()
                {
                    let nodes = network.neighbours() * panel.weight_at(rank);
                    for (position, fresh) in geometry.fresh_shares.rows().enumerate() {
                        relayed[position] += nodes * keeps[position] * fresh.iter().sum::<f64>();
                    }
                }
                for (relayed, fresh) in relayed.iter().zip(&geometry.fresh_totals) {
                    let kept = (-network.neighbours() * panel.ends[1] * fresh).exp();
                    assert!((kept + relayed - 1.0).abs() < 1e-7);
                }
            }
        });
    }

    #[test]
    fn every_turn_of_the_carrier_keeps_or_passes_the_packet() {
        // r_A + r_B = r0, with r_A from its closed form and r_B as the march found it.
        with_lopsided_scenario(|network, geometry, panels| {
            let law = stationary_law(network, Approximation::SecondOrder, geometry, panels, 1e-10);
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
