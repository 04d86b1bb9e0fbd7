//! The quadrature over the region at one resolution: where its positions lie, and their weights.
//!
//! The *positions* are at Gauss nodes along *rays* from the carrier to the boundary, and the rays
//! end at Gauss nodes along the boundary. This builds their tables, and evaluates the cost at them.

use super::entry_flux::EntryFlux;
use super::outline::BoundaryPolygon;
use super::projection::L2Projection;
use super::resolution::PositionResolution;
use super::tables::Geometry;
use super::unseen::UnseenIntegrator;
use crate::analysis::shared::details::HopSite;
use crate::analysis::shared::symmetry::MirrorPairs;
use crate::model::{ConvexSet, Vector};
use crate::numerics::gauss::GaussRule;
use crate::numerics::kernels::add_scaled;

/// Bounds the largest matrix, to 23 MB.
const MAX_POSITIONS: usize = 1700;
/// Bounds the tables that have a row for each edge and a column for each ray, to about as much.
const MAX_TABLE: usize = 700_000;
/// Functions are sampled this many times more finely than the positions lie, in each direction.
const OVERSAMPLING: usize = 3;
/// The same for a function with a kink. It is taken to have one if coarser samples change its
/// values by more than [`KINKED`] times the largest.
const KINKED_OVERSAMPLING: usize = 16;
const KINKED: f64 = 2e-4;

#[derive(Debug)]
pub(in crate::analysis::ranked) struct PolarQuadrature {
    outline: BoundaryPolygon,
    radial: &'static GaussRule,
    /// A little coarser than [`OVERSAMPLING`], and then that fine.
    projections: [L2Projection; 2],
    /// With every position.
    pub whole: Geometry,
    /// With one position for each mirrored pair, if the region allows.
    folded: Option<(MirrorPairs, Geometry)>,
}

impl PolarQuadrature {
    /// `None` if it would take too much memory.
    pub(super) fn new(region: &ConvexSet, resolution: &PositionResolution) -> Option<Self> {
        let outline = BoundaryPolygon::new(region, resolution);
        let radial = GaussRule::of_order(resolution.radial_order);
        let rays = outline.ray_count();
        if (radial.order() + 1) * rays > MAX_POSITIONS || outline.edges.len() * rays > MAX_TABLE {
            return None;
        }
        let projections = [OVERSAMPLING - 1, OVERSAMPLING]
            .map(|times| L2Projection::new(&outline, radial, times));
        let integrator = UnseenIntegrator::new(&outline, radial);
        let whole = Geometry::new(
            integrator.area_shares(),
            integrator.unseen_shares(),
            EntryFlux::new(&outline),
            projections[1].of(|offset| offset.x),
        );
        let mut quadrature = Self { outline, radial, projections, whole, folded: None };
        quadrature.folded = quadrature.mirror_pairs().and_then(|mirror| {
            let folded = quadrature.whole.folded(&mirror)?;
            Some((mirror, folded))
        });
        Some(quadrature)
    }

    /// Whether any part of the boundary is straight.
    pub(super) fn has_sides(&self) -> bool {
        self.outline.has_sides
    }

    /// The smallest geometry that gives the figures, and the cost at each of its positions.
    pub fn with_costs(&self, cost: impl Fn(Vector) -> f64) -> (&Geometry, Vec<f64>) {
        let costs = self.values_of(cost);
        match &self.folded {
            Some((mirror, folded)) if mirror.is_even(&costs) => (folded, mirror.values(&costs)),
            _ => (&self.whole, costs),
        }
    }

    /// Where each position lies, and how much of the region or its boundary it stands in for.
    pub fn sites(&self) -> Vec<HopSite> {
        let (mut lengths, mut area) = (vec![0.0; self.whole.boundary()], 0.0);
        for edge in &self.outline.edges {
            let (rays, weights) = self.outline.spokes_at(edge, 0.5);
            add_scaled(&mut lengths[rays], (edge.end - edge.start).length(), &weights);
            area += edge.start.cross(edge.end) / 2.0;
        }
        let sizes = self.whole.area_shares.iter().map(|share| share * area).chain(lengths);
        let site = |(position, (offset, size))| HopSite {
            offset,
            size,
            is_on_boundary: position >= self.whole.interior(),
        };
        self.offsets().into_iter().zip(sizes).enumerate().map(site).collect()
    }

    pub(super) fn offsets(&self) -> Vec<Vector> {
        let radii = self.radial.nodes.iter().chain(&[1.0]);
        radii.flat_map(|&radius| self.outline.ray_tips().map(move |tip| tip * radius)).collect()
    }

    /// Pairs each position with its mirror image, if all have one. The rays of a symmetric region
    /// run backwards from the image of the first.
    fn mirror_pairs(&self) -> Option<MirrorPairs> {
        let (offsets, rays) = (self.offsets(), self.whole.boundary());
        let miss =
            |&ray: &usize| (offsets[ray] - Vector::new(offsets[0].x, -offsets[0].y)).length();
        let image = (1..rays).min_by(|a, b| miss(a).total_cmp(&miss(b)))?;
        MirrorPairs::new(&offsets, |position| {
            let ray = position % rays;
            position - ray + (image + rays - ray) % rays
        })
    }

    /// What each position contributes to the integral of `function`, per unit of its mass.
    fn values_of(&self, function: impl Fn(Vector) -> f64) -> Vec<f64> {
        let [coarse, values] =
            self.projections.each_ref().map(|projection| projection.of(&function));
        let allowed = KINKED * values.iter().fold(0.0, |largest, value| value.abs().max(largest));
        if coarse.iter().zip(&values).all(|(a, b)| (a - b).abs() <= allowed) {
            return values;
        }
        L2Projection::new(&self.outline, self.radial, KINKED_OVERSAMPLING).of(&function)
    }
}
