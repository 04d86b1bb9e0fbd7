//! The positions that stand in for the forwarding region. They depend on its shape alone.
//!
//! Positions lie on *spokes* from the carrier to the boundary, at Gauss nodes in both directions.
//! They are numbered ring by ring, outwards. The last ring is the *rim*, the boundary itself, where
//! family D lands. A law of offsets is held as one mass for each position, such that summing any
//! smooth function against the masses integrates it.

mod compass;
mod entries;
mod fresh;
mod outline;

use std::f64::consts::PI;
use std::sync::OnceLock;

pub(super) use entries::Entries;
use fresh::Integrator;
use outline::Outline;

use super::details::Site;
use super::gauss::{PerNode, Rule};
use super::matrix::{Matrix, add_scaled};
use crate::model::{Region, Vector};

/// Bounds the largest matrix, to 23 MB.
const MAX_POSITIONS: usize = 1700;
/// Bounds the tables that have a row for each edge and a column for each spoke, to about as much.
const MAX_TABLE: usize = 700_000;
/// A region with less than this share of the area of a disk of its size is thin.
const THIN: f64 = 0.45;
/// Functions are sampled this many times more finely than the positions lie, in each direction.
const OVERSAMPLING: usize = 3;
/// The same for a function with a kink, which shows in that coarser samples change its values by
/// more than this share of the largest.
const KINKED_OVERSAMPLING: usize = 16;
const KINKED: f64 = 2e-4;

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
    region: Region,
    levels: [OnceLock<Option<Geometry>>; RESOLUTIONS.len()],
}

impl Geometries {
    pub fn new(region: &Region) -> Self {
        Self { region: region.clone(), levels: Default::default() }
    }

    pub fn region(&self) -> &Region {
        &self.region
    }

    /// Whether the region has straight sides, or is so thin that its flanks nearly are. The rate of
    /// entries then has a kink wherever a drift is parallel to one, and the error falls erratically.
    pub(super) fn has_sides(&self) -> bool {
        self.region.area() < THIN * PI * self.region.size().powi(2)
            || self.level(0).is_some_and(|geometry| geometry.outline.has_sides)
    }

    /// `None` past the finest resolution that this region can afford.
    pub(super) fn level(&self, level: usize) -> Option<&Geometry> {
        let build = || Geometry::new(&self.region, &RESOLUTIONS[level]);
        self.levels.get(level)?.get_or_init(build).as_ref()
    }
}

#[derive(Debug)]
pub(super) struct Geometry {
    outline: Outline,
    radial: &'static Rule,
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
    fn new(region: &Region, resolution: &Resolution) -> Option<Self> {
        let outline = Outline::new(region, resolution);
        let radial = Rule::of_order(resolution.radial_order);
        let spokes = outline.spoke_count();
        if (radial.order() + 1) * spokes > MAX_POSITIONS || outline.edges.len() * spokes > MAX_TABLE
        {
            return None;
        }
        let integrator = Integrator::new(&outline, radial);
        let (area_shares, fresh_shares) = (integrator.area_shares(), integrator.fresh_shares());
        let fresh_totals = fresh_shares.rows().map(|row| row.iter().sum()).collect();
        let entries = Entries::new(&outline);
        let progress = project(&outline, radial, OVERSAMPLING, |offset| offset.x);
        Some(Self { outline, radial, area_shares, fresh_shares, fresh_totals, entries, progress })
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
        self.outline.spoke_count()
    }

    /// Where each position lies, and how much of the region or its boundary it stands in for.
    pub fn sites(&self) -> Vec<Site> {
        let (mut lengths, mut area) = (vec![0.0; self.rim()], 0.0);
        for edge in &self.outline.edges {
            let (spokes, weights) = self.outline.spokes_at(edge, 0.5);
            add_scaled(&mut lengths[spokes], (edge.end - edge.start).length(), &weights);
            area += edge.start.cross(edge.end) / 2.0;
        }
        let sizes = self.area_shares.iter().map(|share| share * area).chain(lengths);
        let reaches = self.radial.nodes.iter().chain(&[1.0]);
        let places =
            reaches.flat_map(|&reach| self.outline.spoke_tips().map(move |tip| (tip, reach)));
        (places.zip(sizes))
            .map(|((tip, reach), size)| Site {
                offset: tip * reach,
                size,
                is_on_edge: reach == 1.0,
            })
            .collect()
    }

