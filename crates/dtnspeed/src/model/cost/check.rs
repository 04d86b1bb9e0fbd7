//! Checks that a cost is finite and not negative throughout a region, by interval arithmetic.

use super::wedge;
use crate::Error;
use crate::model::ConvexSet;
use crate::model::formula::{Enclosure, Formula, Interval};
use crate::model::key::COST;
use crate::wording::{coordinate, rounded};

/// Costs stay below this, so that sums of their squares are finite.
const LARGEST_COST: f64 = 1e100;
const POLE: &str = "is not finite, or too close to a pole to tell, near";

pub(super) fn throughout(cost: &Formula, region: &ConvexSet) -> Result<(), Error> {
    let Some(([r, phi, x, y], flaw)) = flaw(cost, region) else { return Ok(()) };
    let [r, x, y] = [r, x, y].map(|length| coordinate(length, region.size()));
    let problem =
        format!("{COST} {flaw} x = {x}, y = {y} (r = {r}, phi = {})", coordinate(phi, 1.0));
    let remedy = format!(
        "it must be from 0 to {LARGEST_COST:e} throughout the region, the edge and the carrier's \
         own position included"
    );
    Err(COST.refuse(problem, remedy))
}

/// A point of the region at which the formula is no cost, and how it fails there.
fn flaw(cost: &Formula, region: &ConvexSet) -> Option<([f64; 4], String)> {
    let bounded = |range: Interval| range.is_within(LARGEST_COST);
    let suspicion = |bounds: Enclosure| bounds.doubt.max(-bounds.range.low);
    // Most formulas are cleared by one look at the whole region.
    let overall = cost.enclose(&wedge::overall_ranges(region));
    if bounded(overall.range) && suspicion(overall) <= 0.0 {
        return None;
    }

    let wedges = wedge::cover(region);
    let is_bad = |value: f64| !(0.0..=LARGEST_COST).contains(&value);
    let witness = |point: [f64; 4]| match cost.eval(&point) {
        value if value.is_finite() => (point, format!("is {} at", rounded(value))),
        _ => (point, "is not finite at".to_owned()),
    };
    let mut origins = wedges.iter().map(|wedge| wedge.origin());
    (origins.find(|origin| is_bad(cost.eval(origin))).map(witness))
        .or_else(|| Some((cost.find_pole(&wedges, bounded)?, POLE.to_owned())))
        .or_else(|| cost.find_witness(&wedges, suspicion, |_, value| is_bad(value)).map(witness))
}
