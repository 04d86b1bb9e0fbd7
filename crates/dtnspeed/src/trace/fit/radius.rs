//! A radio range that suits a trace, for users who have none in mind.

use std::f64::consts::PI;

use crate::wording::to_digits;

/// How many nodes the suggested disk should hold.
const NEIGHBOURS: f64 = 3.0;
/// How many radii of the suggested disk should fit across the area.
const RADII_ACROSS: f64 = 6.0;

/// A radius, rounded to a simple number, whose disk holds a few nodes, unless the area is too small for that.
pub(super) fn suitable_radius(density: f64, breadth: f64) -> f64 {
    let ideal = (NEIGHBOURS / (PI * density)).sqrt().min(breadth / RADII_ACROSS);
    let decade = 10f64.powf(ideal.log10().floor());
    let round = [1.0, 1.2, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0, 6.0, 8.0, 10.0].map(|step| step * decade);
    let miss = |radius: &f64| (radius / ideal).ln().abs();
    to_digits(round.into_iter().min_by(|a, b| miss(a).total_cmp(&miss(b))).unwrap_or(ideal), 2)
}