    /// What each position contributes to the integral of `function`, per unit of its mass.
    pub fn values_of(&self, function: impl Fn(Vector) -> f64) -> Vec<f64> {
        let sampled = |times: usize| project(&self.outline, self.radial, times, &function);
        let (coarse, values) = (sampled(OVERSAMPLING - 1), sampled(OVERSAMPLING));
        let allowed = KINKED * values.iter().fold(0.0, |largest, value| value.abs().max(largest));
        let is_smooth = coarse.iter().zip(&values).all(|(a, b)| (a - b).abs() <= allowed);
        if is_smooth { values } else { sampled(KINKED_OVERSAMPLING) }
    }
}

/// The values of the least-squares polynomial on each panel. Unlike plain samples, they keep the
/// integral right where the function has a kink between two positions.
fn project(
    outline: &Outline,
    radial: &Rule,
    oversampling: usize,
    function: impl Fn(Vector) -> f64,
) -> Vec<f64> {
    let spokes = outline.spoke_count();
    let mut values = vec![0.0; (radial.order() + 1) * spokes];
    let reaches = samples(radial, oversampling);
    for panel in &outline.panels {
        for (coordinate, angular) in samples(panel.rule, oversampling) {
            let tip = outline.point(panel, coordinate);
            let mut along = PerNode::default();
            for (reach, weights) in &reaches {
                add_scaled(&mut along, function(tip * *reach), weights);
            }
            let along = along[..radial.order()].iter().copied().chain([function(tip)]);
            for (ring, value) in values.chunks_exact_mut(spokes).zip(along) {
                add_scaled(&mut ring[panel.spokes.clone()], value, &angular);
            }
        }
    }
    values
}

/// Points of a finer rule, each with its weight in the projection onto each node of `rule`.
fn samples(rule: &Rule, oversampling: usize) -> Vec<(f64, PerNode)> {
    let parts = oversampling as f64;
    let sample = |part: usize, (node, weight): (f64, f64)| {
        let point = (part as f64 + node) / parts;
        let mut weights = rule.lagrange(point);
        for (share, own_weight) in weights.iter_mut().zip(&rule.weights) {
            *share *= weight / (parts * own_weight);
        }
        (point, weights)
    };
    (0..oversampling).flat_map(|part| rule.points().map(move |point| sample(part, point))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::analysis::matrix::dot;
    use crate::model::Polygon;

    fn offsets(geometry: &Geometry) -> Vec<Vector> {
        geometry.sites().iter().map(|site| site.offset).collect()
    }

    /// The unit square, with the carrier at `carrier`.
    fn square(carrier: Vector) -> Geometry {
        let corners = [(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)];
        let vertices = corners.map(|(x, y)| Vector::new(x, y) - carrier).to_vec();
        Geometry::new(&Region::Polygon(Polygon::new(vertices)), &RESOLUTIONS[2]).unwrap()
    }

    #[test]
    fn fresh_part_of_a_disk_is_a_lune() {
        let geometry = Geometry::new(&Region::ellipse(1.0, 0.0), &RESOLUTIONS[2]).unwrap();
        for (offset, fresh) in offsets(&geometry).iter().zip(&geometry.fresh_totals) {
            let half = offset.length() / 2.0;
            let lens = 2.0 / PI * (half.acos() - half * (1.0 - half * half).sqrt());
            assert!((fresh + lens - 1.0).abs() < 1e-5);
        }
    }

    #[test]
    fn fresh_part_of_a_square_has_its_area_and_moment_wherever_the_carrier_is() {
        for carrier in [Vector::new(0.3, 0.6), Vector::new(0.0, 0.4), Vector::ZERO] {
            let geometry = square(carrier);
            for (offset, fresh) in offsets(&geometry).iter().zip(geometry.fresh_shares.rows()) {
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
    fn nodes_enter_a_square_across_its_shadow() {
        let geometry = square(Vector::new(0.2, 0.0));
        for drift in (0..16).map(|step| Vector::polar(2.0, PI * f64::from(step) / 8.0)) {
            assert!((geometry.entries.rate(drift) - drift.x.abs() - drift.y.abs()).abs() < 1e-12);
        }
    }
}
