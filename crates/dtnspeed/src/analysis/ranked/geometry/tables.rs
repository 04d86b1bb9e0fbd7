//! The integrals over the region that the balance equations use, tabulated for each position.
//!
//! The *positions* are the nodes of the polar quadrature over the region F, and G(r) is the part of
//! F that the sender of a hop by r could not see.

use super::entry_flux::EntryFlux;
use crate::analysis::shared::symmetry::MirrorPairs;
use crate::numerics::matrix::Matrix;

/// What the balance equations need to know about a set of positions.
#[derive(Debug)]
pub(in crate::analysis::ranked) struct Geometry {
    /// The uniform law on the region, over the interior positions.
    pub area_shares: Vec<f64>,
    /// Row j is the part of that law that lies in G(r_j), for every position j.
    pub unseen_shares: Matrix,
    /// |G(r_j)| / |F|, the sums of those rows.
    pub unseen_totals: Vec<f64>,
    pub entries: EntryFlux,
    /// The progress x of a hop to each position.
    pub progress: Vec<f64>,
}

impl Geometry {
    pub(super) fn new(
        area_shares: Vec<f64>,
        unseen_shares: Matrix,
        entries: EntryFlux,
        progress: Vec<f64>,
    ) -> Self {
        let unseen_totals = unseen_shares.rows().map(|row| row.iter().sum()).collect();
        Self { area_shares, unseen_shares, unseen_totals, entries, progress }
    }

    /// With one position for each mirrored pair. `None` if the boundary between the rays is not
    /// symmetric.
    pub(super) fn folded(&self, mirror: &MirrorPairs) -> Option<Self> {
        let interior = mirror.of_first(self.interior());
        if !interior.is_even(&self.area_shares) || !mirror.is_even(&self.unseen_totals) {
            return None;
        }
        let mut unseen_shares = Matrix::zeros(0, self.interior() / 2);
        for [position, _] in mirror.pairs() {
            unseen_shares.push_row(interior.sums(&self.unseen_shares[position]));
        }
        let area_shares = interior.sums(&self.area_shares).collect();
        let entries = self.entries.folded(&mirror.of_first(self.boundary()));
        Some(Self::new(area_shares, unseen_shares, entries, mirror.values(&self.progress)))
    }

    pub fn positions(&self) -> usize {
        self.unseen_totals.len()
    }

    /// The number of positions inside the region.
    pub fn interior(&self) -> usize {
        self.area_shares.len()
    }

    /// The number of positions on the boundary, which is that of the rays.
    pub fn boundary(&self) -> usize {
        self.positions() - self.interior()
    }
}
