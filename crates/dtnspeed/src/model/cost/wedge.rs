//! Cuts a region into cells over which r, φ, x and y all have tight ranges.

use std::f64::consts::PI;

use crate::model::formula::{Cell, Interval};
use crate::model::ring::edges;
use crate::model::{ConvexSet, Vector};

/// The points that lie a `share` of the way from the origin to an arc of the boundary. Along the
/// arc r, φ, x and y are monotone, so its ends give their ranges.
#[derive(Clone, Copy)]
pub(super) struct Wedge<'a> {
    region: &'a ConvexSet,
    ends: [Vector; 2],
    share: Interval,
}

/// Loose ranges of r, φ, x and y over the whole region.
pub(super) fn overall_ranges(region: &ConvexSet) -> [Interval; 4] {
    let bounds = region.bounds();
    let (low, high) = (bounds.low, bounds.high);
    let farthest = Vector::new(high.x.max(-low.x), high.y.max(-low.y)).length();
    [
        (0.0, farthest),
        (-PI, PI),
        (low.x.min(0.0), high.x.max(0.0)),
        (low.y.min(0.0), high.y.max(0.0)),
    ]
    .map(|(low, high)| Interval::between(low, high).widened())
}

/// Wedges that together make up the region.
pub(super) fn cover(region: &ConvexSet) -> Vec<Wedge<'_>> {
    let knots: Vec<Vector> = match *region {
        ConvexSet::Ellipse { centre, semi_major: a, semi_minor: b } => {
            [(a, 0.0), (0.0, b), (-a, 0.0), (0.0, -b)]
                .map(|(x, y)| Vector::new(centre + x, y))
                .to_vec()
        }
        ConvexSet::Polygon(ref polygon) => {
            edges(polygon.vertices()).flat_map(|(from, to)| knots_on_edge(from, to)).collect()
        }
    };
    // An edge that runs through the origin spans no wedge.
    let least_area = 1e-12 * region.area();
    edges(&knots)
        .filter(|&(from, to)| from.cross(to) > least_area)
        .map(|(from, to)| Wedge { region, ends: [from, to], share: Interval::between(0.0, 1.0) })
        .collect()
}

/// The start of an edge, then in order the points where r is least and where φ may wrap round.
fn knots_on_edge(from: Vector, to: Vector) -> Vec<Vector> {
    let edge = to - from;
    let (nearest, on_axis) = (-from.dot(edge) / edge.dot(edge), -from.y / edge.y);
    let mut inner = vec![
        (nearest, from + edge * nearest),
        (on_axis, Vector::new(from.x + edge.x * on_axis, 0.0)),
    ];
    inner.retain(|&(along, _)| 0.0 < along && along < 1.0);
    inner.sort_by(|a, b| a.0.total_cmp(&b.0));
    std::iter::once(from).chain(inner.into_iter().map(|(_, knot)| knot)).collect()
}

impl Wedge<'_> {
    /// The origin, as it is approached within this wedge.
    pub fn origin(&self) -> [f64; 4] {
        [0.0, self.middle().angle(), 0.0, 0.0]
    }

    fn middle(&self) -> Vector {
        let middle = (self.ends[0] + self.ends[1]) * 0.5;
        match self.region {
            ConvexSet::Polygon(_) => middle,
            curved => middle * curved.chord(Vector::ZERO, middle).map_or(1.0, |(_, leave)| leave),
        }
    }
}

impl Cell<4> for Wedge<'_> {
    fn ranges(&self) -> [Interval; 4] {
        let [from, to] = self.ends;
        let scaled = |a, b| Interval::between(a, b).times(self.share);
        // An end on the negative x axis is at π or −π according to the wedge's side.
        let angle = |end: Vector| end.angle().copysign(from.y + to.y);
        [
            scaled(from.length(), to.length()),
            Interval::between(angle(from), angle(to)),
            scaled(from.x, to.x),
            scaled(from.y, to.y),
        ]
        .map(Interval::widened)
    }

    fn sample(&self) -> [f64; 4] {
        let point = self.middle() * self.share.at(0.5);
        [point.length(), point.angle(), point.x, point.y]
    }

    fn halves(&self, _turn: u32) -> [Self; 2] {
        // Cutting the longer side keeps a cell close to the box of its ranges.
        let [from, to] = self.ends;
        if self.share.width() * (from.length() + to.length()) >= (to - from).length() {
            self.share.halves().map(|share| Self { share, ..*self })
        } else {
            let middle = self.middle();
            [[from, middle], [middle, to]].map(|ends| Self { ends, ..*self })
        }
    }
}
