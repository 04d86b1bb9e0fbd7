//! The positions that stand in for the forwarding region. They depend on its shape alone.
//!
//! Positions lie on *spokes* from the carrier to the boundary, at Gauss nodes in both directions.
//! They are numbered ring by ring, outwards. The last ring is the *rim*, the boundary itself, where
//! family D lands. A law of offsets is held as one mass for each position, such that summing any
//! smooth function against the masses integrates it.

mod compass;
mod entries;
mod fresh;
mod layout;
mod outline;
mod projection;

use std::f64::consts::PI;
use std::sync::OnceLock;

pub(super) use entries::Entries;
pub(super) use layout::Layout;

use super::fold::Fold;
use super::matrix::Matrix;
use crate::model::ConvexSet;

/// A region with less than this share of the area of a disk of its size is thin.
const THIN: f64 = 0.45;

#[derive(Clone, Copy, Debug)]
struct Resolution {
    /// The least number of edges in the outline.
    edges: usize,
    radial_order: usize,
    angular_order: usize,
    /// How many times shorter than usual the boundary's panels are.
    fineness: f64,
}

const RESOLUTIONS: [Resolution; 6] = [
    Resolution { edges: 192, radial_order: 3, angular_order: 5, fineness: 1.0 },
    Resolution { edges: 320, radial_order: 4, angular_order: 7, fineness: 1.0 },
    Resolution { edges: 640, radial_order: 6, angular_order: 10, fineness: 1.0 },
    Resolution { edges: 1280, radial_order: 8, angular_order: 13, fineness: 1.0 },
    Resolution { edges: 2560, radial_order: 10, angular_order: 13, fineness: 1.7 },
    Resolution { edges: 5120, radial_order: 12, angular_order: 14, fineness: 2.4 },
];

/// One region at every resolution, each built when first needed. Scenarios with the same region in
/// engine units can share it, also between threads.
#[derive(Debug)]
pub(crate) struct Geometries {
    region: ConvexSet,
    levels: [OnceLock<Option<Layout>>; RESOLUTIONS.len()],
}

impl Geometries {
    pub fn new(region: &ConvexSet) -> Self {
        Self { region: region.clone(), levels: Default::default() }
    }

    pub fn region(&self) -> &ConvexSet {
        &self.region
    }

    /// Whether the region has straight sides, or is so thin that its flanks nearly are. The rate of
    /// entries then has a kink wherever a drift is parallel to one, and the error falls erratically.
    pub(super) fn has_sides(&self) -> bool {
        self.region.area() < THIN * PI * self.region.size().powi(2)
            || self.level(0).is_some_and(Layout::has_sides)
    }

    /// `None` past the finest resolution that this region can afford.
    pub(super) fn level(&self, level: usize) -> Option<&Layout> {
        let build = || Layout::new(&self.region, &RESOLUTIONS[level]);
        self.levels.get(level)?.get_or_init(build).as_ref()
    }
}

/// What the balance equations need to know about a set of positions.
#[derive(Debug)]
pub(super) struct Geometry {
    /// The uniform law on the region, over the interior positions.
    pub area_shares: Vec<f64>,
    /// Row j is the part of that law that lies in G(r_j), for every position j.
    pub fresh_shares: Matrix,
    /// |G(r_j)| / |F|, the sums of those rows.
    pub fresh_totals: Vec<f64>,
    pub entries: Entries,
    /// The progress x of a hop to each position.
    pub progress: Vec<f64>,
}

impl Geometry {
    fn new(
        area_shares: Vec<f64>,
        fresh_shares: Matrix,
        entries: Entries,
        progress: Vec<f64>,
    ) -> Self {
        let fresh_totals = fresh_shares.rows().map(|row| row.iter().sum()).collect();
        Self { area_shares, fresh_shares, fresh_totals, entries, progress }
    }

