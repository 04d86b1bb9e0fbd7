//! The `[potential]` section.

use super::keys::{MERIT, PULL};
use super::reader::{Allowed, Reader};
use crate::Error;
use crate::model::formula::{Formula, Interval};
use crate::model::hop_cost::COST_VARIABLES;
use crate::model::network::MERIT_VARIABLES;
use crate::model::{Headings, Piece, Speeds};
use crate::wording::coordinate;

/// Merits stay below this, so that their differences are finite.
const LARGEST_MERIT: f64 = 1e300;

/// The merit and the pull.
pub(super) fn read(
    reader: &mut Reader,
    headings: &Headings,
    speeds: &Speeds,
) -> Result<(Formula, f64), Error> {
    let merit = merit(reader)?;
    if let Some(([theta, v], flaw)) = flaw(&merit, headings, speeds) {
        let speed = if merit.uses(1) {
            format!(", v = {}", coordinate(v, speeds.top()))
        } else {
            String::new()
        };
        let problem = format!("{MERIT} {flaw} theta = {}{speed}", coordinate(theta, 1.0));
        let remedy = "it must be finite for every heading and speed that a node can have, \
                      though it may fall to -inf at single headings";
        return Err(reader.refuse(MERIT, problem, remedy));
    }
    let pull = reader.number(PULL, 0.0, Allowed::new(-1e200, 1e200, "from -1e200 to 1e200"))?;
    Ok((merit, pull))
}

fn merit(reader: &mut Reader) -> Result<Formula, Error> {
    let text = reader.formula_text(MERIT, "-abs(theta)")?;
    Formula::parse(&text, &MERIT_VARIABLES).map_err(|mut error| {
        if error.unknown_name().is_some_and(|name| COST_VARIABLES.contains(&name)) {
            error.suggestion = format!(
                "a merit cannot use position: all nodes must agree on which of two is better, or \
                 the packet could loop (the paper's Assumption 2). Use theta and v, and set \
                 {PULL} to favour nodes ahead, which adds pull * x"
            );
        }
        reader.refuse_formula(MERIT, &text, error)
    })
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
    let abyss = || {
        merit.find_witness(
            &kinds,
            |bounds| f64::from(bounds.range.low == f64::NEG_INFINITY),
            |[heading, _], value| value == f64::NEG_INFINITY && heading.width() > 1e-6,
        )
    };
    (not_a_number.map(|kind| (kind, "is not a number at")))
        .or_else(|| Some((pole()?, "is not finite near")))
        .or_else(|| Some((abyss()?, "is -inf over a range of headings around")))
}

/// The values that a law can give, with pieces that touch joined up.
pub(super) fn support(pieces: &[Piece]) -> Vec<Interval> {
    let runs = pieces.chunk_by(|a, b| a.to == b.from);
    runs.map(|run| Interval::between(run[0].from, run[run.len() - 1].to)).collect()
}
