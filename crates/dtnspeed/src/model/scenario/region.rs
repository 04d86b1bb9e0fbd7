//! The `[region]` section.

use std::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI};

use toml::Value;

use super::convex::{self, Defect};
use super::keys::{BOUNDARY, ECCENTRICITY, HALF_ANGLE, RADIUS, SEMI_MAJOR, SHAPE, VERTICES};
use super::outline;
use super::reader::{Allowed, Reader};
use crate::Error;
use crate::model::formula::{Enclosure, Formula, Interval};
use crate::model::{ConvexSet, Polygon, Vector};
use crate::wording::{coordinate, exact, rounded};

const MAX_VERTICES: usize = 10_000;
const COORDINATE: Allowed =
    Allowed::new(-Allowed::SCALE.high, Allowed::SCALE.high, "from -1e30 to 1e30");

type ReadShape = fn(&mut Reader) -> Result<ConvexSet, Error>;

const SHAPES: [(&str, ReadShape); 5] = [
    ("ellipse", ellipse),
    ("disk", disk),
    ("sector", sector),
    ("polygon", polygon),
    ("polar", polar),
];

pub(super) fn read(reader: &mut Reader) -> Result<ConvexSet, Error> {
    reader.choice(SHAPE, &SHAPES)?(reader)
}

fn ellipse(reader: &mut Reader) -> Result<ConvexSet, Error> {
    let semi_major = reader.number(SEMI_MAJOR, 1.0, Allowed::SCALE)?;
    let below_one = Allowed::new(0.0, 1f64.next_down(), "at least 0 and less than 1");
    Ok(ConvexSet::ellipse(semi_major, reader.number(ECCENTRICITY, 0.7, below_one)?))
}

fn disk(reader: &mut Reader) -> Result<ConvexSet, Error> {
    Ok(ConvexSet::ellipse(reader.number(RADIUS, 1.0, Allowed::SCALE)?, 0.0))
}

fn sector(reader: &mut Reader) -> Result<ConvexSet, Error> {
    let radius = reader.number(RADIUS, 1.0, Allowed::SCALE)?;
    let convex = Allowed::new(1e-4, FRAC_PI_2, "from 1e-4 to pi/2, so that the sector is convex");
    let half_angle = reader.angle(HALF_ANGLE, FRAC_PI_4, convex)?;
    Ok(ConvexSet::Polygon(Polygon::new(outline::sector(radius, half_angle))))
}

fn polygon(reader: &mut Reader) -> Result<ConvexSet, Error> {
    const EXAMPLE: &str = "[[0, 0], [1, -1], [1, 1]]";
    let list = reader.required(VERTICES, EXAMPLE)?;
    let items = reader.list_in(VERTICES, VERTICES.path, list, (3, MAX_VERTICES), EXAMPLE)?;
    let points: Vec<Vector> =
        items.iter().zip(1..).map(|(item, n)| vertex(reader, item, n)).collect::<Result<_, _>>()?;
    reader.record(VERTICES, points.iter().map(|p| vec![p.x, p.y]).collect::<Vec<_>>());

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
        reader.refuse(VERTICES, format!("the polygon in {VERTICES} {problem}"), remedy)
    })
}

fn vertex(reader: &Reader, item: &Value, number: usize) -> Result<Vector, Error> {
    let label = format!("vertex {number} of {VERTICES}");
    let Some([x, y]) = item.as_array().map(Vec::as_slice) else {
        return Err(reader.mismatch(VERTICES, &label, item, "a pair [x, y]"));
    };
    let label = format!("a coordinate of {label}");
    let read = |value| reader.number_in(VERTICES, &label, value, COORDINATE);
    Ok(Vector::new(read(x)?, read(y)?))
}

fn polar(reader: &mut Reader) -> Result<ConvexSet, Error> {
    const EXAMPLE: &str = "1 + 0.3*cos(phi)";
    reader.required(BOUNDARY, &format!("{EXAMPLE:?}"))?;
    let boundary = reader.formula(BOUNDARY, EXAMPLE, &["phi"])?;
    let refuse = |problem, remedy| reader.refuse(BOUNDARY, format!("{BOUNDARY} {problem}"), remedy);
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
        .find_pole(&circle, |range| range.is_within(Allowed::SCALE.high))
        .or_else(|| boundary.find_witness(&circle, suspicion, |_, b| b.is_nan() || b < 0.0))?;
    Some(phi)
}
