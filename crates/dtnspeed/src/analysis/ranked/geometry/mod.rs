//! The quadrature over the offsets of hops, in polar form. It depends on the region's shape alone.
//!
//! Its nodes, the *positions*, are r = ρ b(s), where b(s) runs round the boundary and ρ from 0 to
//! 1, with Gauss nodes in both. The positions of one s make a *ray*, and those of one ρ a *ring*.
//! They are numbered ring by ring, outwards. A last ring lies on the boundary itself, where the
//! receivers of family D are.
//!
//! A law of offsets is held as one mass for each position, such that summing any smooth function
//! against the masses integrates it.

mod entry_flux;
mod outline;
mod projection;
mod quadrature;
mod resolution;
mod sectors;
mod tables;
mod unseen;

use std::f64::consts::PI;
use std::sync::OnceLock;

pub(super) use entry_flux::EntryFlux;
pub(super) use quadrature::PolarQuadrature;
use resolution::RESOLUTIONS;
pub(super) use tables::Geometry;

use crate::model::ConvexSet;

/// A region with less than this share of the area of a disk of its size is thin.
const THIN: f64 = 0.45;

/// One region at every resolution, each built when first needed. Scenarios with the same region in
/// engine units can share it, also between threads.
#[derive(Debug)]
pub(crate) struct Geometries {
    region: ConvexSet,
    levels: [OnceLock<Option<PolarQuadrature>>; RESOLUTIONS.len()],
}

impl Geometries {
    pub fn new(region: &ConvexSet) -> Self {
        Self { region: region.clone(), levels: Default::default() }
    }

    pub fn region(&self) -> &ConvexSet {
        &self.region
    }

    /// Whether the region has straight sides, or is so thin that it nearly has. The rate of entries
    /// then has a kink wherever a relative velocity is parallel to one, and the error falls
    /// erratically.
    pub(super) fn has_sides(&self) -> bool {
        self.region.area() < THIN * PI * self.region.size().powi(2)
            || self.level(0).is_some_and(PolarQuadrature::has_sides)
    }

    /// `None` past the finest resolution that this region can afford.
    pub(super) fn level(&self, level: usize) -> Option<&PolarQuadrature> {
        let build = || PolarQuadrature::new(&self.region, &RESOLUTIONS[level]);
        self.levels.get(level)?.get_or_init(build).as_ref()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::{Polygon, Vector};
    use crate::numerics::kernels::dot;

    /// The unit square, with the carrier at `carrier`.
    fn square(carrier: Vector) -> PolarQuadrature {
        let corners = [(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)];
        let vertices = corners.map(|(x, y)| Vector::new(x, y) - carrier).to_vec();
        PolarQuadrature::new(&ConvexSet::Polygon(Polygon::new(vertices)), &RESOLUTIONS[2]).unwrap()
    }

    #[test]
    fn unseen_part_of_a_disk_is_a_lune() {
        let quadrature =
            PolarQuadrature::new(&ConvexSet::ellipse(1.0, 0.0), &RESOLUTIONS[2]).unwrap();
        for (offset, unseen) in quadrature.offsets().iter().zip(&quadrature.whole.unseen_totals) {
            let half = offset.length() / 2.0;
            let lens = 2.0 / PI * (half.acos() - half * (1.0 - half * half).sqrt());
            assert!((unseen + lens - 1.0).abs() < 1e-5);
        }
    }

    #[test]
    fn unseen_part_of_a_square_has_its_area_and_moment_wherever_the_carrier_is() {
        for carrier in [Vector::new(0.3, 0.6), Vector::new(0.0, 0.4), Vector::ZERO] {
            let quadrature = square(carrier);
            let geometry = &quadrature.whole;
            for (offset, unseen) in quadrature.offsets().iter().zip(geometry.unseen_shares.rows()) {
                let seen = (1.0 - offset.x.abs()) * (1.0 - offset.y.abs());
                assert!((unseen.iter().sum::<f64>() + seen - 1.0).abs() < 1e-12);
                let centre = 0.5 - carrier.x;
                let moment = centre - seen * (centre - offset.x / 2.0);
                // Each of two edges is cut, which errs by at most 1/24 of its squared length,
                // 1/160.
                assert!((dot(unseen, &geometry.progress[..unseen.len()]) - moment).abs() < 3.3e-6);
            }
        }
    }

    #[test]
    fn positions_are_halved_only_if_region_and_cost_are_mirrored() {
        let is_halved = |carrier: Vector, cost: fn(Vector) -> f64| {
            let quadrature = square(carrier);
            2 * quadrature.with_costs(cost).0.positions() == quadrature.whole.positions()
        };
        assert!(is_halved(Vector::new(0.2, 0.5), Vector::length));
        assert!(!is_halved(Vector::new(0.2, 0.5), |offset| 1.0 + 1e-6 * offset.y));
        assert!(!is_halved(Vector::new(0.2, 0.500_001), |_| 1.0));
    }

    #[test]
    fn nodes_enter_a_square_in_proportion_to_its_projected_width() {
        let geometry = square(Vector::new(0.2, 0.0)).whole;
        for relative_velocity in (0..16).map(|step| Vector::polar(2.0, PI * f64::from(step) / 8.0))
        {
            assert!(
                (geometry.entries.rate(relative_velocity)
                    - relative_velocity.x.abs()
                    - relative_velocity.y.abs())
                .abs()
                    < 1e-12
            );
        }
    }
}
