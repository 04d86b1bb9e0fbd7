//! The places where all that a carrier can hop to lies inside the trace's area.
//!
//! That is the erosion of the area by the region. Nearer the edge, a packet would miss relays that
//! the trace does not hold, so its record ends there.

use super::contact::ContactRule;
use super::segments::Segments;
use crate::model::ring::{edges, signed_area};
use crate::model::{Bounds, ConvexSet, Vector};

/// A convex set, which may be empty.
pub(super) struct InnerArea {
    sides: Vec<HalfPlane>,
    /// Its mean chords along x and along y: the sides, if it is an upright box.
    pub chords: Vector,
}

/// The places whose part along `outwards` is at most `limit`.
struct HalfPlane {
    outwards: Vector,
    limit: f64,
}

impl HalfPlane {
    fn depth(&self, place: Vector) -> f64 {
        self.limit - self.outwards.dot(place)
    }

    /// What is left of a convex polygon on this side.
    fn clip(&self, corners: Vec<Vector>) -> Vec<Vector> {
        let mut kept = Vec::new();
        for (a, b) in edges(&corners) {
            let (here, there) = (self.depth(a), self.depth(b));
            kept.extend((here >= 0.0).then_some(a));
            kept.extend((here * there < 0.0).then(|| a + (b - a) * (here / (here - there))));
        }
        kept
    }
}

impl InnerArea {
    /// The whole plane.
    pub fn unbounded() -> Self {
        Self { sides: Vec::new(), chords: Vector::new(f64::INFINITY, f64::INFINITY) }
    }

    /// `None` if the trace has no area.
    pub fn new(segments: &Segments, rule: &ContactRule) -> Option<Self> {
        let Some(ConvexSet::Polygon(area)) = &segments.study_area.outline else { return None };
        let corners: Vec<_> = area.vertices().iter().map(|&place| segments.placed(place)).collect();
        let side = |(a, b): (Vector, Vector)| {
            let outwards = (a - b).perpendicular() * (1.0 / (a - b).length());
            // A region that only touches the edge is still inside.
            HalfPlane {
                outwards,
                limit: outwards.dot(a) - reach(rule, outwards) + 1e-12 * rule.range,
            }
        };
        let sides: Vec<_> = edges(&corners).filter(|(a, b)| a != b).map(side).collect();
        let corners = sides.iter().fold(corners, |corners, side| side.clip(corners));
        let area = signed_area(&corners);
        let extent = Bounds::around(corners).half_extent() * 2.0;
        let chord = |across: f64| if area > 0.0 && across > 0.0 { area / across } else { 0.0 };
        Some(Self { sides, chords: Vector::new(chord(extent.y), chord(extent.x)) })
    }

    pub fn contains(&self, place: Vector) -> bool {
        self.sides.iter().all(|side| side.depth(place) >= 0.0)
    }

    /// How long a carrier stays inside. `None` if it is outside already.
    pub fn stay(&self, place: Vector, velocity: Vector) -> Option<f64> {
        self.sides.iter().try_fold(f64::INFINITY, |stay, side| {
            let (depth, approach) = (side.depth(place), side.outwards.dot(velocity));
            (depth >= 0.0).then(|| if approach > 0.0 { stay.min(depth / approach) } else { stay })
        })
    }
}

/// How far a hop can go along a unit vector.
fn reach(rule: &ContactRule, direction: Vector) -> f64 {
    let [low, high] = [rule.reach.low, rule.reach.high].map(|corner| corner.stretched(direction));
    let of_box = (low.x.max(high.x) + low.y.max(high.y)).max(0.0);
    of_box.min(match rule.region {
        ConvexSet::Ellipse { centre, semi_major, semi_minor } => {
            centre * direction.x + direction.stretched(Vector::new(semi_major, semi_minor)).length()
        }
        ConvexSet::Polygon(ref polygon) => {
            polygon.vertices().iter().map(|vertex| vertex.dot(direction)).fold(0.0, f64::max)
        }
    })
}
