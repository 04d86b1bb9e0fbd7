//! The order of all potentials on the grid, as a ladder of levels.
//!
//! The nodes of one band in one column come in two halves, each on one level, and a carrier stands
//! between two levels. So every comparison has an answer, and a carrier beats half of its equals.

use std::cmp::Ordering;

use super::kinds::{Grading, Kinds};
use super::lattice::Lattice;
use crate::analysis::matrix::Matrix;

/// Level 0 is the best. A *strip* is half of a column: strips 2c and 2c + 1 make up column c.
pub(super) struct Ladder {
    /// For each band, the number of levels that beat a carrier. It never falls.
    pub rungs: Vec<usize>,
    /// For each level and column, the share of the column's nodes that are on the level.
    pub shares: Matrix,
    /// For each level, the number of bands whose carriers it beats, which are the last ones.
    pub beaten: Vec<usize>,
    /// For each band and strip.
    levels: Vec<usize>,
    strips: usize,
}

impl Ladder {
    /// For U = merit: each band fills two bins, and its carriers are on the edge between them.
    pub fn by_merit(kinds: &Kinds, lattice: &Lattice) -> Self {
        let (bands, strips) = (kinds.bands.len(), 2 * lattice.columns.len());
        let levels = (0..bands * strips).map(|half| 2 * (half / strips) + half % 2);
        Self::new(kinds, lattice, levels.collect(), (0..bands).map(|band| 2 * band + 1).collect())
    }

    /// For U = merit + pull · x.
    pub fn by_potential(kinds: &Kinds, lattice: &Lattice, pull: f64, grading: Grading) -> Self {
        let (levels, rungs) = sort_potentials(kinds, lattice, pull, grading);
        Self::new(kinds, lattice, levels, rungs)
    }

    fn new(kinds: &Kinds, lattice: &Lattice, levels: Vec<usize>, rungs: Vec<usize>) -> Self {
        let (bands, strips) = (kinds.bands.len(), 2 * lattice.columns.len());
        let count = levels.iter().chain(&rungs).max().map_or(0, |last| last + 1);
        let mut shares = Matrix::zeros(count, lattice.columns.len());
        for (half, &level) in levels.iter().enumerate() {
            shares[level][half % strips / 2] += kinds.bands[half / strips].weight / 2.0;
        }
        let beaten = (0..count).map(|level| bands - rungs.partition_point(|&rung| rung <= level));
        Self { beaten: beaten.collect(), rungs, shares, levels, strips }
    }

    pub fn level(&self, band: usize, strip: usize) -> usize {
        self.levels[band * self.strips + strip]
    }

    pub fn height(&self) -> usize {
        self.beaten.len()
    }

    /// The bands whose carriers stand just above `level`.
    pub fn bands_on(&self, level: usize) -> std::ops::Range<usize> {
        self.rungs.partition_point(|&rung| rung < level)..self.rungs.len() - self.beaten[level]
    }
}

/// The level of each band in each strip, and the rung of each band, for U = merit + pull · x.
fn sort_potentials(
    kinds: &Kinds,
    lattice: &Lattice,
    pull: f64,
    grading: Grading,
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

    let (mut levels, mut rungs) = (vec![0; halves.len()], Vec::new());
    let (mut level, mut filled, mut rank) = (0, 0.0, 0.0);
    for tied in halves.chunk_by(|a, b| a.0 == b.0) {
        let passed = bands.partition_point(|band| (band.merit, 0.0) >= tied[0].0).max(rungs.len());
        if filled > 0.0 && (passed > rungs.len() || filled >= grading.width(rank) / 2.0) {
            (level, filled) = (level + 1, 0.0);
        }
        rungs.resize(passed, level);
        for &(_, half) in tied {
            let points = lattice.columns[half % strips / 2].points.len() as f64;
            let share = bands[half / strips].weight * points / (2 * lattice.points.len()) as f64;
            (levels[half], filled, rank) = (level, filled + share, rank + share);
        }
    }
    rungs.resize(bands.len(), level + 1);
    (levels, rungs)
}
