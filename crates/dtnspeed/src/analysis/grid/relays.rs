//! What follows a hop: P_E, and the further hops of the kernel g.

use std::ops::Range;

use super::lattice::Column;
use super::layout::Layout;
use crate::analysis::kernels::add_scaled;
use crate::analysis::matrix::Matrix;

/// The chance that a given node is the winner among its equals, where `mean` others are expected.
/// This, and not the paper's bare density, keeps the chances of a crowded level summing to one.
pub(super) fn wins_tie(mean: f64) -> f64 {
    if mean > 0.0 { -(-mean).exp_m1() / mean } else { 1.0 }
}

pub(super) struct Relays<'a> {
    layout: &'a Layout,
    /// Whether the receiver knows that the sender's region holds no better node.
    remembers: bool,
    /// P_E, for each band and point.
    pub keeps: Matrix,
    /// For each level and point of a first hop, the chance of a further hop to one fresh point,
    /// for each share of the nodes.
    wins: Matrix,
}

impl<'a> Relays<'a> {
    pub fn new(layout: &'a Layout, nodes_per_point: f64, remembers: bool) -> Self {
        let Layout { kinds, lattice, ladder, .. } = layout;
        let points = lattice.points.len();
        let keeps = Matrix::zeros(kinds.bands.len(), points);
        let mut relays = Self { layout, remembers, keeps, wins: Matrix::zeros(0, points) };
        // λ|G(r)|, column by column.
        let mut fresh = Matrix::zeros(0, points);
        for other in &lattice.columns {
            let count = other.points.len();
            fresh.push_row(lattice.columns.iter().flat_map(|column| {
                let seen = relays.seen(column, other);
                (0..column.points.len()).map(move |rise| {
                    let place = |bottom: usize| bottom.saturating_sub(rise).min(count);
                    nodes_per_point * (count - (place(seen.end) - place(seen.start))) as f64
                })
            }));
        }
        let mut none_better = vec![1.0; points];
        for level in 0..ladder.height() {
            for band in ladder.bands_on(level) {
                relays.keeps[band].copy_from_slice(&none_better);
            }
            let means = fresh.weighted_sum(&ladder.shares[level]);
            relays.wins.push_row(none_better.iter_mut().zip(&means).map(|(chance, &mean)| {
                let wins = nodes_per_point * *chance * wins_tie(mean);
                *chance *= (-mean).exp();
                wins
            }));
        }
        relays
    }

    fn seen(&self, column: &Column, other: &Column) -> Range<usize> {
        if self.remembers { self.layout.lattice.seen(column, other) } else { 0..0 }
    }

    /// The further hops to each level and point, for each share of the nodes, that follow the
    /// `hops` to each band and point.
    pub fn after(&self, hops: &Matrix) -> Matrix {
        let Layout { kinds, lattice, ladder, .. } = self.layout;
        let points = lattice.points.len();
        let mut further = Matrix::zeros(ladder.height(), points);
        let (mut losers, mut counted) = (vec![0.0; points], 0);
        let tallest = lattice.columns.iter().map(|column| column.points.len()).max().unwrap_or(0);
        let mut sums = EndSums::new(tallest);
        for level in (0..ladder.height()).rev() {
            for beaten in counted..ladder.beaten[level] {
                add_scaled(&mut losers, 1.0, &hops[kinds.bands.len() - 1 - beaten]);
            }
            counted = ladder.beaten[level];
            let (shares, row) = (&ladder.shares[level], &mut further[level]);
            for source in &lattice.columns {
                sums.set(&losers[source.points.clone()], &self.wins[level][source.points.clone()]);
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
/// Places run from the top down, with a margin at each end, so that the sums for the points up
/// another column lie side by side.
struct EndSums {
    below: Vec<f64>,
    above: Vec<f64>,
    margin: usize,
    /// The index of place 0.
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

    /// Adds the sum outside `places` to the first rate, and so on with places one lower each time.
    fn add_outside(&self, places: Range<usize>, rates: &mut [f64]) {
        let below = &self.below[self.bottom - places.start..];
        let above = &self.above[self.bottom - places.end..];
        for ((rate, below), above) in rates.iter_mut().zip(below).zip(above) {
            *rate += below + above;
        }
    }
}
