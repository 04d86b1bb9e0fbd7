//! Checks that a merit has a value for every heading and speed that a node can have.

use super::formula::{Formula, Interval};
use super::key::MERIT;
use super::{Headings, Mobility, Piece, Speeds};
use crate::Error;
use crate::wording::coordinate;

/// Merits stay below this, so that their differences are finite.
const LARGEST_MERIT: f64 = 1e300;

pub(super) fn ranks_every_node(merit: &Formula, mobility: &Mobility) -> Result<(), Error> {
    let speeds = mobility.speeds();
    let Some(([theta, v], flaw)) = flaw(merit, mobility.headings(), speeds) else { return Ok(()) };
    let speed = if merit.uses(1) {
        format!(", v = {}", coordinate(v, speeds.top()))
    } else {
        String::new()
    };
    let problem = format!("{MERIT} {flaw} theta = {}{speed}", coordinate(theta, 1.0));
    let remedy = "it must be finite for every heading and speed that a node can have, \
                  though it may fall to -inf at single headings";
    Err(MERIT.refuse(problem, remedy))
}

/// A heading and speed that nodes can have and the merit cannot rank, and how it fails there.
fn flaw(merit: &Formula, headings: &Headings, speeds: &Speeds) -> Option<([f64; 2], &'static str)> {
    let mut speeds = support(&speeds.pieces());
    if !merit.uses(1) {
        speeds = vec![Interval::point(speeds[0].high)];
    }
    let kinds: Vec<[Interval; 2]> = support(&headings.pieces())
        .into_iter()
        .flat_map(|heading| speeds.iter().map(move |&speed| [heading, speed]))
        .collect();

    let mut corners = kinds.iter().flat_map(|[heading, speed]| {
        let headings = [heading.low, 0f64.clamp(heading.low, heading.high), heading.high];
        headings.into_iter().flat_map(|theta| [[theta, speed.low], [theta, speed.high]])
    });
    let not_a_number = (corners.find(|kind| merit.eval(kind).is_nan()))
        .or_else(|| merit.find_witness(&kinds, |bounds| bounds.doubt, |_, value| value.is_nan()));
    let pole = || merit.find_pole(&kinds, |range| range.high <= LARGEST_MERIT);
    // Rounding makes even an isolated −∞ a little wide.
    let minus_infinity = || {
        merit.find_witness(
            &kinds,
            |bounds| f64::from(bounds.range.low == f64::NEG_INFINITY),
            |[heading, _], value| value == f64::NEG_INFINITY && heading.width() > 1e-6,
        )
    };
    (not_a_number.map(|kind| (kind, "is not a number at")))
        .or_else(|| Some((pole()?, "is not finite near")))
        .or_else(|| Some((minus_infinity()?, "is -inf over a range of headings around")))
}

/// The values that a law can give, with pieces that touch joined up.
pub(super) fn support(pieces: &[Piece]) -> Vec<Interval> {
    let runs = pieces.chunk_by(|a, b| a.to == b.from);
    runs.map(|run| Interval::between(run[0].from, run[run.len() - 1].to)).collect()
}
