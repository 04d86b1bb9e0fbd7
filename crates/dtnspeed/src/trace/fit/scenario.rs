//! The scenario that has the fitted parameters.

use crate::model::{Cost, Headings, Mobility, Potential, Region, RoutingRule, Speeds};
use crate::wording::to_digits;
use crate::{Error, Scenario};

/// The digits kept, so that the scenario's file is readable. No trace settles as many.
const DIGITS: usize = 5;
/// Just under a quarter turn, which is the limit that rounding must not pass.
const WIDEST_CROSS: f64 = 1.57;

/// The fitted mobility, with the default rule on a disk.
pub(super) fn fitted(
    density: f64,
    speeds: &Speeds,
    turn_rate: f64,
    headings: &Headings,
    bearing: f64,
    radius: f64,
) -> Result<Scenario, Error> {
    let mobility = Mobility::new(
        rounded(density),
        rounded_speeds(speeds),
        rounded(turn_rate),
        rounded_headings(headings),
    )?
    .with_bearing(bearing)?;
    let rule = RoutingRule::new(Region::disk(radius)?, Potential::default(), Cost::default())?;
    Scenario::new(mobility, rule)
}

fn rounded_speeds(speeds: &Speeds) -> Speeds {
    match speeds {
        Speeds::Fixed(speed) => Speeds::Fixed(rounded(*speed)),
        Speeds::Range { min, max } => Speeds::Range { min: rounded(*min), max: rounded(*max) },
        Speeds::Weighted { values, weights } => {
            Speeds::Weighted { values: all_rounded(values), weights: all_rounded(weights) }
        }
    }
}

fn rounded_headings(headings: &Headings) -> Headings {
    match headings {
        Headings::Uniform => Headings::Uniform,
        Headings::Cross { width } => Headings::Cross { width: rounded(width.min(WIDEST_CROSS)) },
        Headings::VonMises { mean, concentration } => {
            Headings::VonMises { mean: rounded(*mean), concentration: rounded(*concentration) }
        }
        Headings::Histogram { weights } => Headings::Histogram { weights: all_rounded(weights) },
    }
}

fn rounded(value: f64) -> f64 {
    to_digits(value, DIGITS)
}

fn all_rounded(values: &[f64]) -> Vec<f64> {
    values.iter().copied().map(rounded).collect()
}
