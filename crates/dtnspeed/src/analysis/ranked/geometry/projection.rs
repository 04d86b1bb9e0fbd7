//! Turns a function of the offset into one value for each position, by L² projection.
//!
//! The values are those of the least-squares polynomial on each panel. Unlike plain samples, they
//! keep an integral right where the function has a kink between two positions.
//!
//! The *positions* are the nodes of the polar quadrature over the region.

use std::ops::Range;

use super::outline::BoundaryPolygon;
use crate::model::Vector;
use crate::numerics::gauss::{GaussRule, PerNode};
use crate::numerics::kernels::{add_scaled, dot};
use crate::numerics::matrix::Matrix;

#[derive(Debug)]
pub(super) struct L2Projection {
    sample_rays: Vec<SampleRay>,
    /// The fractions of the way along each sample ray at which the function is evaluated.
    radii: Vec<f64>,
    /// Entry `[ring][sample]` is the weight of that sample in an interior ring.
    radial_weights: Matrix,
    rays: usize,
}

/// A line of samples from the carrier to the boundary, with its weight in each ray of its panel.
#[derive(Debug)]
struct SampleRay {
    tip: Vector,
    rays: Range<usize>,
    weights: PerNode,
}

impl L2Projection {
    /// Samples lie `oversampling` times more finely than the positions, in each direction.
    pub fn new(outline: &BoundaryPolygon, radial: &GaussRule, oversampling: usize) -> Self {
        let sample_rays = outline.panels.iter().flat_map(|panel| {
            samples(panel.rule, oversampling).map(|(coordinate, weights)| SampleRay {
                tip: outline.point(panel, coordinate),
                rays: panel.rays.clone(),
                weights,
            })
        });
        let (radii, weights): (Vec<f64>, Vec<PerNode>) = samples(radial, oversampling).unzip();
        let mut radial_weights = Matrix::zeros(0, radii.len());
        for ring in 0..radial.order() {
            radial_weights.push_row(weights.iter().map(|weights| weights[ring]));
        }
        Self {
            sample_rays: sample_rays.collect(),
            radii,
            radial_weights,
            rays: outline.ray_count(),
        }
    }

    pub fn of(&self, function: impl Fn(Vector) -> f64) -> Vec<f64> {
        let rings = self.radial_weights.rows().len();
        let mut values = Matrix::zeros(rings + 1, self.rays);
        let mut along = vec![0.0; self.radii.len()];
        for SampleRay { tip, rays, weights } in &self.sample_rays {
            for (sample, &radius) in along.iter_mut().zip(&self.radii) {
                *sample = function(*tip * radius);
            }
            for ring in 0..rings {
                let value = dot(&self.radial_weights[ring], &along);
                add_scaled(&mut values[ring][rays.clone()], value, weights);
            }
            add_scaled(&mut values[rings][rays.clone()], function(*tip), weights);
        }
        values.into_entries()
    }
}

/// Points of a finer rule, each with its weight in the projection onto each node of `rule`.
fn samples(rule: &GaussRule, oversampling: usize) -> impl Iterator<Item = (f64, PerNode)> {
    let parts = oversampling as f64;
    let sample = move |part: usize, (node, weight): (f64, f64)| {
        let point = (part as f64 + node) / parts;
        let mut weights = rule.lagrange(point);
        for (share, own_weight) in weights.iter_mut().zip(&rule.weights) {
            *share *= weight / (parts * own_weight);
        }
        (point, weights)
    };
    (0..oversampling).flat_map(move |part| rule.points().map(move |point| sample(part, point)))
}
