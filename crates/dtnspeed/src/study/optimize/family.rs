//! The names of the families of rules.

use std::fmt;
use std::str::FromStr;

use serde::{Serialize, Serializer};

use crate::Error;

/// A kind of rule that [`optimize_families`](super::optimize_families) can tune.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Family {
    /// Hop to the node with the best heading in an ellipse.
    Paper,
    /// Hop to the best node in an ellipse, by its velocity and a pull towards nodes ahead.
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
