//! Compares a rule with the paper's assumptions.

use std::f64::consts::PI;

use super::formula::{Formula, Interval};
use super::key::{MERIT, PULL};
use super::merit_check::support;
use super::{Mobility, RoutingRule, Speeds};
use crate::Warning;
use crate::wording::{clipped, rounded};

/// The headings from 0 to π at which a merit is compared with the paper's Assumption 1.
const ASSUMPTION_STEPS: u32 = 128;

/// Warnings for a rule that the analysis can solve but the paper does not cover.
pub(super) fn notes(mobility: &Mobility, rule: &RoutingRule) -> Vec<Warning> {
    let (merit, pull) = (&rule.potential().merit, rule.potential().pull());
    let (speeds, headings) = (mobility.speeds(), support(&mobility.headings().pieces()));
    // A priced rule makes no claim to meet the assumptions.
    let is_judged = !rule.is_priced();
    let mut notes = Vec::new();
    if is_judged && !falls_with_heading(merit, &headings, speeds) {
        notes.push(Warning::new(
            "assumption-1",
            format!(
                "the rule is outside the paper's Assumption 1, as the merit `{}` is not a strictly \
             falling function of |theta| alone; the numbers hold for the rule as given, with ties \
             broken at random",
                clipped(merit.text())
            ),
        ));
    }
    let can_head_back = headings.iter().any(|run| run.low == -PI || run.high == PI);
    let backwards = [Interval::point(PI).widened(), Interval::point(speeds.top())];
    if is_judged
        && pull != 0.0
        && can_head_back
        && merit.enclose(&backwards).range.low > f64::NEG_INFINITY
    {
        notes.push(Warning::new(
            "assumption-4",
            format!(
                "the rule is outside the paper's Assumption 4, as with a pull the nodes that head \
             straight back are not all equally bad; the numbers hold for the rule as given, and \
             {MERIT} = \"ln(pi - abs(theta))\" would meet the assumption"
            ),
        ));
    }
    notes
}

/// A warning for a pull whose sign is probably a mistake.
pub(super) fn negative_pull(rule: &RoutingRule) -> Option<Warning> {
    let pull = rule.potential().pull();
    (pull < 0.0).then(|| {
        Warning::new(
            "negative-pull",
            format!(
                "{PULL} is {}, which favours nodes further from the destination; a positive pull \
             favours those ahead",
                rounded(pull)
            ),
        )
    })
}

/// Judged where nodes can head, since the rest of the merit plays no part in the rule.
fn falls_with_heading(merit: &Formula, headings: &[Interval], speeds: &Speeds) -> bool {
    let speeds: Vec<f64> = speeds.pieces().iter().flat_map(|p| [p.from, p.at(0.5), p.to]).collect();
    let circle = (0..=ASSUMPTION_STEPS)
        .map(|step| PI * f64::from(step) / f64::from(ASSUMPTION_STEPS))
        .flat_map(|theta| [theta, -theta]);
    let is_taken = |theta: &f64| headings.iter().any(|run| (run.low..=run.high).contains(theta));
    let mut thetas: Vec<f64> = circle.clone().filter(is_taken).collect();
    // A law can be so narrow that it slips between the steps.
    if thetas.chunk_by(|a, b| a.abs() == b.abs()).count() < 2 {
        thetas = circle.collect();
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
