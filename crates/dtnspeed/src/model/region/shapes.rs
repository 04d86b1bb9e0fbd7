//! The convex set of each shape, or the reason why it has none.

use std::f64::consts::{FRAC_PI_2, PI};

use super::convex::{self, Defect};
use super::outline;
use crate::Error;
use crate::model::formula::{Enclosure, Formula, Interval};
use crate::model::key::{BOUNDARY, ECCENTRICITY, HALF_ANGLE, RADIUS, SEMI_MAJOR, VERTICES};
use crate::model::limits::{Allowed, check_length};
use crate::model::{ConvexSet, Polygon, Vector};
use crate::wording::{coordinate, exact, rounded};

const MAX_VERTICES: usize = 10_000;
const COORDINATE: Allowed =
    Allowed::new(-Allowed::LARGEST_SCALE, Allowed::LARGEST_SCALE, "from -1e30 to 1e30");

pub(super) fn ellipse(semi_major: f64, eccentricity: f64) -> Result<ConvexSet, Error> {
    Allowed::SCALE.number(SEMI_MAJOR, semi_major)?;
    let below_one = Allowed::new(0.0, 1f64.next_down(), "at least 0 and less than 1");
    below_one.number(ECCENTRICITY, eccentricity)?;
    Ok(ConvexSet::ellipse(semi_major, eccentricity))
}

pub(super) fn disk(radius: f64) -> Result<ConvexSet, Error> {
    Allowed::SCALE.number(RADIUS, radius)?;
    Ok(ConvexSet::ellipse(radius, 0.0))
}

pub(super) fn sector(radius: f64, half_angle: f64) -> Result<ConvexSet, Error> {
    Allowed::SCALE.number(RADIUS, radius)?;
    let convex = Allowed::new(1e-4, FRAC_PI_2, "from 1e-4 to pi/2, so that the sector is convex");
    convex.angle(HALF_ANGLE, half_angle)?;
    Ok(ConvexSet::Polygon(Polygon::new(outline::sector(radius, half_angle))))
}

pub(super) fn polygon(vertices: &[[f64; 2]]) -> Result<ConvexSet, Error> {
    check_length(VERTICES, VERTICES.path, vertices.len(), 3..=MAX_VERTICES)?;
    for (index, &coordinate) in vertices.as_flattened().iter().enumerate() {
        let label = || format!("a coordinate of vertex {} of {VERTICES}", index / 2 + 1);
        COORDINATE.part(VERTICES, label, coordinate)?;
    }
    let points: Vec<Vector> = vertices.iter().map(|&[x, y]| Vector::new(x, y)).collect();
    let name =
        |i: usize| format!("vertex {} ({}, {})", i + 1, exact(points[i].x), exact(points[i].y));
    convex::polygon(&points).map(ConvexSet::Polygon).map_err(|defect| {
        let (problem, remedy) = match defect {
            Defect::Flat => ("encloses no area".into(), "give three or more corners, not in line"),
            Defect::Dent(at) => (
                format!("is not convex at {}", name(at)),
                "remove that vertex, or move it outwards",
            ),
            Defect::Tangle(at) => (
                format!("is not convex: its edges cross at {}", name(at)),
                "list the vertices in order, once round the edge",
            ),
            Defect::MissesOrigin(from, to) => (
                format!(
                    "misses the origin, which lies beyond the edge from {} to {}",
                    name(from),
                    name(to)
                ),
                "the carrier is at (0, 0), so move the polygon to hold that point",
            ),
        };
        VERTICES.refuse(format!("the polygon in {VERTICES} {problem}"), remedy)
    })
}

pub(super) fn polar(text: &str) -> Result<ConvexSet, Error> {
    let boundary = Formula::parse(text, &["phi"]).map_err(|error| error.for_key(BOUNDARY, text))?;
    let refuse = |problem: String, remedy| BOUNDARY.refuse(format!("{BOUNDARY} {problem}"), remedy);
    let angle =
        |phi: f64| format!("phi = {} ({:.1} degrees)", coordinate(phi, 1.0), phi.to_degrees());

    let points =
        bad_reach(&boundary).map_or_else(|| outline::polar(&boundary), Err).map_err(|phi| {
            match boundary.eval(&[phi]) {
                reach if reach < 0.0 && reach > -1e6 => refuse(
                    format!(
                        "is {} at {}, so the region misses the origin",
                        rounded(reach),
                        angle(phi)
                    ),
                    "it is a distance; write max(0, ...) to put the carrier on the edge",
                ),
                _ => refuse(
                    format!("is not finite near {}", angle(phi)),
                    "it must be a distance from 0 to 1e30 for every phi from -pi to pi",
                ),
            }
        })?;
    let corners: Vec<Vector> = points.iter().map(|point| point.position).collect();
    convex::polygon(&corners).map(ConvexSet::Polygon).map_err(|defect| match defect {
        Defect::Flat => refuse("encloses no area".into(), "make it positive over a range of phi"),
        Defect::Dent(at) | Defect::Tangle(at) | Defect::MissesOrigin(at, _) => refuse(
            format!("is not convex at {}", angle(points[at].phi)),
            "fill in the dent there; the curve must also meet itself at phi = -pi and pi",
        ),
    })
}

/// An angle at which the boundary has a pole, is NaN or is negative, however briefly.
fn bad_reach(boundary: &Formula) -> Option<f64> {
    let circle = [[Interval::between(-PI, 0.0)], [Interval::between(0.0, PI)]];
    let suspicion = |bounds: Enclosure| bounds.doubt.max(-bounds.range.low);
    let [phi] = boundary
        .find_pole(&circle, |range| range.is_within(Allowed::LARGEST_SCALE))
        .or_else(|| boundary.find_witness(&circle, suspicion, |_, b| b.is_nan() || b < 0.0))?;
    Some(phi)
}
