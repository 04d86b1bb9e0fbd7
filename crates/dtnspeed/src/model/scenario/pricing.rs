//! The price and the toll, and the convex cost that a price needs.

use super::keys::{COST, PRICE, TOLL};
use super::reader::{Allowed, Reader};
use crate::Error;
use crate::model::hop_cost::HopCost;
use crate::model::offset_gain::Charge;
use crate::model::{ConvexSet, OffsetGain, Vector};
use crate::wording::{clipped, coordinate};

const ALLOWED: Allowed = Allowed::new(0.0, 1e100, "zero or more, up to 1e100");
/// The cost is probed along chords of the region, and of copies that each shrink by this factor
/// towards the carrier, where the hops of a wide range are.
const SHRINKAGE: f64 = 0.25;
const COPIES: i32 = 22;
/// Chords in the region itself, and in each copy.
const CHORDS: [u32; 2] = [120, 24];
const POINTS_PER_CHORD: u32 = 32;
/// What rounding can do to a cost, as a share of it.
const ROUNDING: f64 = 1e-11;

/// The price and the toll.
pub(super) fn read(reader: &mut Reader) -> Result<[f64; 2], Error> {
    Ok([reader.number(PRICE, 0.0, ALLOWED)?, reader.number(TOLL, 0.0, ALLOWED)?])
}

/// `None` for a rule that charges nothing.
pub(super) fn offset_gain(
    reader: &Reader,
    pull: f64,
    [price, toll]: [f64; 2],
    cost: &HopCost,
    region: &ConvexSet,
) -> Result<Option<OffsetGain>, Error> {
    if price == 0.0 {
        return Ok((toll > 0.0).then(|| OffsetGain::new(pull, Charge::Square(0.0), toll)));
    }
    let chords: Vec<Vec<(Vector, f64)>> =
        chords(region).map(|chord| chord.map(|place| (place, cost.at(place))).collect()).collect();
    // A formula such as exp(r) − 1 loses its digits near the carrier.
    let noise = ROUNDING * chords[0][0].1.min(1.0);
    if let Some(place) = chords.iter().find_map(|chord| bulge(chord, noise)) {
        let [x, y] = [place.x, place.y].map(|length| coordinate(length, place.length()));
        let text = reader.given(COST).and_then(|value| value.as_str()).unwrap_or_default();
        let problem = format!(
            "{COST} `{}` is not convex near x = {x}, y = {y}, and a rule with a price needs it to be",
            clipped(text)
        );
        let remedy = format!("use a convex cost, such as r^2 or 1 + r^4, or set {PRICE} to 0");
        return Err(reader.refuse(COST, problem, remedy));
    }
    Ok(Some(match as_square(cost, chords.concat()) {
        Some([fixed, factor]) => {
            OffsetGain::new(pull, Charge::Square(price * factor), toll + price * fixed)
        }
        None => OffsetGain::new(pull, Charge::Convex { price, cost: cost.clone() }, toll),
    }))
}

/// Evenly spaced points on each of many chords. Some of them pass through the carrier.
fn chords(region: &ConvexSet) -> impl Iterator<Item = impl Iterator<Item = Vector>> {
    const GOLDEN_ANGLE: f64 = 2.399_963_229_728_653;
    // Unlike the carrier, this point is never on the edge.
    let heart = region.interior_point();
    let rim = move |angle: f64| {
        let direction = Vector::polar(1.0, angle);
        heart + direction * region.chord(heart, direction).map_or(0.0, |(_, leave)| 0.999 * leave)
    };
    let indices = |copy: i32| (0..CHORDS[usize::from(copy > 0)]).map(move |index| (copy, index));
    (0..COPIES).flat_map(indices).map(move |(copy, index)| {
        let turn = f64::from(index) + 0.3 * f64::from(copy);
        let (start, size) = (rim(GOLDEN_ANGLE * turn), SHRINKAGE.powi(copy));
        let end = if index % 4 == 0 { Vector::ZERO } else { rim(turn * turn) };
        let share = |step| f64::from(step) / f64::from(POINTS_PER_CHORD);
        (0..=POINTS_PER_CHORD).map(move |step| (start + (end - start) * share(step)) * size)
    })
}

/// A point whose cost lies above the mean of its two neighbours'.
fn bulge(chord: &[(Vector, f64)], noise: f64) -> Option<Vector> {
    let allowance = noise + ROUNDING * chord.iter().map(|point| point.1).fold(0.0, f64::max);
    let bulges =
        |three: &&[(Vector, f64)]| three[1].1 > three[0].1.midpoint(three[2].1) + allowance;
    chord.windows(3).find(bulges).map(|three| three[1].0)
}

/// The a and b of a cost that is a + b r² at all these points, however it was written.
fn as_square(cost: &HopCost, points: Vec<(Vector, f64)>) -> Option<[f64; 2]> {
    let fixed = cost.at(Vector::ZERO);
    let (farthest, dearest) =
        *points.iter().max_by(|a, b| a.0.dot(a.0).total_cmp(&b.0.dot(b.0)))?;
    let factor = (dearest - fixed) / farthest.dot(farthest);
    let fits = |&(place, cost): &(Vector, f64)| {
        (fixed + factor * place.dot(place) - cost).abs() <= ROUNDING * cost
    };
    (factor >= 0.0 && points.iter().all(fits)).then_some([fixed, factor])
}
