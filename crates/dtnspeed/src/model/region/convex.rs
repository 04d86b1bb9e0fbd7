//! Checks that a ring of points goes once round a convex set that holds the origin.

use crate::model::ring::{edges, hull, signed_area, through};
use crate::model::{Bounds, Polygon, Vector};

/// Points closer than this share of the ring's extent are one point.
const SAME_POINT: f64 = 1e-9;
/// A dent shallower than this share of the ring's breadth is put down to rounding, and filled.
const SHALLOW: f64 = 1e-6;
/// A corner that turns by less than this angle is no corner.
const STRAIGHT: f64 = 1e-11;

/// What is wrong with a ring, with the indices of the points concerned.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Defect {
    Flat,
    Dent(usize),
    Tangle(usize),
    MissesOrigin(usize, usize),
}

/// The polygon through `points`, which may wind either way and may repeat the first at the end.
///
/// The ring is compared with its convex hull. A test of each corner alone would pass a star, and
/// a deep dent made of many slight ones.
pub(super) fn polygon(points: &[Vector]) -> Result<Polygon, Defect> {
    let extent = 2.0 * Bounds::around(points.iter().copied()).half_extent().length();
    let ring = anticlockwise_ring(points, SAME_POINT * extent);
    let corners = through(points, &ring);
    let hull = hull(&corners);
    let outline = through(&corners, &hull);
    let breadth = signed_area(&outline) / extent;
    if hull.len() < 3 || breadth <= SAME_POINT * extent {
        return Err(Defect::Flat);
    }

    let depth = |(from, to): (usize, usize), point: Vector| {
        let edge = corners[to] - corners[from];
        edge.cross(point - corners[from]) / edge.length()
    };
    let steps = |from: usize, to: usize| (to + ring.len() - from) % ring.len();
    let goes_back = |pair: &&[usize]| steps(hull[0], pair[1]) < steps(hull[0], pair[0]);
    if let Some(pair) = hull.windows(2).find(goes_back) {
        return Err(Defect::Tangle(ring[pair[1]]));
    }
    let skipped = edges(&hull)
        .flat_map(|(from, to)| (1..steps(from, to)).map(move |step| ((from, to), step)));
    let dents = skipped.map(|(edge, step)| {
        let at = (edge.0 + step) % ring.len();
        (depth(edge, corners[at]), at)
    });
    if let Some((deepest, at)) = dents.max_by(|a, b| a.0.total_cmp(&b.0))
        && deepest > SHALLOW * breadth
    {
        return Err(Defect::Dent(ring[at]));
    }
    if let Some((from, to)) =
        edges(&hull).find(|&edge| depth(edge, Vector::ZERO) < -SHALLOW * breadth)
    {
        return Err(Defect::MissesOrigin(ring[from], ring[to]));
    }
    Ok(Polygon::new(true_corners(&outline)))
}

/// The indices of the points, without those within `gap` of the one before.
fn anticlockwise_ring(points: &[Vector], gap: f64) -> Vec<usize> {
    let same = |a: usize, b: usize| (points[a] - points[b]).length() <= gap;
    let mut ring: Vec<usize> = (0..points.len()).collect();
    ring.dedup_by(|a, b| same(*a, *b));
    while ring.len() > 1 && same(ring[0], ring[ring.len() - 1]) {
        ring.pop();
    }
    if signed_area(&through(points, &ring)) < 0.0 {
        ring.reverse();
    }
    ring
}

/// Drops the points that only rounding lifted off a straight edge.
fn true_corners(ring: &[Vector]) -> Vec<Vector> {
    let count = ring.len();
    let turns = |&i: &usize| {
        let (before, after) =
            (ring[i] - ring[(i + count - 1) % count], ring[(i + 1) % count] - ring[i]);
        before.cross(after) > STRAIGHT * before.dot(after)
    };
    (0..count).filter(turns).map(|i| ring[i]).collect()
}
