//! Which of the freshly drawn nodes takes the packet, after a hop or after the carrier's turn.

use pulp::{Arch, Simd, WithSimd};

use super::Grid;
use crate::analysis::matrix::{Matrix, add_scaled};

/// Smaller chances count as none, which keeps slow subnormal numbers out of the sums.
const NEGLIGIBLE: f64 = 1e-100;
/// Running sums in a dot product. Their number is fixed, so every processor gives the same bits.
const LANES: usize = 16;

/// The chance that a slab with this mean number of nodes is empty, and the chance that it is not,
/// for each of those nodes.
fn odds(nodes: f64) -> (f64, f64) {
    if nodes < NEGLIGIBLE {
        return (1.0, 1.0);
    }
    let occupied = -(-nodes).exp_m1();
    (if occupied < 0.5 { 1.0 - occupied } else { (-nodes).exp() }, occupied / nodes)
}

fn unless_negligible(chance: f64) -> f64 {
    if chance < NEGLIGIBLE { 0.0 } else { chance }
}

/// The hops that follow a hop at once.
pub(super) struct Relays {
    /// See [`super::mesh::Mesh::fresh_areas`].
    fresh: Matrix,
    /// Entry `[slab][site]` is the chance that a fresh node in the slab is the best one.
    wins: Matrix,
    /// Entry `[tier][site]` is P_E, the chance that the receiver keeps the packet.
    pub keeps: Matrix,
}

impl Relays {
    pub fn new(grid: &Grid, fresh: Matrix) -> Self {
        let (ladder, sites) = (&grid.ladder, grid.mesh.sites.len());
        let mut wins = Matrix::zeros(ladder.slabs, sites);
        for (column, cells) in grid.mesh.cells() {
            let mut areas = vec![0.0; sites];
            cells.for_each(|cell| add_scaled(&mut areas, grid.network.density, &fresh[cell]));
            for (slab, &share) in ladder.filling[column].iter().enumerate() {
                add_scaled(&mut wins[slab], share, &areas);
            }
        }
        let mut unbeaten = Matrix::zeros(ladder.slabs + 1, sites);
        unbeaten[0].fill(1.0);
        for slab in 0..ladder.slabs {
            for site in 0..sites {
                let (empty, each) = odds(wins[slab][site]);
                wins[slab][site] = unbeaten[slab][site] * each;
                unbeaten[slab + 1][site] = unless_negligible(unbeaten[slab][site] * empty);
            }
        }
        let mut keeps = grid.no_hops();
        for (tier, stand) in ladder.stands.iter().enumerate() {
            stand
                .iter()
                .for_each(|(rung, share)| add_scaled(&mut keeps[tier], share, &unbeaten[rung]));
        }
        Self { fresh, wins, keeps }
    }

    /// Adds to `next` the hops that follow `hops`, which holds a row of sites for each tier.
    pub fn add(&self, grid: &Grid, hops: &[f64], next: &mut Matrix) {
        Arch::new().dispatch(Relaying { relays: self, grid, hops, next });
    }
}

/// Plain loops, compiled once for each instruction set.
struct Relaying<'a> {
    relays: &'a Relays,
    grid: &'a Grid<'a>,
    hops: &'a [f64],
    next: &'a mut Matrix,
}

impl WithSimd for Relaying<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        let Self { relays, grid, hops, next } = self;
        let (ladder, sites) = (&grid.ladder, grid.mesh.sites.len());
        // First the senders on the rung below each slab, then what a node in the slab wins.
        let mut offers = Matrix::zeros(ladder.slabs, sites);
        for (stand, hops) in ladder.stands.iter().zip(hops.chunks_exact(sites)) {
            for (rung, share) in stand.iter() {
                add_scaled(&mut offers[rung - 1], share, hops);
            }
        }
        let mut sums = vec![0.0; sites];
        for slab in (0..ladder.slabs).rev() {
            for ((offer, sum), wins) in
                offers[slab].iter_mut().zip(&mut sums).zip(&relays.wins[slab])
            {
                *sum += *offer;
                *offer = *sum * wins;
            }
        }
        for (column, cells) in grid.mesh.cells() {
            for (tier, lie) in ladder.lies[column].iter().enumerate() {
                let density = grid.network.density * grid.crowd.tiers[tier].weight;
                sums.fill(0.0);
                for (slab, share) in lie.iter() {
                    add_scaled(&mut sums, density * share, &offers[slab]);
                }
                for cell in cells.clone() {
                    next[tier][cell] += wide_dot(&sums, &relays.fresh[cell]);
                }
            }
        }
    }
}

#[inline(always)]
fn wide_dot(left: &[f64], right: &[f64]) -> f64 {
    let (left, left_tail) = left.as_chunks::<LANES>();
    let (right, right_tail) = right.as_chunks::<LANES>();
    let mut sums = [0.0; LANES];
    for (left, right) in left.iter().zip(right) {
        for lane in 0..LANES {
            sums[lane] += left[lane] * right[lane];
        }
    }
    sums.iter().sum::<f64>() + left_tail.iter().zip(right_tail).map(|(a, b)| a * b).sum::<f64>()
}

/// Families A and B: the carrier turns.
pub(super) struct Turns {
    /// The [`odds`] of each slab over the whole region.
    odds: Vec<(f64, f64)>,
    /// The share of the nodes that each slab beats.
    beaten: Vec<f64>,
}

impl Turns {
    pub fn new(grid: &Grid) -> Self {
        let (ladder, mesh) = (&grid.ladder, &grid.mesh);
        let (mut nodes, mut beaten) = (vec![0.0; ladder.slabs], vec![0.0; ladder.slabs]);
        for (column, cells) in mesh.cells() {
            let area: f64 = mesh.sites[cells].iter().map(|site| site.size).sum();
            add_scaled(&mut nodes, grid.network.density * area, &ladder.filling[column]);
        }
        for (tier, stand) in grid.crowd.tiers.iter().zip(&ladder.stands) {
            for (rung, share) in stand.iter() {
                beaten[..rung].iter_mut().for_each(|beaten| *beaten += tier.weight * share);
            }
        }
        Self { odds: nodes.into_iter().map(odds).collect(), beaten }
    }

    /// `turns` has the rate of turns for each rung above which the region is known to be empty.
    /// Adds the hops to `hops`, and gives for each tier the rate of turns that keep the packet, for
    /// each unit of the tier's weight.
    pub fn add(&self, grid: &Grid, turns: &[f64], hops: &mut Matrix) -> Vec<f64> {
        let mut keeps = vec![0.0; turns.len()];
        for rung in (1..turns.len()).rev() {
            keeps[rung - 1] = keeps[rung] + turns[rung];
        }
        let (mut wins, mut unbeaten) = (Vec::new(), 0.0);
        for (slab, (empty, each)) in self.odds.iter().enumerate() {
            unbeaten += turns[slab];
            keeps[slab] += unbeaten;
            wins.push(unbeaten * each * self.beaten[slab]);
            unbeaten = unless_negligible(unbeaten * empty);
        }
        grid.add_evenly(hops, |column, tier| grid.ladder.lies[column][tier].mean_of(&wins));
        grid.ladder.stands.iter().map(|stand| stand.mean_of(&keeps)).collect()
    }
}
