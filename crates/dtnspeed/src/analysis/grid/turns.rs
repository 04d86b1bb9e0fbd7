//! Families A, B and C on the grid: what follows when the carrier or a neighbour turns.
//!
//! Let μ(k) be the mean number of neighbours that beat kind k. A carrier that turns from k to k′
//! keeps the packet (family A) with the chance
//!
//! ```text
//! exp(−max(0, μ(k′) − μ(k))),
//! ```
//!
//! or exp(−μ(k′)) without memory. Otherwise the best neighbour takes it (B). A neighbour takes it
//! (C) by turning from a kind that is worse than the carrier to one that is better.

use super::paper_grid::PaperGrid;
use super::relays::wins_tie;
use crate::numerics::kernels::{add_scaled, dot};
use crate::numerics::matrix::Matrix;

pub(super) struct GridTurns<'a> {
    grid: &'a PaperGrid,
    turn_rate: f64,
    nodes_per_point: f64,
    /// Whether a carrier that turns knows that no neighbour beat its old kind.
    has_memory: bool,
    /// The mean number of nodes in each column.
    column_nodes: Vec<f64>,
    /// For each band and column, the shares of the nodes that beat a carrier and that do not.
    better: Matrix,
    worse: Matrix,
}

/// The rates of the three families, per unit share of the nodes.
pub(super) struct FamilyRates {
    /// Family A, for each band that the carrier turns to.
    pub kept_turns: Vec<f64>,
    /// Family B, to one point in each bin.
    pub carrier_turns: Vec<f64>,
    /// Family C, to one point in each bin and each column.
    pub neighbour_turns: Matrix,
}

impl<'a> GridTurns<'a> {
    pub fn new(
        grid: &'a PaperGrid,
        turn_rate: f64,
        nodes_per_point: f64,
        has_memory: bool,
    ) -> Self {
        let PaperGrid { kinds, lattice, bins, .. } = grid;
        let columns = lattice.columns.len();
        let mut better = Matrix::zeros(kinds.bands.len(), columns);
        let mut worse = better.clone();
        let (mut above, mut below) = (vec![0.0; columns], vec![0.0; columns]);
        for (down, up) in (0..bins.count()).zip((0..bins.count()).rev()) {
            bins.bands_on(down).for_each(|band| better[band].copy_from_slice(&above));
            add_scaled(&mut above, 1.0, &bins.shares[down]);
            add_scaled(&mut below, 1.0, &bins.shares[up]);
            bins.bands_on(up).for_each(|band| worse[band].copy_from_slice(&below));
        }
        let column_nodes = lattice.columns.iter().map(|c| nodes_per_point * c.points.len() as f64);
        Self {
            grid,
            turn_rate,
            nodes_per_point,
            has_memory,
            column_nodes: column_nodes.collect(),
            better,
            worse,
        }
    }

    /// r_C.
    pub fn neighbour_rate(&self, band: usize) -> f64 {
        let shares = self.better[band].iter().zip(&self.worse[band]);
        let turning =
            shares.zip(&self.column_nodes).map(|((better, worse), all)| better * worse * all);
        self.turn_rate * turning.sum::<f64>()
    }

    /// r_A. The rest of the turn rate is r_B.
    pub fn kept_turn_rate(&self, band: usize) -> f64 {
        let better_nodes = |band: usize| dot(&self.better[band], &self.column_nodes);
        let known_absent = if self.has_memory { better_nodes(band) } else { 0.0 };
        let bands = self.grid.kinds.bands.iter().enumerate();
        let kept_turns =
            bands.map(|(to, band)| band.weight * (known_absent - better_nodes(to)).min(0.0).exp());
        self.turn_rate * kept_turns.sum::<f64>()
    }

    /// What turns lead to, given the time that the packet spends in each band.
    pub fn after(&self, time_shares: &[f64]) -> FamilyRates {
        let PaperGrid { kinds, lattice, bins, .. } = self.grid;
        let (bands, count, columns) = (kinds.bands.len(), bins.count(), lattice.columns.len());
        let per_point = self.turn_rate * self.nodes_per_point;
        let (mut kept_turns, mut carrier_turns) = (vec![0.0; bands], vec![0.0; count]);
        let mut neighbour_turns = Matrix::zeros(count, columns);

        // From the worst bin to the best, summing over the carriers that the bin beats.
        let (mut weight, mut time, mut rising) = (0.0, 0.0, vec![0.0; columns]);
        for bin in (0..count).rev() {
            carrier_turns[bin] = per_point * weight;
            neighbour_turns[bin].copy_from_slice(&rising);
            for band in bins.bands_on(bin) {
                kept_turns[band] = if self.has_memory { self.turn_rate * time } else { 0.0 };
            }
            for band in bins.bands_on(bin) {
                weight += kinds.bands[band].weight;
                time += time_shares[band];
                add_scaled(&mut rising, per_point * time_shares[band], &self.worse[band]);
            }
        }
        // From the best bin to the worst, with the time of the carriers whose region is empty so
        // far.
        let mut unbeaten_time = if self.has_memory { 0.0 } else { time };
        for (bin, rate) in carrier_turns.iter_mut().enumerate() {
            if self.has_memory {
                unbeaten_time += time_shares[bins.bands_on(bin)].iter().sum::<f64>();
            }
            bins.bands_on(bin).for_each(|band| kept_turns[band] += self.turn_rate * unbeaten_time);
            let mean = dot(&bins.shares[bin], &self.column_nodes);
            *rate *= unbeaten_time * wins_tie(mean);
            unbeaten_time *= (-mean).exp();
        }
        FamilyRates { kept_turns, carrier_turns, neighbour_turns }
    }
}
