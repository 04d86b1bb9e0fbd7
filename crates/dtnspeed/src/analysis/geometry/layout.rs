//! Where the positions of one resolution lie.

use super::fresh::Integrator;
use super::outline::Outline;
use super::projection::Projection;
use super::{Entries, Geometry, Resolution};
use crate::analysis::details::Site;
use crate::analysis::fold::Fold;
use crate::analysis::gauss::Rule;
use crate::analysis::kernels::add_scaled;
use crate::model::{ConvexSet, Vector};

/// Bounds the largest matrix, to 23 MB.
const MAX_POSITIONS: usize = 1700;
/// Bounds the tables that have a row for each edge and a column for each spoke, to about as much.
const MAX_TABLE: usize = 700_000;
/// Functions are sampled this many times more finely than the positions lie, in each direction.
const OVERSAMPLING: usize = 3;
/// The same for a function with a kink, which shows in that coarser samples change its values by
/// more than this share of the largest.
const KINKED_OVERSAMPLING: usize = 16;
const KINKED: f64 = 2e-4;

#[derive(Debug)]
pub(in crate::analysis) struct Layout {
    outline: Outline,
    radial: &'static Rule,
    /// A little coarser than [`OVERSAMPLING`], and then that fine.
    projections: [Projection; 2],
    /// With every position.
    pub whole: Geometry,
    /// With one position for each mirrored pair, if the region allows.
    folded: Option<(Fold, Geometry)>,
}

impl Layout {
    /// `None` if it would take too much memory.
    pub(super) fn new(region: &ConvexSet, resolution: &Resolution) -> Option<Self> {
        let outline = Outline::new(region, resolution);
        let radial = Rule::of_order(resolution.radial_order);
        let spokes = outline.spoke_count();
        if (radial.order() + 1) * spokes > MAX_POSITIONS || outline.edges.len() * spokes > MAX_TABLE
        {
            return None;
        }
        let projections =
            [OVERSAMPLING - 1, OVERSAMPLING].map(|times| Projection::new(&outline, radial, times));
        let integrator = Integrator::new(&outline, radial);
        let whole = Geometry::new(
            integrator.area_shares(),
            integrator.fresh_shares(),
            Entries::new(&outline),
            projections[1].of(|offset| offset.x),
        );
        let mut layout = Self { outline, radial, projections, whole, folded: None };
        layout.folded = layout.fold().and_then(|fold| {
            let folded = layout.whole.folded(&fold)?;
            Some((fold, folded))
        });
        Some(layout)
    }

    /// Whether any stretch of the boundary is straight.
    pub(super) fn has_sides(&self) -> bool {
        self.outline.has_sides
    }

    /// The smallest geometry that gives the figures, and the cost at each of its positions.
    pub fn priced(&self, cost: impl Fn(Vector) -> f64) -> (&Geometry, Vec<f64>) {
        let costs = self.values_of(cost);
        match &self.folded {
            Some((fold, folded)) if fold.is_even(&costs) => (folded, fold.values(&costs)),
            _ => (&self.whole, costs),
        }
    }

    /// Where each position lies, and how much of the region or its boundary it stands in for.
    pub fn sites(&self) -> Vec<Site> {
        let (mut lengths, mut area) = (vec![0.0; self.whole.rim()], 0.0);
        for edge in &self.outline.edges {
            let (spokes, weights) = self.outline.spokes_at(edge, 0.5);
            add_scaled(&mut lengths[spokes], (edge.end - edge.start).length(), &weights);
            area += edge.start.cross(edge.end) / 2.0;
        }
        let sizes = self.whole.area_shares.iter().map(|share| share * area).chain(lengths);
        let site = |(position, (offset, size))| Site {
            offset,
            size,
            is_on_edge: position >= self.whole.interior(),
        };
        self.offsets().into_iter().zip(sizes).enumerate().map(site).collect()
    }

    pub(super) fn offsets(&self) -> Vec<Vector> {
        let reaches = self.radial.nodes.iter().chain(&[1.0]);
        reaches.flat_map(|&reach| self.outline.spoke_tips().map(move |tip| tip * reach)).collect()
    }

    /// The spokes of a mirrored region run backwards from the image of the first.
    fn fold(&self) -> Option<Fold> {
        let (offsets, spokes) = (self.offsets(), self.whole.rim());
        let miss =
            |&spoke: &usize| (offsets[spoke] - Vector::new(offsets[0].x, -offsets[0].y)).length();
        let image = (1..spokes).min_by(|a, b| miss(a).total_cmp(&miss(b)))?;
        Fold::new(&offsets, |position| {
            let spoke = position % spokes;
            position - spoke + (image + spokes - spoke) % spokes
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
        Projection::new(&self.outline, self.radial, KINKED_OVERSAMPLING).of(&function)
    }
}
