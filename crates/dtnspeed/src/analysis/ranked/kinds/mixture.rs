//! The kinds that stand in for a tied band, where every rank holds the same mixture of nodes.
//!
//! They are Gauss nodes along each of the band's intervals. If the intervals are many, nearby
//! velocities are clustered, and each cluster is replaced by a few kinds with the same moments.

use std::collections::BTreeMap;
use std::f64::consts::TAU;

use super::bands::MeritBand;
use super::line::LineInterval;
use super::panel::{QuadratureKind, kinds_along};
use super::resolution::KindResolution;
use crate::model::Vector;
use crate::numerics::gauss::GaussRule;

/// A cluster whose width is below this share of its length is taken to have none.
const THIN_CLUSTER: f64 = 0.3;

/// `extent` is the size of the range of velocities that matter at these ranks.
pub(super) fn mixture(
    band: &MeritBand,
    extent: f64,
    resolution: &KindResolution,
) -> Vec<QuadratureKind> {
    let mass = band.mass();
    let kinds = band.intervals.iter().flat_map(|interval| along(interval, mass, resolution));
    if band.intervals.len() <= 4 * resolution.lines {
        return kinds.collect();
    }
    let cell = extent / resolution.lines as f64;
    let mut clusters: BTreeMap<[i64; 3], Vec<QuadratureKind>> = BTreeMap::new();
    for kind in kinds {
        let rate = kind.relative_rate.ln() * resolution.lines as f64;
        let key =
            [kind.velocity.x / cell, kind.velocity.y / cell, rate].map(|it| it.floor() as i64);
        clusters.entry(key).or_default().push(kind);
    }
    clusters.into_values().flat_map(condensed).collect()
}

/// The kinds at the nodes of a composite Gauss rule along one interval.
fn along(
    interval: &LineInterval,
    band_mass: f64,
    resolution: &KindResolution,
) -> Vec<QuadratureKind> {
    let length = interval.extent() * interval.line.variety();
    // A narrow law of headings needs as many kinds as a wide one. Parked nodes need only one.
    let share = (length / TAU).max(interval.mass() / band_mass * length.min(1.0).powf(0.25));
    let count = resolution.tied_kinds as f64 * share.powf(0.75);
    let (parts, rule) = GaussRule::composite(count.ceil() as usize);
    let mut kinds = Vec::new();
    for part in 0..parts {
        let end = |part: usize| interval.coordinate(part as f64 / parts as f64);
        let part = LineInterval { from: end(part), to: end(part + 1), ..*interval };
        let plain = kinds_along(&part, rule, &rule.nodes);
        kinds.extend(plain.into_iter().zip(rule.points()).map(|(kind, (node, weight))| {
            // The trapezoid rule misses the integral of |x| by a sixth of its squared step.
            let velocity =
                |side: f64| part.line.velocity(part.coordinate(node + side * weight / 12.0));
            QuadratureKind { spread: velocity(1.0) - velocity(-1.0), ..kind }
        }));
    }
    kinds
}

/// Two or four kinds with the cluster's weight, mean velocity and covariance, if that is fewer.
/// They lie along its principal axes.
fn condensed(cluster: Vec<QuadratureKind>) -> Vec<QuadratureKind> {
    let weight: f64 = cluster.iter().map(|kind| kind.weight).sum();
    let mean_of = |value: &dyn Fn(Vector) -> f64| {
        cluster.iter().map(|kind| kind.weight * value(kind.velocity)).sum::<f64>() / weight
    };
    let mean = Vector::new(mean_of(&|v| v.x), mean_of(&|v| v.y));
    let twice_xy = mean_of(&|v| 2.0 * (v.x - mean.x) * (v.y - mean.y));
    let xx_less_yy = mean_of(&|v| (v.x - mean.x).powi(2) - (v.y - mean.y).powi(2));
    let axis = Vector::polar(1.0, twice_xy.atan2(xx_less_yy) / 2.0);
    let deviation = |axis: Vector| axis * mean_of(&|v| (v - mean).dot(axis).powi(2)).sqrt();
    let (long, wide) = (deviation(axis), deviation(axis.perpendicular()));
    let offsets = if wide.length() <= THIN_CLUSTER * long.length() {
        vec![long, -long]
    } else {
        vec![long + wide, long - wide, wide - long, -long - wide]
    };
    if cluster.len() <= offsets.len() {
        return cluster;
    }
    let relative_rate = cluster.iter().map(QuadratureKind::turn_weight).sum::<f64>() / weight;
    // Each stands in for half of a uniform law, which is √12 standard deviations long.
    let (weight, spread) = (weight / offsets.len() as f64, long * (12f64.sqrt() / 12.0));
    let velocities = offsets.into_iter().map(|offset| mean + offset);
    velocities
        .map(|velocity| QuadratureKind {
            velocity,
            heading: velocity.angle(),
            weight,
            spread,
            relative_rate,
        })
        .collect()
}
