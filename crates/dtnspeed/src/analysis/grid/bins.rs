//! Decides who beats whom on the grid, by sorting all potentials into bins.
//!
//! Bin 0 is the best, and edge i is the top of bin i. The nodes of one band in one column come in
//! two halves, each in one bin, and a carrier is put on an edge. So no neighbour ties with the
//! carrier, and a carrier beats half of its equals.

use std::cmp::Ordering;

use super::kinds::{BandWidths, GridKinds};
use super::lattice::Lattice;
use crate::numerics::matrix::Matrix;

/// A *strip* is half of a column: strips 2c and 2c + 1 make up column c.
pub(super) struct GridBins {
    /// For each band, its carriers' edge, which is the number of bins that beat them. It never
    /// falls.
    pub carrier_edges: Vec<usize>,
    /// For each bin and column, the share of the column's nodes that are in the bin.
    pub shares: Matrix,
    /// For each bin, the number of bands whose carriers it beats, which are the last ones.
    pub beaten: Vec<usize>,
    /// The bin of each band in each strip.
    strip_bins: Vec<usize>,
    strips: usize,
}

impl GridBins {
    /// For U = merit: each band fills two bins, and its carriers are on the edge between them.
    pub fn by_merit(kinds: &GridKinds, lattice: &Lattice) -> Self {
        let (bands, strips) = (kinds.bands.len(), 2 * lattice.columns.len());
        let strip_bins = (0..bands * strips).map(|half| 2 * (half / strips) + half % 2);
        Self::new(
            kinds,
            lattice,
            strip_bins.collect(),
            (0..bands).map(|band| 2 * band + 1).collect(),
        )
    }

    /// For U = merit + pull · x.
    pub fn by_potential(
        kinds: &GridKinds,
        lattice: &Lattice,
        pull: f64,
        widths: BandWidths,
    ) -> Self {
        let (strip_bins, carrier_edges) = sort_potentials(kinds, lattice, pull, widths);
        Self::new(kinds, lattice, strip_bins, carrier_edges)
    }

    fn new(
        kinds: &GridKinds,
        lattice: &Lattice,
        strip_bins: Vec<usize>,
        carrier_edges: Vec<usize>,
    ) -> Self {
        let (bands, strips) = (kinds.bands.len(), 2 * lattice.columns.len());
        let count = strip_bins.iter().chain(&carrier_edges).max().map_or(0, |last| last + 1);
        let mut shares = Matrix::zeros(count, lattice.columns.len());
        for (half, &bin) in strip_bins.iter().enumerate() {
            shares[bin][half % strips / 2] += kinds.bands[half / strips].weight / 2.0;
        }
        let beaten =
            (0..count).map(|bin| bands - carrier_edges.partition_point(|&edge| edge <= bin));
        Self { beaten: beaten.collect(), carrier_edges, shares, strip_bins, strips }
    }

    pub fn bin(&self, band: usize, strip: usize) -> usize {
        self.strip_bins[band * self.strips + strip]
    }

    pub fn count(&self) -> usize {
        self.beaten.len()
    }

    /// The bands whose carriers are on the top edge of `bin`.
    pub fn bands_on(&self, bin: usize) -> std::ops::Range<usize> {
        self.carrier_edges.partition_point(|&edge| edge < bin)
            ..self.carrier_edges.len() - self.beaten[bin]
    }
}

/// The bin of each band in each strip, and the edge of each band, for U = merit + pull · x.
fn sort_potentials(
    kinds: &GridKinds,
    lattice: &Lattice,
    pull: f64,
    widths: BandWidths,
) -> (Vec<usize>, Vec<usize>) {
    let (bands, strips) = (&kinds.bands, 2 * lattice.columns.len());
    // The second part decides where the sum has rounded the pull away.
    let potential = |half: usize| {
        let column = &lattice.columns[half % strips / 2];
        let x = column.x + lattice.spacing * ((half % 2) as f64 - 0.5) / 2.0;
        (bands[half / strips].merit + pull * x, pull.signum() * x)
    };
    let mut halves: Vec<_> =
        (0..bands.len() * strips).map(|half| (potential(half), half)).collect();
    halves.sort_by(|a, b| b.0.partial_cmp(&a.0).unwrap_or(Ordering::Equal));

    let (mut strip_bins, mut carrier_edges) = (vec![0; halves.len()], Vec::new());
    let (mut bin, mut filled, mut rank) = (0, 0.0, 0.0);
    for tied in halves.chunk_by(|a, b| a.0 == b.0) {
        let passed =
            bands.partition_point(|band| (band.merit, 0.0) >= tied[0].0).max(carrier_edges.len());
        if filled > 0.0 && (passed > carrier_edges.len() || filled >= widths.width(rank) / 2.0) {
            (bin, filled) = (bin + 1, 0.0);
        }
        carrier_edges.resize(passed, bin);
        for &(_, half) in tied {
            let points = lattice.columns[half % strips / 2].points.len() as f64;
            let share = bands[half / strips].weight * points / (2 * lattice.points.len()) as f64;
            (strip_bins[half], filled, rank) = (bin, filled + share, rank + share);
        }
    }
    carrier_edges.resize(bands.len(), bin + 1);
    (strip_bins, carrier_edges)
}
