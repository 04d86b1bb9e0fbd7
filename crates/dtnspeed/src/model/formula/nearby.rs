//! A formula's value at a point that only just lacks one.
//!
//! Validation judges the true domain. But rounding, or a polygon that stands for a curve, can put a
//! point of its edge just outside, where `sqrt(x)` is NaN. And a line such as that of `0/phi` can
//! slip through.

use crate::model::Vector;
use crate::numerics::bisect;

/// As a share of the scale. It is more than the simulator's rounding.
const SHIFT: f64 = 1e-10;
const HALVINGS: usize = 50;

/// The first finite value just beside `point`, whose coordinates have this `scale`.
#[cold]
pub(crate) fn beside(point: Vector, scale: Vector, value: impl Fn(Vector) -> f64) -> Option<f64> {
    let quadrants = [[1.0, 0.7], [-0.7, 1.0], [-1.0, -0.7], [0.7, -1.0]];
    let places = quadrants.map(|[x, y]| point + Vector::new(x, y).stretched(scale) * SHIFT);
    places.into_iter().map(value).find(|value| value.is_finite())
}

/// The last finite value on the way from `inside` to `outside`.
#[cold]
pub(crate) fn at_edge(
    inside_and_outside: [Vector; 2],
    value: impl Fn(Vector) -> f64,
) -> Option<f64> {
    let has_value = |point| value(point).is_finite();
    let [inside, _] = bisect(inside_and_outside, HALVINGS, |a, b| (a + b) * 0.5, has_value);
    Some(value(inside)).filter(|value| value.is_finite())
}
