//! What follows a hop on the grid: P_E, and the further hops of the paper's kernel g.
//!
//! After a hop by r, new nodes are drawn in G(r), the part of the region that the sender could not
//! see. If μ_i of them are expected in bin i of potential, then
//!
//! ```text
//! P_E = exp(−Σ μ_j),      summed over the bins j that beat the receiver,
//! ```
//!
//! and otherwise the packet goes to a node of the first bin that is not empty. G(r) meets each
//! column of the lattice at its two ends, so the sums over it are running sums.

use std::ops::Range;

use super::lattice::LatticeColumn;
use super::paper_grid::PaperGrid;
use crate::numerics::kernels::add_scaled;
use crate::numerics::matrix::Matrix;

/// The chance that a given node wins a random tie-break, where `mean` others are expected. This,
/// and not the paper's bare density, keeps the chances summing to one when a bin holds many nodes.
pub(super) fn wins_tie(mean: f64) -> f64 {
    if mean > 0.0 { -(-mean).exp_m1() / mean } else { 1.0 }
}

pub(super) struct GridRelays<'a> {
    grid: &'a PaperGrid,
    /// Whether the receiver knows that the sender's region holds no better node.
    has_memory: bool,
    /// P_E, for each band and point.
    pub keep_chances: Matrix,
    /// For each bin and each point of a first hop, the chance of a further hop to one point of
    /// G(r), per unit share of the nodes.
    wins: Matrix,
}

impl<'a> GridRelays<'a> {
    pub fn new(grid: &'a PaperGrid, nodes_per_point: f64, has_memory: bool) -> Self {
        let PaperGrid { kinds, lattice, bins, .. } = grid;
        let points = lattice.points.len();
        let keep_chances = Matrix::zeros(kinds.bands.len(), points);
        let mut relays = Self { grid, has_memory, keep_chances, wins: Matrix::zeros(0, points) };
        // λ|G(r)|, column by column.
        let mut unseen = Matrix::zeros(0, points);
        for other in &lattice.columns {
            let count = other.points.len();
            unseen.push_row(lattice.columns.iter().flat_map(|column| {
                let seen = relays.seen(column, other);
                (0..column.points.len()).map(move |rise| {
                    let row = |bottom: usize| bottom.saturating_sub(rise).min(count);
                    nodes_per_point * (count - (row(seen.end) - row(seen.start))) as f64
                })
            }));
        }
        let mut none_better = vec![1.0; points];
        for bin in 0..bins.count() {
            for band in bins.bands_on(bin) {
                relays.keep_chances[band].copy_from_slice(&none_better);
            }
            let means = unseen.weighted_sum(&bins.shares[bin]);
            relays.wins.push_row(none_better.iter_mut().zip(&means).map(|(chance, &mean)| {
                let wins = nodes_per_point * *chance * wins_tie(mean);
                *chance *= (-mean).exp();
                wins
            }));
        }
        relays
    }

    fn seen(&self, column: &LatticeColumn, other: &LatticeColumn) -> Range<usize> {
        if self.has_memory { self.grid.lattice.seen(column, other) } else { 0..0 }
    }

    /// The further hops to each bin and point, per unit share of the nodes, that follow the `hops`
    /// to each band and point.
    pub fn after(&self, hops: &Matrix) -> Matrix {
        let PaperGrid { kinds, lattice, bins, .. } = self.grid;
        let points = lattice.points.len();
        let mut further = Matrix::zeros(bins.count(), points);
        let (mut beaten_hops, mut counted) = (vec![0.0; points], 0);
        let tallest = lattice.columns.iter().map(|column| column.points.len()).max().unwrap_or(0);
        let mut sums = EndSums::new(tallest);
        for bin in (0..bins.count()).rev() {
            for beaten in counted..bins.beaten[bin] {
                add_scaled(&mut beaten_hops, 1.0, &hops[kinds.bands.len() - 1 - beaten]);
            }
            counted = bins.beaten[bin];
            let (shares, row) = (&bins.shares[bin], &mut further[bin]);
            for source in &lattice.columns {
                sums.set(
                    &beaten_hops[source.points.clone()],
                    &self.wins[bin][source.points.clone()],
                );
                for (target, _) in lattice.columns.iter().zip(shares).filter(|(_, s)| **s > 0.0) {
                    sums.add_outside(self.seen(target, source), &mut row[target.points.clone()]);
                }
            }
        }
        further
    }
}

/// Running sums from both ends of a column: a difference of sums would lose the rare hops.
///
/// The sums are stored from the top row down, with a margin at each end, so that those for
/// successive points of another column lie side by side.
struct EndSums {
    below: Vec<f64>,
    above: Vec<f64>,
    margin: usize,
    /// The index of row 0.
    bottom: usize,
}

impl EndSums {
    fn new(tallest: usize) -> Self {
        let zeros = vec![0.0; 3 * tallest + 1];
        Self { below: zeros.clone(), above: zeros, margin: tallest, bottom: tallest }
    }

    /// Sums the products of the two lists.
    fn set(&mut self, hops: &[f64], chances: &[f64]) {
        let (top, bottom) = (self.margin, self.margin + hops.len());
        let (mut below, mut above) = (0.0, 0.0);
        for (up, down) in (0..hops.len()).zip((0..hops.len()).rev()) {
            below += hops[up] * chances[up];
            above += hops[down] * chances[down];
            (self.below[bottom - up - 1], self.above[bottom - down]) = (below, above);
        }
        self.below[..top].fill(below);
        self.below[bottom..].fill(0.0);
        self.above[bottom..].fill(above);
        self.bottom = bottom;
    }

    /// Adds the sum outside `rows` to the first rate, and so on with rows one lower each time.
    fn add_outside(&self, rows: Range<usize>, rates: &mut [f64]) {
        let below = &self.below[self.bottom - rows.start..];
        let above = &self.above[self.bottom - rows.end..];
        for ((rate, below), above) in rates.iter_mut().zip(below).zip(above) {
            *rate += below + above;
        }
    }
}
