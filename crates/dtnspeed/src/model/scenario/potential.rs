//! The `[potential]` section.

use std::f64::consts::PI;

use super::keys::{MERIT, PULL};
use super::reader::{Allowed, Reader};
use super::wording::{clipped, coordinate, rounded};
use crate::Error;
use crate::model::cost::COST_VARIABLES;
use crate::model::formula::{Formula, Interval};
use crate::model::network::{MERIT_VARIABLES, Parts};
use crate::model::{Headings, Piece, Speeds};

/// Merits stay below this, so that their differences are finite.
const LARGEST_MERIT: f64 = 1e300;
/// The headings from 0 to π at which a merit is compared with the paper's Assumption 1.
const ASSUMPTION_STEPS: u32 = 128;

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
fn support(pieces: &[Piece]) -> Vec<Interval> {
    let runs = pieces.chunk_by(|a, b| a.to == b.from);
    runs.map(|run| Interval::between(run[0].from, run[run.len() - 1].to)).collect()
}

/// Warnings for a rule that the engines can run but the paper does not cover.
pub(super) fn notes(parts: &Parts) -> Vec<String> {
    let Parts { merit, pull, speeds, .. } = parts;
    let (pull, headings) = (*pull, support(&parts.headings.pieces()));
    // A priced rule makes no claim to meet the assumptions.
    let is_judged = parts.bonus.is_none();
    let mut notes = Vec::new();
    if is_judged && !falls_with_heading(merit, &headings, speeds) {
        notes.push(format!(
            "the rule is outside the paper's Assumption 1, as the merit `{}` is not a strictly \
             falling function of |theta| alone; the numbers hold for the rule as given, with ties \
             broken at random",
            clipped(merit.text())
        ));
    }
    let can_head_back = headings.iter().any(|run| run.low == -PI || run.high == PI);
    let backwards = [Interval::point(PI).widened(), Interval::point(speeds.top())];
    if is_judged
        && pull != 0.0
        && can_head_back
        && merit.enclose(&backwards).range.low > f64::NEG_INFINITY
    {
        notes.push(format!(
            "the rule is outside the paper's Assumption 4, as with a pull the nodes that head \
             straight back are not all equally bad; the numbers hold for the rule as given, and \
             {MERIT} = \"ln(pi - abs(theta))\" would meet the assumption"
        ));
    }
    if pull < 0.0 {
        notes.push(format!(
            "{PULL} is {}, which favours nodes further from the destination; a positive pull \
             favours those ahead",
            rounded(pull)
        ));
    }
    notes
}

/// Judged where nodes can head, since the rest of the merit plays no part in the rule.
fn falls_with_heading(merit: &Formula, headings: &[Interval], speeds: &Speeds) -> bool {
    let speeds: Vec<f64> = speeds.pieces().iter().flat_map(|p| [p.from, p.at(0.5), p.to]).collect();
    let compass = (0..=ASSUMPTION_STEPS)
        .map(|step| PI * f64::from(step) / f64::from(ASSUMPTION_STEPS))
        .flat_map(|theta| [theta, -theta]);
    let is_taken = |theta: &f64| headings.iter().any(|run| (run.low..=run.high).contains(theta));
    let mut thetas: Vec<f64> = compass.clone().filter(is_taken).collect();
    // A law can be so narrow that it slips between the steps.
    if thetas.chunk_by(|a, b| a.abs() == b.abs()).count() < 2 {
        thetas = compass.collect();
    }
    let mut previous = f64::INFINITY;
    thetas.chunk_by(|a, b| a.abs() == b.abs()).all(|mirrored| {
        let value = merit.eval(&[mirrored[0], speeds[0]]);
        let same = |other: f64| other == value || (other - value).abs() < 1e-12 * value.abs();
        let depends_on_size_alone =
            mirrored.iter().all(|&theta| speeds.iter().all(|&v| same(merit.eval(&[theta, v]))));
        depends_on_size_alone && value < std::mem::replace(&mut previous, value)
    })
}
