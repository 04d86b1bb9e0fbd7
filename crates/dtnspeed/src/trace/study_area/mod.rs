//! The area of a trace that is studied, with axes that point at the destination.

#[cfg(test)]
mod tests;
mod traffic_core;

pub(crate) use self::traffic_core::TrafficCore;
use super::Trace;
use crate::Error;
use crate::model::{Bounds, ConvexSet, DEFAULT_BEARING, Polygon, Vector, ring};

/// A hull thinner than this share of its length is taken to be a line.
const THINNEST: f64 = 1e-6;

/// Which way packets are sent through a trace.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct View {
    /// The compass direction of the destination, in degrees: 0 is north (+y), and 90, the default,
    /// is east (+x).
    pub bearing: f64,
}

impl Default for View {
    fn default() -> Self {
        Self { bearing: DEFAULT_BEARING }
    }
}

impl View {
    pub(crate) fn check(self) -> Result<(), Error> {
        if self.bearing.is_finite() {
            return Ok(());
        }
        let allowed = "a compass direction in degrees, such as 90 for east";
        Err(Error::option("--bearing", self.bearing.to_string(), allowed))
    }
}

/// The study area and the destination's direction, in the trace's own coordinates.
#[derive(Clone, Debug)]
pub(crate) struct StudyArea {
    /// Convex: the box that was asked for, or else the `core`, or else the hull of the fixes. `None`
    /// if all the fixes lie on one line.
    pub outline: Option<ConvexSet>,
    /// Where no box was asked for and the hull is mostly empty.
    pub core: Option<TrafficCore>,
    /// A unit vector towards the destination.
    pub forwards: Vector,
}

impl StudyArea {
    pub fn new(trace: &Trace, view: View) -> Result<Self, Error> {
        view.check()?;
        // Exact on the four points of the compass, so that headings along the axes stay on them.
        let snapped = |part: f64| if part.abs() < 1e-15 { 0.0 } else { part };
        let (east, north) = view.bearing.rem_euclid(360.0).to_radians().sin_cos();
        let (outline, core) = match trace.area {
            Some([a, b]) => (hull([a, Vector::new(b.x, a.y), b, Vector::new(a.x, b.y)]), None),
            None => {
                let whole = hull_of_fixes(trace);
                let core = whole.as_ref().and_then(|whole| TrafficCore::within(whole, trace));
                (core.as_ref().map(|core| core.outline.clone()).or(whole), core)
            }
        };
        Ok(Self { outline, core, forwards: Vector::new(snapped(east), snapped(north)) })
    }

    /// A place, offset or velocity of the trace, in axes whose x points at the destination.
    pub fn to_destination_axes(&self, vector: Vector) -> Vector {
        Vector::new(vector.dot(self.forwards), self.forwards.cross(vector))
    }
}

fn hull_of_fixes(trace: &Trace) -> Option<ConvexSet> {
    hull(trace.fixes.iter().map(|fix| fix.place))
}

/// `None` if the points lie on one line.
fn hull(points: impl IntoIterator<Item = Vector>) -> Option<ConvexSet> {
    let corners = hull_corners(points);
    let hull = (corners.len() >= 3).then(|| ConvexSet::Polygon(Polygon::new(corners)));
    hull.filter(|hull| hull.area() > THINNEST * hull.size().powi(2))
}

/// The corners of the convex hull, anticlockwise. Points are taken a batch at a time, so that
/// millions of them need neither a copy nor one long sort.
fn hull_corners(points: impl IntoIterator<Item = Vector>) -> Vec<Vector> {
    const BATCH: usize = 4096;
    let (mut points, mut corners) = (points.into_iter().peekable(), Vec::new());
    while points.peek().is_some() {
        let so_far =
            (corners.len() >= 3).then(|| ConvexSet::Polygon(Polygon::new(corners.clone())));
        let (centre, half) = inscribed_box(&corners);
        let is_new = |&point: &Vector| {
            let is_deep =
                (point.x - centre.x).abs() < half.x && (point.y - centre.y).abs() < half.y;
            !is_deep && !so_far.as_ref().is_some_and(|hull| hull.contains(point))
        };
        corners.extend(points.by_ref().filter(is_new).take(BATCH));
        corners = ring::through(&corners, &ring::hull(&corners));
    }
    corners
}

/// The centre and the half sides of a box well inside a convex ring, and empty if that has no area.
/// It settles most points far sooner than the ring does.
fn inscribed_box(corners: &[Vector]) -> (Vector, Vector) {
    if corners.len() < 3 {
        return (Vector::ZERO, Vector::ZERO);
    }
    let bounds = Bounds::around(corners.iter().copied());
    let (centre, half) = ((bounds.low + bounds.high) * 0.5, (bounds.high - bounds.low) * 0.5);
    let shares = ring::edges(corners).map(|(from, to)| {
        let along = to - from;
        along.cross(centre - from) / (along.x.abs() * half.y + along.y.abs() * half.x)
    });
    (centre, half * (0.999 * shares.fold(1.0, f64::min)))
}
