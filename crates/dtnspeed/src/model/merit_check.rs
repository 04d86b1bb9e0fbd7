//! Checks that a merit has a usable value for every heading and speed that a node can have.

use super::formula::{Formula, Interval};
use super::key::MERIT;
use super::merit_spread::{LARGEST_MERIT, Variation, variations};
use super::{Headings, Mobility, Piece, Speeds};
use crate::Error;
use crate::wording::coordinate;

const TOO_LARGE: &str = "is above 1e300 near";

pub(super) fn ranks_every_node(merit: &Formula, mobility: &Mobility) -> Result<(), Error> {
    let speeds = mobility.speeds();
    let Some(([theta, v], flaw)) = flaw(merit, mobility.headings(), speeds) else {
        return keeps_its_digits(merit, mobility);
    };
    let speed = if merit.uses(1) {
        format!(", v = {}", coordinate(v, speeds.top()))
    } else {
        String::new()
    };
    let problem = format!("{MERIT} {flaw} theta = {}{speed}", coordinate(theta, 1.0));
    let remedy = if flaw == TOO_LARGE {
        "divide it, and any pull, price and toll, by one factor, which leaves the rule as it is"
    } else {
        "it must be finite for every heading and speed that a node can have, \
         though it may fall to -inf at single headings"
    };
    Err(MERIT.refuse(problem, remedy))
}

/// Refuses a merit under which nodes would tie only because rounding hides their differences.
fn keeps_its_digits(merit: &Formula, mobility: &Mobility) -> Result<(), Error> {
    let [by_heading, by_speed] = variations(merit, &sample_speeds(mobility.speeds()));
    // One variable hardly matters if the other already gives each node a merit of its own.
    let separates = |variation, pieces: Vec<Piece>| {
        matches!(variation, Variation::Spread(_)) && !pieces.iter().any(Piece::is_atom)
    };
    let variable = if by_heading == Variation::Lost
        && !separates(by_speed, mobility.speeds().pieces())
    {
        "theta"
    } else if by_speed == Variation::Lost && !separates(by_heading, mobility.headings().pieces()) {
        "v"
    } else {
        return Ok(());
    };
    let problem = format!(
        "{MERIT} has lost its digits: it changes so little with {variable}, beside its size, that \
         rounding would decide between nodes"
    );
    Err(MERIT.refuse(problem, "write it without the large part that all nodes share, since only differences between merits matter"))
}

/// The ends and the middle of each piece of the law.
pub(super) fn sample_speeds(speeds: &Speeds) -> Vec<f64> {
    speeds.pieces().iter().flat_map(|piece| [piece.from, piece.at(0.5), piece.to]).collect()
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
    let pole = || {
        let too_large = merit.find_pole(&kinds, |range| range.high <= LARGEST_MERIT)?;
        Some(match merit.find_pole(&kinds, |range| range.high < f64::INFINITY) {
            Some(pole) => (pole, "is not finite near"),
            None => (too_large, TOO_LARGE),
        })
    };
    // Rounding makes even an isolated −∞ a little wide.
    let minus_infinity = || {
        merit.find_witness(
            &kinds,
            |bounds| f64::from(bounds.range.low == f64::NEG_INFINITY),
            |[heading, _], value| value == f64::NEG_INFINITY && heading.width() > 1e-6,
        )
    };
    (not_a_number.map(|kind| (kind, "is not a number at")))
        .or_else(pole)
        .or_else(|| Some((minus_infinity()?, "is -inf over a range of headings around")))
}

/// The values that a law can give, with pieces that touch joined up.
pub(super) fn support(pieces: &[Piece]) -> Vec<Interval> {
    let runs = pieces.chunk_by(|a, b| a.to == b.from);
    runs.map(|run| Interval::between(run[0].from, run[run.len() - 1].to)).collect()
}
