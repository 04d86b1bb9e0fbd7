//! Finds whether a cost is convex. Under a price, the eligible offsets are then a convex set.

use crate::Error;
use crate::model::cost::HopCost;
use crate::model::key::{BEACON, COST, PRICE};
use crate::model::{ConvexSet, Cost, Vector};
use crate::wording::{clipped, coordinate};

/// The cost is probed along chords of the region, and of copies that each shrink by this factor
/// towards the carrier, where the hops of a wide range are.
const SHRINKAGE: f64 = 0.25;
const COPIES: i32 = 22;
/// Chords in the region itself, and in each copy.
const CHORDS: [u32; 2] = [120, 24];
const POINTS_PER_CHORD: u32 = 32;
/// What rounding can do to a cost, as a share of it.
const ROUNDING: f64 = 1e-11;

pub(super) enum CostShape {
    /// a + b r², however its formula was written.
    Square([f64; 2]),
    Convex,
    /// Not convex, near this offset.
    Bulging(Vector),
}

pub(super) fn shape_of(cost: &HopCost, region: &ConvexSet) -> CostShape {
    let chords: Vec<Vec<(Vector, f64)>> =
        chords(region).map(|chord| chord.map(|place| (place, cost.at(place))).collect()).collect();
    // A formula such as exp(r) − 1 loses its digits near the carrier.
    let noise = ROUNDING * chords[0][0].1.min(1.0);
    match chords.iter().find_map(|chord| bulge(chord, noise)) {
        Some(place) => CostShape::Bulging(place),
        None => as_square(cost, chords.concat()).map_or(CostShape::Convex, CostShape::Square),
    }
}

pub(super) fn refusal(cost: &Cost, bulge: Vector) -> Error {
    let [x, y] = [bulge.x, bulge.y].map(|length| coordinate(length, bulge.length()));
    let problem = format!(
        "{COST} `{}` is not convex near x = {x}, y = {y}, and with the ideal radio a rule with a \
         price needs it to be",
        clipped(cost.formula())
    );
    let remedy =
        format!("use a convex cost, such as r^2 or 1 + r^4, or set {PRICE} to 0, or set {BEACON}");
    COST.refuse(problem, remedy)
}

/// Evenly spaced points on each of many chords. Some of them pass through the carrier.
fn chords(region: &ConvexSet) -> impl Iterator<Item = impl Iterator<Item = Vector>> {
    const GOLDEN_ANGLE: f64 = 2.399_963_229_728_653;
    // Unlike the carrier, this point is never on the edge.
    let inside = region.interior_point();
    let near_edge = move |angle: f64| {
        let direction = Vector::polar(1.0, angle);
        inside + direction * region.chord(inside, direction).map_or(0.0, |(_, leave)| 0.999 * leave)
    };
    let indices = |copy: i32| (0..CHORDS[usize::from(copy > 0)]).map(move |index| (copy, index));
    (0..COPIES).flat_map(indices).map(move |(copy, index)| {
        let turn = f64::from(index) + 0.3 * f64::from(copy);
        let (start, size) = (near_edge(GOLDEN_ANGLE * turn), SHRINKAGE.powi(copy));
        let end = if index % 4 == 0 { Vector::ZERO } else { near_edge(turn * turn) };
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
    let (farthest, its_cost) =
        *points.iter().max_by(|a, b| a.0.dot(a.0).total_cmp(&b.0.dot(b.0)))?;
    let factor = (its_cost - fixed) / farthest.dot(farthest);
    let fits = |&(place, cost): &(Vector, f64)| {
        (fixed + factor * place.dot(place) - cost).abs() <= ROUNDING * cost
    };
    (factor >= 0.0 && points.iter().all(fits)).then_some([fixed, factor])
}
