//! One stage of the chain at one resolution.

use std::cell::Cell;

use super::Grid;
use super::contest::{Relays, Turns};
use super::crowd::{Kind, Tier};
use super::flows::Flows;
use super::passes::Passes;
use crate::Approximation;
use crate::analysis::kernels::{add_scaled, dot};
use crate::analysis::matrix::Matrix;

/// Time shares and rates have one arbitrary factor in common.
pub(super) struct Law {
    /// p, for each kind.
    pub rides: Vec<f64>,
    /// W, in a row of sites for each tier.
    pub hops: Vec<f64>,
}

pub(super) struct Chain<'a> {
    pub grid: &'a Grid<'a>,
    pub approximation: Approximation,
    pub relays: Relays,
    pub flows: Flows,
    pub passes: Passes,
    turns: Turns,
    /// Family C. A row for each tier of carrier, as laid out by [`set_promotions`].
    promotions: Matrix,
    /// r_C, for each tier.
    pub promotion_rates: Vec<f64>,
    /// The stages so far, as a measure of work.
    pub stages: Cell<usize>,
}

impl<'a> Chain<'a> {
    pub fn new(grid: &'a Grid<'a>, approximation: Approximation) -> Self {
        let remembers = approximation == Approximation::SecondOrder;
        let relays = Relays::new(grid, grid.mesh.fresh_areas(grid.outline, remembers));
        let flows = Flows::new(grid);
        let passes = Passes::new(grid, &flows, &relays.keeps);
        let (tiers, mesh) = (&grid.crowd.tiers, &grid.mesh);
        let mut promotions = Matrix::zeros(tiers.len(), tiers.len() * mesh.columns.len());
        for (row, eligibility) in promotions.rows_mut().zip(&flows.eligibility) {
            set_promotions(row, tiers, eligibility);
        }
        let mut nodes = Matrix::zeros(tiers.len(), mesh.columns.len());
        for (nodes, tier) in nodes.rows_mut().zip(tiers) {
            for (column, cells) in mesh.cells() {
                nodes[column] = grid.network.density * tier.weight * mesh.area(cells);
            }
        }
        let rate = |chances| grid.network.turn_rate * dot(chances, nodes.entries());
        let promotion_rates = promotions.rows().map(rate).collect();
        let (turns, stages) = (Turns::new(grid), Cell::new(0));
        Self {
            grid,
            approximation,
            relays,
            flows,
            passes,
            turns,
            promotions,
            promotion_rates,
            stages,
        }
    }

    /// Families A and B, for rides with these shares of the time on each tier. See [`Turns::add`].
    pub fn add_turns(&self, tier_shares: &[f64], hops: &mut Matrix) -> Vec<f64> {
        let (ladder, turn_rate) = (&self.grid.ladder, self.grid.network.turn_rate);
        let mut turns = vec![0.0; ladder.slabs + 1];
        for (stand, time) in ladder.stands.iter().zip(tier_shares) {
            for (rung, share) in stand.iter() {
                let known = if self.approximation == Approximation::SecondOrder { rung } else { 0 };
                turns[known] += turn_rate * time * share;
            }
        }
        self.turns.add(self.grid, &turns, hops)
    }

    /// The hops whose receivers are a fair sample of their tier, which are all but family D, and
    /// what [`Self::add_turns`] gives.
    pub fn even_hops(&self, rides: &[f64], hops: &[f64]) -> (Matrix, Vec<f64>) {
        let (grid, mut next) = (self.grid, self.grid.no_hops());
        let tier_shares = grid.by_tier(rides);
        let stays = self.add_turns(&tier_shares, &mut next);
        let (promoted, columns) =
            (self.promotions.weighted_sum(&tier_shares), grid.mesh.columns.len());
        grid.add_evenly(&mut next, |column, tier| {
            grid.network.turn_rate * promoted[tier * columns + column]
        });
        self.relays.add(grid, hops, &mut next);
        (next, stays)
    }

