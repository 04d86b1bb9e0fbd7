//! Families of rules, whose keys and ranges follow from a scenario's own scales.

mod ellipses;
mod priced;
mod scales;

use std::fmt;
use std::str::FromStr;

use serde::{Serialize, Serializer};

use super::Constraint;
use super::space::Space;
use crate::{Error, Scenario};
use ellipses::Ellipses;
use priced::Priced;
use scales::Scales;

/// A node's velocity towards the destination. Unlike a heading, it can be weighed against a length.
const VELOCITY: &str = "v*cos(theta)";
/// The points that are tried before a family is refused for holding no valid scenario.
const PROBES: usize = 50;

/// A kind of rule that [`optimize_families`](super::optimize_families) can tune.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Family {
    /// Hop to the node with the best heading in an ellipse.
    Paper,
    /// Hop to the best node in an ellipse, by its velocity and a bonus for being ahead.
    Pull,
    /// Hop to a node anywhere in range, if the gain outweighs the cost of the hop.
    Priced,
}

impl Family {
    fn name(self) -> &'static str {
        match self {
            Self::Paper => "paper",
            Self::Pull => "pull",
            Self::Priced => "priced",
        }
    }

    /// The family's rules that stay within the region of `base`.
    pub(super) fn space<'a>(
        self,
        base: &'a Scenario,
        constraint: Option<Constraint>,
    ) -> Result<Box<dyn Space + 'a>, Error> {
        let scales = Scales::new(base, constraint);
        let space: Box<dyn Space> = match self {
            Self::Paper | Self::Pull => Box::new(Ellipses::new(self, scales)?),
            Self::Priced => Box::new(Priced::new(scales)),
        };
        if valid_point(&*space).is_none() {
            space.scenario(&space.spread(0)).map_err(|error| self.refusal(error))?;
        }
        Ok(space)
    }

    /// Why no rule of the family is valid, in terms of what the user chose.
    fn refusal(self, mut error: Error) -> Error {
        if let Error::Scenario { key: Some("cost.formula"), remedy, .. } = &mut error
            && self == Self::Priced
        {
            *remedy = "use a convex cost, such as r^2 or 1 + r^4, or drop --family priced".into();
        }
        error
    }

    /// What to say when the radio's range holds the family back.
    fn range_binds(self, is_single: bool) -> String {
        let rules = if is_single { "rule" } else { "front" };
        format!(
            "the scenario's region, taken as the radio's range, limits the {self} {rules}; a wider \
             one may do better"
        )
    }
}

fn valid_point(space: &dyn Space) -> Option<Vec<f64>> {
    (0..PROBES).map(|index| space.spread(index)).find(|point| space.scenario(point).is_ok())
}

/// The value at `share` of the way between two positive ends, on a log scale.
fn between([low, high]: [f64; 2], share: f64) -> f64 {
    low * (high / low).powf(share)
}

/// Short enough to type.
fn short(value: f64) -> f64 {
    format!("{value:.4e}").parse().unwrap_or(value)
}

fn by_key<T, U: From<T>>(
    values: impl IntoIterator<Item = (&'static str, T)>,
) -> std::collections::BTreeMap<String, U> {
    values.into_iter().map(|(key, value)| (key.to_owned(), value.into())).collect()
}

impl fmt::Display for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Family {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let families = [Self::Paper, Self::Pull, Self::Priced];
        families.into_iter().find(|family| family.name() == name).ok_or_else(|| {
            Error::option(
                "--family",
                format!("`{}`", name.chars().take(80).collect::<String>()),
                "paper, pull or priced",
            )
        })
    }
}

impl Serialize for Family {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}
