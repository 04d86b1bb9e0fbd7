//! Fine polygons that stand for curved regions. They lack under 2e-5 of the curve's area.

use std::f64::consts::{PI, TAU};

use crate::model::Vector;
use crate::model::formula::Formula;

/// The edges that a whole circle would get.
const EDGES_PER_TURN: f64 = 1024.0;
/// A polar curve starts with this many edges, and gains more where it bends.
const FIRST_EDGES: u32 = 256;
/// An edge is split if that adds more than this share of the area.
const NEGLIGIBLE_AREA: f64 = 1e-8;
/// Each round halves the edges that need it.
const MAX_ROUNDS: usize = 30;
/// No convex curve needs this many points, so refining a wilder one can stop here.
const MAX_POINTS: usize = 8192;

/// The vertices of a sector about the +x axis, anticlockwise.
pub(super) fn sector(radius: f64, half_angle: f64) -> Vec<Vector> {
    let steps = (EDGES_PER_TURN * half_angle / TAU).ceil() as i32;
    let angle = |step: i32| half_angle * f64::from(step) / f64::from(steps);
    let arc = (-steps..=steps).map(|step| Vector::polar(radius, angle(step)));
    std::iter::once(Vector::ZERO).chain(arc).collect()
}

#[derive(Clone, Copy)]
pub(super) struct PolarPoint {
    pub phi: f64,
    pub position: Vector,
    /// Whether the edge that arrives here is known to follow the curve.
    settled: bool,
}

/// Points on the curve r = `boundary`(φ) from −π to π, or an angle at which it has no value.
pub(super) fn polar(boundary: &Formula) -> Result<Vec<PolarPoint>, f64> {
    let point = |phi: f64| match boundary.eval(&[phi]) {
        // Rounding can take a curve that touches the origin a shade below zero.
        reach if reach.is_finite() => {
            Ok(PolarPoint { phi, position: Vector::polar(reach.max(0.0), phi), settled: false })
        }
        _ => Err(phi),
    };
    let angles = (0..=FIRST_EDGES).map(|i| PI * (f64::from(2 * i) / f64::from(FIRST_EDGES) - 1.0));
    let mut points = angles.map(point).collect::<Result<Vec<_>, _>>()?;
    for _ in 0..MAX_ROUNDS {
        let area: f64 = points.windows(2).map(|e| e[0].position.cross(e[1].position) / 2.0).sum();
        let mut finer = vec![points[0]];
        for edge in points.windows(2) {
            let (from, mut to) = (edge[0], edge[1]);
            if !to.settled {
                let middle = point((from.phi + to.phi) / 2.0)?;
                to.settled = area_at_stake(from, middle, to) <= NEGLIGIBLE_AREA * area;
                finer.extend((!to.settled).then_some(middle));
            }
            finer.push(to);
        }
        let finished = finer.len() == points.len() || finer.len() > MAX_POINTS;
        points = finer;
        if finished {
            break;
        }
    }
    Ok(points)
}

fn area_at_stake(from: PolarPoint, middle: PolarPoint, to: PolarPoint) -> f64 {
    let [a, m, b] = [from, middle, to].map(|point| point.position);
    if a == Vector::ZERO || b == Vector::ZERO {
        // The curve may leap from the origin to its full reach anywhere between the two.
        (b - a).dot(b - a) * (to.phi - from.phi) / 2.0
    } else {
        (m - a).cross(b - a).abs() / 2.0
    }
}