    pub fn stage(&self, Law { rides, hops }: &Law) -> Law {
        self.stages.set(self.stages.get() + 1);
        let (mut next, stays) = self.even_hops(rides, hops);
        if self.approximation == Approximation::Basic {
            self.passes.add(self.grid, &self.flows, rides, &mut next);
            let next = self.with_receivers_redrawn(&next);
            let rides = self.rides(&next, &stays, &vec![0.0; rides.len()]);
            return Law { rides, hops: next.into_entries() };
        }
        let next_rides = self.rides(&next, &stays, &self.passes.kept.weighted_sum(rides));
        self.passes.add(self.grid, &self.flows, rides, &mut next);
        Law { rides: next_rides, hops: next.into_entries() }
    }

    /// The time on each kind, from the three ways in which a ride starts.
    fn rides(&self, even_hops: &Matrix, stays: &[f64], after_passes: &[f64]) -> Vec<f64> {
        let crowd = &self.grid.crowd;
        let starts: Vec<f64> = (crowd.tiers.iter().enumerate())
            .map(|(i, tier)| stays[i] + dot(&even_hops[i], &self.relays.keeps[i]) / tier.weight)
            .collect();
        let time = |(i, kind): (usize, &Kind)| {
            let rate = self.promotion_rates[kind.tier] + self.passes.rates[i];
            (kind.weight * starts[kind.tier] + after_passes[i])
                / (self.grid.network.turn_rate + rate)
        };
        crowd.kinds.iter().enumerate().map(time).collect()
    }

    fn with_receivers_redrawn(&self, hops: &Matrix) -> Matrix {
        let tiers = &self.grid.crowd.tiers;
        let at_sites = hops.weighted_sum(&vec![1.0; tiers.len()]);
        let mut redrawn = self.grid.no_hops();
        for (i, tier) in tiers.iter().enumerate() {
            add_scaled(&mut redrawn[i], tier.weight, &at_sites);
        }
        redrawn
    }

    /// What becomes of a packet that is given to a random node.
    pub fn dropped_at_random(&self) -> Law {
        let (grid, mut hops) = (self.grid, self.grid.no_hops());
        let mut turns = vec![0.0; grid.ladder.slabs + 1];
        turns[0] = 1.0;
        let stays = self.turns.add(grid, &turns, &mut hops);
        let rides = self.rides(&grid.no_hops(), &stays, &vec![0.0; grid.crowd.kinds.len()]);
        Law { rides, hops: hops.into_entries() }
    }
}

/// For each tier and then each column, the chance that a node was not eligible, and is so if it
/// turns to that tier.
///
/// A node that is eligible at some place would be so with any better merit, so the chance that one
/// tier is eligible and a worse one is not is the difference of their chances.
fn set_promotions(promotions: &mut [f64], tiers: &[Tier], eligibility: &Matrix) {
    let (mut worse, mut eligible) = (0.0, vec![0.0; eligibility[0].len()]);
    let rows = promotions.chunks_exact_mut(eligible.len()).zip(eligibility.rows());
    for ((promotions, chances), tier) in rows.zip(tiers).rev() {
        for ((promoted, chance), eligible) in promotions.iter_mut().zip(chances).zip(&mut eligible)
        {
            *promoted = (chance * worse - *eligible).max(0.0);
            *eligible += tier.weight * chance;
        }
        worse += tier.weight;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Scenario;
    use crate::analysis::pull::Outline;

    /// GMRES relies on it.
    #[test]
    fn stage_is_linear_in_laws_of_either_sign() {
        let scenario = Scenario::default().with(["pull=1.5", "turn_rate=30"]).unwrap();
        let outline = Outline::new(&scenario.network().region, 1.0);
        let grid = Grid::new(scenario.network(), 1.5, &outline, 2).unwrap();
        let negated = |Law { rides, hops }: &Law| {
            let [rides, hops] = [rides, hops].map(|values| values.iter().map(|x| -x).collect());
            Law { rides, hops }
        };
        for approximation in [Approximation::SecondOrder, Approximation::Basic] {
            let chain = Chain::new(&grid, approximation);
            let law = chain.dropped_at_random();
            let (before, after) = (chain.stage(&negated(&law)), negated(&chain.stage(&law)));
            assert!(before.rides == after.rides && before.hops == after.hops);
        }
    }
}
