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

use std::sync::OnceLock;

pub(super) use entries::Entries;
use fresh::Integrator;
use outline::Outline;

use super::gauss::{PerNode, Rule};
use super::matrix::{Matrix, add_scaled};
use crate::model::{Region, Vector};

/// Bounds the largest matrix, to 32 MB.
const MAX_POSITIONS: usize = 2000;
/// A cost is sampled this many times more finely than the positions lie, in each direction.
const OVERSAMPLING: usize = 3;

#[derive(Clone, Copy, Debug)]
struct Resolution {
    /// The least number of edges in the outline.
    edges: usize,
    radial_order: usize,
    angular_order: usize,
    /// How many times shorter than usual the boundary's panels are.
    fineness: f64,
}

const RESOLUTIONS: [Resolution; 7] = [
    Resolution { edges: 192, radial_order: 3, angular_order: 5, fineness: 1.0 },
    Resolution { edges: 320, radial_order: 4, angular_order: 7, fineness: 1.0 },
    Resolution { edges: 640, radial_order: 6, angular_order: 10, fineness: 1.0 },
    Resolution { edges: 1280, radial_order: 8, angular_order: 13, fineness: 1.0 },
    Resolution { edges: 2560, radial_order: 10, angular_order: 13, fineness: 1.7 },
    Resolution { edges: 5120, radial_order: 12, angular_order: 14, fineness: 2.4 },
    Resolution { edges: 8192, radial_order: 14, angular_order: 15, fineness: 3.0 },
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
        if (radial.order() + 1) * outline.spoke_count() > MAX_POSITIONS {
            return None;
        }
        let integrator = Integrator::new(&outline, radial);
        let (area_shares, fresh_shares) = (integrator.area_shares(), integrator.fresh_shares());
        let fresh_totals = fresh_shares.rows().map(|row| row.iter().sum()).collect();
        let entries = Entries::new(&outline);
        let progress = project(&outline, radial, |offset| offset.x);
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

    /// What each position contributes to the integral of `function`, per unit of its mass.
    pub fn values_of(&self, function: impl Fn(Vector) -> f64) -> Vec<f64> {
        project(&self.outline, self.radial, function)
    }
}

/// The values of the least-squares polynomial on each panel. Unlike plain samples, they keep the
/// integral right where the function has a kink between two positions.
fn project(outline: &Outline, radial: &Rule, function: impl Fn(Vector) -> f64) -> Vec<f64> {
    let spokes = outline.spoke_count();
    let mut values = vec![0.0; (radial.order() + 1) * spokes];
    let reaches = samples(radial);
    for panel in &outline.panels {
        for (coordinate, angular) in samples(panel.rule) {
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
fn samples(rule: &Rule) -> Vec<(f64, PerNode)> {
    let parts = OVERSAMPLING as f64;
    let sample = |part: usize, (node, weight): (f64, f64)| {
        let point = (part as f64 + node) / parts;
        let mut weights = rule.lagrange(point);
        for (share, own_weight) in weights.iter_mut().zip(&rule.weights) {
            *share *= weight / (parts * own_weight);
        }
        (point, weights)
    };
    (0..OVERSAMPLING).flat_map(|part| rule.points().map(move |point| sample(part, point))).collect()
}
