//! Which of the freshly drawn nodes takes the packet, after a hop or after the carrier's turn.

use super::Grid;
use crate::analysis::kernels::{add_product, add_scaled, set_dots};
use crate::analysis::matrix::Matrix;

/// Smaller chances count as none, which keeps slow subnormal numbers out of the sums.
const NEGLIGIBLE: f64 = 1e-100;

/// The chance that a slab with this mean number of nodes is empty, and the chance that it is not,
/// for each of those nodes.
fn odds(nodes: f64) -> (f64, f64) {
    if nodes < NEGLIGIBLE {
        return (1.0, 1.0);
    }
    let occupied = -(-nodes).exp_m1();
    (if occupied < 0.5 { 1.0 - occupied } else { (-nodes).exp() }, occupied / nodes)
}

/// Negative values pass, since GMRES sends corrections of either sign through a stage.
fn unless_negligible(chance: f64) -> f64 {
    if chance.abs() < NEGLIGIBLE { 0.0 } else { chance }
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
        let mut nodes = Matrix::zeros(ladder.lies.len(), sites);
        for (column, cells) in grid.mesh.cells() {
            cells.for_each(|cell| {
                add_scaled(&mut nodes[column], grid.network.density, &fresh[cell])
            });
        }
        let fillings =
            (0..ladder.slabs).flat_map(|slab| ladder.filling.rows().map(move |row| row[slab]));
        let mut wins = Matrix::zeros(ladder.slabs, sites);
        nodes.add_weighted_sums(&fillings.collect::<Vec<f64>>(), wins.entries_mut());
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
        let (ladder, tiers, sites) = (&grid.ladder, &grid.crowd.tiers, grid.mesh.sites.len());
        let offers = self.offers(grid, hops);
        let mut won = Matrix::zeros(tiers.len(), sites);
        let mut in_cells = vec![0.0; tiers.len() * grid.mesh.rows];
        for (column, cells) in grid.mesh.cells() {
            for (won, lie) in won.rows_mut().zip(&ladder.lies[column]) {
                won.fill(0.0);
                add_product(won, &lie.values, offers.block(lie.range()), sites);
            }
            set_dots(&mut in_cells, won.entries(), self.fresh.block(cells.clone()), sites);
            for ((next, tier), in_cells) in
                next.rows_mut().zip(tiers).zip(in_cells.chunks(cells.len()))
            {
                add_scaled(&mut next[cells.clone()], grid.network.density * tier.weight, in_cells);
            }
        }
    }

    /// Entry `[slab][site]` is the rate at which a fresh node in the slab would take the packet from
    /// the receivers at the site.
    fn offers(&self, grid: &Grid, hops: &[f64]) -> Matrix {
        let (ladder, sites) = (&grid.ladder, grid.mesh.sites.len());
        // First the receivers on the rung below each slab, then all those that the slab beats.
        let mut offers = Matrix::zeros(ladder.slabs, sites);
        for (stand, hops) in ladder.stands.iter().zip(hops.chunks_exact(sites)) {
            for (rung, share) in stand.iter() {
                add_scaled(&mut offers[rung - 1], share, hops);
            }
        }
        let mut beaten = vec![0.0; sites];
        for (offers, wins) in offers.rows_mut().zip(self.wins.rows()).rev() {
            for ((offer, beaten), wins) in offers.iter_mut().zip(&mut beaten).zip(wins) {
                *beaten += *offer;
                *offer = *beaten * wins;
            }
        }
        offers
    }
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
            add_scaled(
                &mut nodes,
                grid.network.density * mesh.area(cells),
                &ladder.filling[column],
            );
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
