//! The scenario that has the fitted parameters.

use crate::model::{Headings, Speeds};
use crate::wording::to_digits;
use crate::{Error, Scenario};

/// The digits kept in a scenario, well beyond those that any trace settles.
const DIGITS: usize = 5;

pub(super) fn fitted(
    density: f64,
    speeds: &Speeds,
    turn_rate: f64,
    headings: &Headings,
    radius: f64,
) -> Result<Scenario, Error> {
    let number = |value: &f64| format!("{:e}", to_digits(*value, DIGITS));
    let list = |values: &[f64]| values.iter().map(number).collect::<Vec<_>>().join(", ");
    let speed = match speeds {
        Speeds::Fixed(speed) => number(speed),
        Speeds::Range { min, max } => format!("{{ min = {}, max = {} }}", number(min), number(max)),
        Speeds::Weighted { values, weights } => {
            format!("{{ values = [{}], weights = [{}] }}", list(values), list(weights))
        }
    };
    let kind = match headings {
        Headings::Uniform => "'uniform'".to_owned(),
        // Rounding must not take the widest cross beyond a quarter turn.
        Headings::Cross { width } => format!("'cross'\nwidth = {}", number(&width.min(1.57))),
        Headings::VonMises { mean, concentration } => {
            format!(
                "'von-mises'\nmean = {}\nconcentration = {}",
                number(mean),
                number(concentration)
            )
        }
        Headings::Histogram { weights } => format!("'histogram'\nweights = [{}]", list(weights)),
    };
    let [density, turn_rate, radius] = [&density, &turn_rate, &radius].map(number);
    Scenario::from_toml(&format!(
        "[nodes]\ndensity = {density}\nspeed = {speed}\nturn_rate = {turn_rate}\n\
         [headings]\nkind = {kind}\n[region]\nshape = 'disk'\nradius = {radius}\n"
    ))
    .map_err(Error::without_place)
}