    /// `None` if the boundary is lopsided between the spokes.
    fn folded(&self, fold: &Fold) -> Option<Self> {
        let interior = fold.of_first(self.interior());
        if !interior.is_even(&self.area_shares) || !fold.is_even(&self.fresh_totals) {
            return None;
        }
        let mut fresh_shares = Matrix::zeros(0, self.interior() / 2);
        for [position, _] in fold.pairs() {
            fresh_shares.push_row(interior.sums(&self.fresh_shares[position]));
        }
        let area_shares = interior.sums(&self.area_shares).collect();
        let entries = self.entries.folded(&fold.of_first(self.rim()));
        Some(Self::new(area_shares, fresh_shares, entries, fold.values(&self.progress)))
    }

    pub fn positions(&self) -> usize {
        self.fresh_totals.len()
    }

    /// The number of positions inside the rim.
    pub fn interior(&self) -> usize {
        self.area_shares.len()
    }

    /// The number of positions on the rim.
    pub fn rim(&self) -> usize {
        self.positions() - self.interior()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::kernels::dot;
    use crate::model::{Polygon, Vector};

    /// The unit square, with the carrier at `carrier`.
    fn square(carrier: Vector) -> Layout {
        let corners = [(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)];
        let vertices = corners.map(|(x, y)| Vector::new(x, y) - carrier).to_vec();
        Layout::new(&ConvexSet::Polygon(Polygon::new(vertices)), &RESOLUTIONS[2]).unwrap()
    }

    #[test]
    fn fresh_part_of_a_disk_is_a_lune() {
        let layout = Layout::new(&ConvexSet::ellipse(1.0, 0.0), &RESOLUTIONS[2]).unwrap();
        for (offset, fresh) in layout.offsets().iter().zip(&layout.whole.fresh_totals) {
            let half = offset.length() / 2.0;
            let lens = 2.0 / PI * (half.acos() - half * (1.0 - half * half).sqrt());
            assert!((fresh + lens - 1.0).abs() < 1e-5);
        }
    }

    #[test]
    fn fresh_part_of_a_square_has_its_area_and_moment_wherever_the_carrier_is() {
        for carrier in [Vector::new(0.3, 0.6), Vector::new(0.0, 0.4), Vector::ZERO] {
            let layout = square(carrier);
            let geometry = &layout.whole;
            for (offset, fresh) in layout.offsets().iter().zip(geometry.fresh_shares.rows()) {
                let seen = (1.0 - offset.x.abs()) * (1.0 - offset.y.abs());
                assert!((fresh.iter().sum::<f64>() + seen - 1.0).abs() < 1e-12);
                let centre = 0.5 - carrier.x;
                let moment = centre - seen * (centre - offset.x / 2.0);
                // Each of two edges is cut, which errs by at most 1/24 of its squared length, 1/160.
                assert!((dot(fresh, &geometry.progress[..fresh.len()]) - moment).abs() < 3.3e-6);
            }
        }
    }

    #[test]
    fn positions_are_halved_only_if_region_and_cost_are_mirrored() {
        let is_halved = |carrier: Vector, cost: fn(Vector) -> f64| {
            let layout = square(carrier);
            2 * layout.priced(cost).0.positions() == layout.whole.positions()
        };
        assert!(is_halved(Vector::new(0.2, 0.5), Vector::length));
        assert!(!is_halved(Vector::new(0.2, 0.5), |offset| 1.0 + 1e-6 * offset.y));
        assert!(!is_halved(Vector::new(0.2, 0.500_001), |_| 1.0));
    }

    #[test]
    fn nodes_enter_a_square_across_its_shadow() {
        let geometry = square(Vector::new(0.2, 0.0)).whole;
        for drift in (0..16).map(|step| Vector::polar(2.0, PI * f64::from(step) / 8.0)) {
            assert!((geometry.entries.rate(drift) - drift.x.abs() - drift.y.abs()).abs() < 1e-12);
        }
    }
}
