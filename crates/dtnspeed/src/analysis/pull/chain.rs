//! One stage of the chain at one resolution, and the law that it leaves unchanged.

use std::cell::Cell;

use super::Grid;
use super::contest::{Relays, Turns};
use super::crowd::Kind;
use super::passes::{Flows, Passes};
use crate::Approximation;
use crate::analysis::krylov;
use crate::analysis::matrix::{Matrix, add_scaled, dot};

/// Plain stages before each run of GMRES. They are sums of positive terms, so they find the scale
/// of the rides even where those are e^−100 of the hops.
const PLAIN_STAGES: usize = 3;
const MAX_RUNS: usize = 4;

/// Time shares and rates have one arbitrary factor in common.
#[derive(Clone)]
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
    /// Family C. Entry `[carrier's tier][column][tier]` is the chance that a node was not eligible,
    /// and is so if it turns to that tier.
    promotions: Vec<Matrix>,
    /// r_C, for each tier.
    pub promotion_rates: Vec<f64>,
    /// The stages so far, as a measure of work.
    pub stages: Cell<usize>,
}

impl<'a> Chain<'a> {
    pub fn new(grid: &'a Grid<'a>, approximation: Approximation) -> Self {
        let remembers = approximation == Approximation::SecondOrder;
        let relays = Relays::new(grid, grid.mesh.fresh_areas(grid.outline, remembers));
        let tiers = 0..grid.crowd.tiers.len();
        let eligibility: Vec<Matrix> = tiers.map(|tier| grid.ladder.eligibility(tier)).collect();
        let flows = Flows::new(grid, &eligibility);
        let passes = Passes::new(grid, &flows, &relays.keeps);
        let promotions: Vec<Matrix> =
            eligibility.into_iter().map(|e| promotions(grid, e)).collect();
        let rate = |chances: &Matrix| {
            let mut hops = grid.no_hops();
            grid.add_evenly(&mut hops, |column, tier| chances[column][tier]);
            grid.network.turn_rate * hops.entries().iter().sum::<f64>()
        };
        let promotion_rates = promotions.iter().map(rate).collect();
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

    /// The stationary law, and the relative residual that is left.
    pub fn settle(&self, tolerance: f64, max_stages: usize) -> (Law, f64) {
        let mut law = self.dropped_at_random();
        for run in 0.. {
            for _ in 0..PLAIN_STAGES {
                law = self.stage(&law.rides, &law.hops);
            }
            let scales = Scales::of(&law);
            let start = scales.pack(&law);
            let mut defect = scales.pack(&self.stage(&law.rides, &law.hops));
            add_scaled(&mut defect, -1.0, &start);
            let residual = dot(&defect, &defect).sqrt();
            if residual <= tolerance || run == MAX_RUNS || self.stages.get() > max_stages {
                return (law, residual);
            }
            let total: f64 = start.iter().sum();
            let correction =
                krylov::fixed_point(start.len(), 0.5 * tolerance / residual, |change| {
                    let mut next = defect.clone();
                    if change.iter().any(|&entry| entry != 0.0) {
                        let Law { rides, hops } = scales.unpack(change);
                        add_scaled(&mut next, 1.0, &scales.pack(&self.stage(&rides, &hops)));
                        // Any multiple of the law is stationary too. This term picks one.
                        add_scaled(&mut next, -change.iter().sum::<f64>() / total, &start);
                    }
                    next
                });
            let sums = start.iter().zip(&correction.point).map(|(a, b)| (a + b).max(0.0));
            law = scales.unpack(&sums.collect::<Vec<f64>>());
        }
        unreachable!("the last run returns")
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
        let mut promoted = vec![0.0; self.promotions[0].entries().len()];
        for (chances, time) in self.promotions.iter().zip(&tier_shares) {
            add_scaled(&mut promoted, grid.network.turn_rate * time, chances.entries());
        }
        grid.add_evenly(&mut next, |column, tier| promoted[column * tier_shares.len() + tier]);
        self.relays.add(grid, hops, &mut next);
        (next, stays)
    }

    fn stage(&self, rides: &[f64], hops: &[f64]) -> Law {
        self.stages.set(self.stages.get() + 1);
        let (mut next, stays) = self.even_hops(rides, hops);
        if self.approximation == Approximation::Basic {
            self.passes.add(self.grid, rides, &mut next);
            let next = self.with_receivers_redrawn(&next);
            let rides = self.rides(&next, &stays, &vec![0.0; rides.len()]);
            return Law { rides, hops: next.entries().to_vec() };
        }
        let next_rides = self.rides(&next, &stays, &self.passes.kept.premultiplied(rides)[0]);
        self.passes.add(self.grid, rides, &mut next);
        Law { rides: next_rides, hops: next.entries().to_vec() }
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
        let at_sites = hops.premultiplied(&vec![1.0; tiers.len()]);
        let mut redrawn = self.grid.no_hops();
        for (i, tier) in tiers.iter().enumerate() {
            add_scaled(&mut redrawn[i], tier.weight, &at_sites[0]);
        }
        redrawn
    }

    /// What becomes of a packet that is given to a random node.
    fn dropped_at_random(&self) -> Law {
        let (grid, mut hops) = (self.grid, self.grid.no_hops());
        let mut turns = vec![0.0; grid.ladder.slabs + 1];
        turns[0] = 1.0;
        let stays = self.turns.add(grid, &turns, &mut hops);
        let rides = self.rides(&grid.no_hops(), &stays, &vec![0.0; grid.crowd.kinds.len()]);
        Law { rides, hops: hops.entries().to_vec() }
    }
}

/// A node that is eligible at some place would be so with any better merit, so the chance that one
/// tier is eligible and a worse one is not is the difference of their chances.
fn promotions(grid: &Grid, mut chances: Matrix) -> Matrix {
    for column in 0..grid.mesh.columns.len() {
        let (mut worse, mut eligible) = (0.0, 0.0);
        for (chance, tier) in chances[column].iter_mut().zip(&grid.crowd.tiers).rev() {
            let promoted = (*chance * worse - eligible).max(0.0);
            (worse, eligible) = (worse + tier.weight, eligible + tier.weight * *chance);
            *chance = promoted;
        }
    }
    chances
}

/// Gives the rides and the hops an equal say in the residual, however rare either is.
struct Scales {
    kinds: usize,
    rides: f64,
    hops: f64,
}

impl Scales {
    fn of(law: &Law) -> Self {
        let length = |values: &[f64]| dot(values, values).sqrt();
        let (rides, hops) = (length(&law.rides), length(&law.hops));
        let least = super::RAREST * 1e-6 * rides.max(hops);
        Self { kinds: law.rides.len(), rides: rides.max(least), hops: hops.max(least) }
    }

    fn pack(&self, law: &Law) -> Vec<f64> {
        let rides = law.rides.iter().map(|time| time / self.rides);
        rides.chain(law.hops.iter().map(|rate| rate / self.hops)).collect()
    }

    fn unpack(&self, packed: &[f64]) -> Law {
        let (rides, hops) = packed.split_at(self.kinds);
        let times = |values: &[f64], scale: f64| values.iter().map(|value| value * scale).collect();
        Law { rides: times(rides, self.rides), hops: times(hops, self.hops) }
    }
}
