//! Which of the newly drawn nodes takes the packet, after a hop or after the carrier's turn.
//!
//! The number of nodes in bin i of potential is Poisson, with some mean μ_i. The best node is in
//! the first bin that is not empty, so a given node of bin i is the best with the chance
//!
//! ```text
//! exp(−μ_0 − … − μ_{i−1}) · (1 − exp(−μ_i)) / μ_i.
//! ```
//!
//! These chances and P_E sum to one, however many nodes a bin holds.

use super::scheme::Discretisation;
use crate::numerics::kernels::{add_product, add_scaled, set_dots};
use crate::numerics::matrix::Matrix;

/// Smaller chances count as none, which keeps slow subnormal numbers out of the sums.
const NEGLIGIBLE: f64 = 1e-100;

/// exp(−μ) and (1 − exp(−μ)) / μ, for a bin with a mean of μ `nodes`: the chance that it is empty,
/// and the chance that a given node in it wins the tie with the others.
fn empty_and_win_chances(nodes: f64) -> (f64, f64) {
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
pub(super) struct PulledRelays {
    /// See [`super::mesh::SiteMesh::unseen_areas`].
    unseen: Matrix,
    /// Entry `[bin][site]` is the chance that a newly drawn node in the bin is the best one.
    wins: Matrix,
    /// Entry `[class][site]` is P_E, the chance that the receiver keeps the packet.
    pub keep_chances: Matrix,
}

impl PulledRelays {
    pub fn new(scheme: &Discretisation, unseen: Matrix) -> Self {
        let (bins, sites) = (&scheme.bins, scheme.mesh.sites.len());
        let mut nodes = Matrix::zeros(bins.neighbour_bins.len(), sites);
        for (column, cells) in scheme.mesh.cells() {
            cells.for_each(|cell| {
                add_scaled(&mut nodes[column], scheme.network.density, &unseen[cell])
            });
        }
        let column_shares =
            (0..bins.count).flat_map(|bin| bins.column_shares.rows().map(move |row| row[bin]));
        let mut wins = Matrix::zeros(bins.count, sites);
        nodes.add_weighted_sums(&column_shares.collect::<Vec<f64>>(), wins.entries_mut());
        let mut unbeaten = Matrix::zeros(bins.count + 1, sites);
        unbeaten[0].fill(1.0);
        for bin in 0..bins.count {
            for site in 0..sites {
                let (empty, each) = empty_and_win_chances(wins[bin][site]);
                wins[bin][site] = unbeaten[bin][site] * each;
                unbeaten[bin + 1][site] = unless_negligible(unbeaten[bin][site] * empty);
            }
        }
        let mut keep_chances = scheme.no_hops();
        for (class, on_edges) in bins.carrier_edges.iter().enumerate() {
            on_edges.iter().for_each(|(edge, share)| {
                add_scaled(&mut keep_chances[class], share, &unbeaten[edge])
            });
        }
        Self { unseen, wins, keep_chances }
    }

    /// Adds to `next` the hops that follow `hops`, which holds a row of sites for each class.
    pub fn add(&self, scheme: &Discretisation, hops: &[f64], next: &mut Matrix) {
        let (bins, classes, sites) =
            (&scheme.bins, &scheme.population.classes, scheme.mesh.sites.len());
        let offers = self.offers(scheme, hops);
        let mut won = Matrix::zeros(classes.len(), sites);
        let mut in_cells = vec![0.0; classes.len() * scheme.mesh.rows];
        for (column, cells) in scheme.mesh.cells() {
            for (won, in_bins) in won.rows_mut().zip(&bins.neighbour_bins[column]) {
                won.fill(0.0);
                add_product(won, &in_bins.values, offers.block(in_bins.range()), sites);
            }
            set_dots(&mut in_cells, won.entries(), self.unseen.block(cells.clone()), sites);
            for ((next, class), in_cells) in
                next.rows_mut().zip(classes).zip(in_cells.chunks(cells.len()))
            {
                add_scaled(
                    &mut next[cells.clone()],
                    scheme.network.density * class.weight,
                    in_cells,
                );
            }
        }
    }

    /// Entry `[bin][site]` is the rate at which a newly drawn node in the bin would take the packet
    /// from the receivers at the site.
    fn offers(&self, scheme: &Discretisation, hops: &[f64]) -> Matrix {
        let (bins, sites) = (&scheme.bins, scheme.mesh.sites.len());
        // First the receivers on the edge just below each bin, then all those that the bin beats.
        let mut offers = Matrix::zeros(bins.count, sites);
        for (on_edges, hops) in bins.carrier_edges.iter().zip(hops.chunks_exact(sites)) {
            for (edge, share) in on_edges.iter() {
                add_scaled(&mut offers[edge - 1], share, hops);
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
pub(super) struct CarrierTurns {
    /// [`empty_and_win_chances`] for each bin, over the whole region.
    chances: Vec<(f64, f64)>,
    /// The share of the turns that lead to a class which each bin beats.
    beaten: Vec<f64>,
}

impl CarrierTurns {
    pub fn new(scheme: &Discretisation) -> Self {
        let (bins, mesh) = (&scheme.bins, &scheme.mesh);
        let (mut nodes, mut beaten) = (vec![0.0; bins.count], vec![0.0; bins.count]);
        for (column, cells) in mesh.cells() {
            add_scaled(
                &mut nodes,
                scheme.network.density * mesh.area(cells),
                &bins.column_shares[column],
            );
        }
        for (class, on_edges) in scheme.population.classes.iter().zip(&bins.carrier_edges) {
            for (edge, share) in on_edges.iter() {
                beaten[..edge]
                    .iter_mut()
                    .for_each(|beaten| *beaten += class.weight * class.relative_rate * share);
            }
        }
        Self { chances: nodes.into_iter().map(empty_and_win_chances).collect(), beaten }
    }

    /// `turns` has, for each edge, the rate of turns before which no neighbour was above that edge.
    /// Adds family B to `hops`, and gives the rate of family A to each class, per unit of its
    /// share of the turns.
    pub fn add(&self, scheme: &Discretisation, turns: &[f64], hops: &mut Matrix) -> Vec<f64> {
        let mut kept = vec![0.0; turns.len()];
        for edge in (1..turns.len()).rev() {
            kept[edge - 1] = kept[edge] + turns[edge];
        }
        let (mut wins, mut unbeaten) = (Vec::new(), 0.0);
        for (bin, (empty, each)) in self.chances.iter().enumerate() {
            unbeaten += turns[bin];
            kept[bin] += unbeaten;
            wins.push(unbeaten * each * self.beaten[bin]);
            unbeaten = unless_negligible(unbeaten * empty);
        }
        scheme.add_per_node(hops, |column, class| {
            scheme.bins.neighbour_bins[column][class].mean_of(&wins)
        });
        scheme.bins.carrier_edges.iter().map(|on_edges| on_edges.mean_of(&kept)).collect()
    }
}
