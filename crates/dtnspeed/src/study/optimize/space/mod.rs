//! The scenarios that a search may choose from, each as a point of a unit cube.
//!
//! The map from the cube is the user's [`ranges`] of keys, or a family of rules: [`ellipses`] or
//! [`priced`]. A family's coordinates are scaled by the network's own lengths and speeds
//! ([`scales`]), so that the good rules lie well inside the cube in any units.

mod ellipses;
mod priced;
mod ranges;
mod scales;

use std::collections::BTreeMap;

pub(super) use ranges::{RangeSpace, at_an_end};
pub(super) use scales::{FamilyScales, log_interpolate, shortened};

use super::family::Family;
use super::kronecker::kronecker_point;
use super::trust_region::CubePoint;
use crate::message::{message, option_with};
use crate::model::key::{COST, PRICE, PULL, SEMI_MAJOR, TOLL};
use crate::{Error, Potential, Scenario, Warning};
use ellipses::EllipseSpace;
use priced::PricedSpace;

/// Design points are spread over a cube that is larger by this much on each side and then clamped,
/// so that some lie on the faces.
const DESIGN_MARGIN: f64 = 0.06;
/// The design points that are tried before a family is refused for having no valid scenario.
const FAMILY_PROBES: usize = 50;

/// What a point sets a scenario key to.
#[derive(Clone, Copy)]
pub(super) enum KeyValue {
    Number(f64),
    /// A word or a formula.
    Text(&'static str),
}

/// The numbers, and the words or formulas.
pub(super) fn split_values(
    values: Vec<(&str, KeyValue)>,
) -> (BTreeMap<String, f64>, BTreeMap<String, String>) {
    let (mut parameters, mut choices) = (BTreeMap::new(), BTreeMap::new());
    for (key, value) in values {
        match value {
            KeyValue::Number(number) => drop(parameters.insert(key.to_owned(), number)),
            KeyValue::Text(text) => drop(choices.insert(key.to_owned(), text.to_owned())),
        }
    }
    (parameters, choices)
}

pub(super) trait SearchSpace: Sync {
    fn dimensions(&self) -> usize;

    /// Some points of the cube may have no valid scenario.
    fn scenario(&self, point: &[f64]) -> Result<Scenario, Error>;

    /// The keys whose values make up that scenario, in full and in the order of a table's columns.
    fn key_values(&self, point: &[f64]) -> Vec<(&str, KeyValue)>;

    /// A point that has a valid scenario.
    fn valid_point(&self) -> CubePoint {
        first_valid_point(self).expect("the space was checked when it was made")
    }

    /// Warnings about the bounds of the space, given the rules that a finished search chose.
    /// `is_constrained` says that they answer a constraint. A front always reaches the bounds.
    fn warnings(&self, chosen: &[&CubePoint], is_constrained: bool) -> Vec<Warning>;

    fn family(&self) -> Option<Family> {
        None
    }

    /// The speeds that a front should span. Without them, it spans all that the space holds.
    fn front_speeds(&self) -> Option<[f64; 2]> {
        None
    }

    /// A point of an endless sequence that covers the cube evenly, its faces included.
    fn design_point(&self, index: usize) -> CubePoint {
        let stretch = |x: f64| (x + DESIGN_MARGIN * (2.0 * x - 1.0)).clamp(0.0, 1.0);
        kronecker_point(self.dimensions(), index).map(stretch).collect()
    }
}

/// The rules of a family that stay within the radio's range.
pub(super) fn family_space<'a>(
    family: Family,
    scales: &'a FamilyScales,
) -> Result<Box<dyn SearchSpace + 'a>, Error> {
    let space: Box<dyn SearchSpace> = match family {
        Family::Paper | Family::Pull => Box::new(EllipseSpace::new(family, scales)?),
        Family::Priced => Box::new(PricedSpace::new(scales)),
    };
    if first_valid_point(&*space).is_none() {
        space.scenario(&space.design_point(0)).map_err(|error| refusal(family, scales, error))?;
    }
    Ok(space)
}

fn first_valid_point(space: &(impl SearchSpace + ?Sized)) -> Option<CubePoint> {
    let mut probes = (0..FAMILY_PROBES).map(|index| space.design_point(index));
    probes.find(|point| space.scenario(point).is_ok())
}

/// Why no rule of a family is valid, in terms of what the user gave and not of what the family set.
fn refusal(family: Family, scales: &FamilyScales, error: Error) -> Error {
    let Error::Scenario { key: Some(key), .. } = error else { return error };
    if family == Family::Priced && key == COST.path {
        error.rephrased(|_, remedy| {
            let convex = "use a convex cost, such as r^2 or 1 + r^4, or drop ";
            *remedy = message![convex, option_with("family", family)];
        })
    } else if [SEMI_MAJOR, PULL, PRICE, TOLL].iter().any(|set| set.path == key) {
        // Only extreme scales put these out of bounds, and the paper's rule shows which scale it is.
        scales.scenario(scales.range.clone(), Potential::default()).err().unwrap_or(error)
    } else {
        error
    }
}
