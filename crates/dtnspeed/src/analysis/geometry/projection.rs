//! Turns a function of the offset into one value for each position.
//!
//! The values are those of the least-squares polynomial on each panel. Unlike plain samples, they
//! keep an integral right where the function has a kink between two positions.

use std::ops::Range;

use super::outline::Outline;
use crate::analysis::gauss::{PerNode, Rule};
use crate::analysis::kernels::{add_scaled, dot};
use crate::analysis::matrix::Matrix;
use crate::model::Vector;

#[derive(Debug)]
pub(super) struct Projection {
    rays: Vec<Ray>,
    /// The fractions of the way along each ray at which the function is sampled.
    reaches: Vec<f64>,
    /// Entry `[ring][reach]` is the weight of that sample in an interior ring.
    radial_weights: Matrix,
    spokes: usize,
}

/// A line from the carrier to the boundary, with its weight in each spoke of its panel.
#[derive(Debug)]
struct Ray {
    tip: Vector,
    spokes: Range<usize>,
    weights: PerNode,
}

impl Projection {
    /// Samples lie `oversampling` times more finely than the positions, in each direction.
    pub fn new(outline: &Outline, radial: &Rule, oversampling: usize) -> Self {
        let rays = outline.panels.iter().flat_map(|panel| {
            samples(panel.rule, oversampling).map(|(coordinate, weights)| Ray {
                tip: outline.point(panel, coordinate),
                spokes: panel.spokes.clone(),
                weights,
            })
        });
        let (reaches, weights): (Vec<f64>, Vec<PerNode>) = samples(radial, oversampling).unzip();
        let mut radial_weights = Matrix::zeros(0, reaches.len());
        for ring in 0..radial.order() {
            radial_weights.push_row(weights.iter().map(|weights| weights[ring]));
        }
        Self { rays: rays.collect(), reaches, radial_weights, spokes: outline.spoke_count() }
    }

    pub fn of(&self, function: impl Fn(Vector) -> f64) -> Vec<f64> {
        let rings = self.radial_weights.rows().len();
        let mut values = Matrix::zeros(rings + 1, self.spokes);
        let mut along = vec![0.0; self.reaches.len()];
        for Ray { tip, spokes, weights } in &self.rays {
            for (sample, &reach) in along.iter_mut().zip(&self.reaches) {
                *sample = function(*tip * reach);
            }
            for ring in 0..rings {
                let value = dot(&self.radial_weights[ring], &along);
                add_scaled(&mut values[ring][spokes.clone()], value, weights);
            }
            add_scaled(&mut values[rings][spokes.clone()], function(*tip), weights);
        }
        values.into_entries()
    }
}

/// Points of a finer rule, each with its weight in the projection onto each node of `rule`.
fn samples(rule: &Rule, oversampling: usize) -> impl Iterator<Item = (f64, PerNode)> {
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
