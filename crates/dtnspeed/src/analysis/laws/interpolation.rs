//! Interpolates between scattered points, by moving least squares.

use std::collections::BTreeMap;

use crate::model::Vector;

/// A point of a quadrature, with its weight and its probability.
#[derive(Clone, Copy, Debug)]
pub(super) struct WeightedPoint {
    pub at: Vector,
    pub weight: f64,
    pub share: f64,
}

/// Sums the nodes that are at one point.
pub(super) fn pooled(nodes: impl Iterator<Item = WeightedPoint>) -> Vec<WeightedPoint> {
    let mut points = BTreeMap::new();
    for node in nodes {
        let key = [node.at.x, node.at.y].map(|at| (at * 1e13).round() as i64);
        let sum = points.entry(key).or_insert(WeightedPoint { weight: 0.0, share: 0.0, ..node });
        sum.weight += node.weight;
        sum.share += node.share;
    }
    points.into_values().collect()
}

/// The value at `point` of the plane that best fits the samples, when each is weighted by the inverse
/// sixth power of its distance. That is smooth, passes through the samples, and is exact for a plane.
pub(super) fn interpolate(samples: &[(Vector, f64)], point: Vector) -> f64 {
    let [mut total, mut x, mut y, mut z, mut xx, mut xy, mut yy, mut xz, mut yz] = [0.0; 9];
    for &(at, value) in samples {
        let (dx, dy) = (at.x - point.x, at.y - point.y);
        let square = dx * dx + dy * dy + 1e-30;
        let weight = 1.0 / (square * square * square);
        total += weight;
        (x, y, z) = (x + weight * dx, y + weight * dy, z + weight * value);
        (xx, xy, yy) = (xx + weight * dx * dx, xy + weight * dx * dy, yy + weight * dy * dy);
        (xz, yz) = (xz + weight * dx * value, yz + weight * dy * value);
    }
    let [x, y, z, xx, xy, yy, xz, yz] = [x, y, z, xx, xy, yy, xz, yz].map(|sum| sum / total);
    // The ridge leaves the plane level in a direction in which the samples do not spread.
    let ridge = 1e-4 * (xx + yy) + 1e-60;
    let (xx, xy, yy) = (xx - x * x + ridge, xy - x * y, yy - y * y + ridge);
    let (xz, yz) = (xz - x * z, yz - y * z);
    z - (x * (yy * xz - xy * yz) + y * (xx * yz - xy * xz)) / (xx * yy - xy * xy)
}

/// The same between the neighbours of `x` on a line, where the samples ascend. Beyond them it is constant.
pub(super) fn interpolate_along(samples: &[(Vector, f64)], x: f64) -> f64 {
    let next = samples.partition_point(|(at, _)| at.x < x);
    let [(from, low), (to, high)] =
        [next.saturating_sub(1), next.min(samples.len() - 1)].map(|at| samples[at]);
    if to.x > from.x { low + (high - low) * (x - from.x) / (to.x - from.x) } else { low }
}
