//! What to ask of the analysis.

use std::fmt;
use std::str::FromStr;

use serde::Serialize;

use crate::Error;
use crate::message::{message, option, option_with};

/// The headings and cells of a grid whose size is not given.
const DEFAULT_GRID: (usize, usize) = (128, 40);

/// What to ask of [`solve`](crate::solve).
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct SolveOptions {
    /// The relative error to reach in speed, cost and hop rate, between 0 and 1. `None` means 1e-4,
    /// or 1e-3 with a pull.
    pub precision: Option<f64>,
    /// Which of the paper's chains to solve.
    pub approximation: Approximation,
    /// How to discretise it.
    pub method: Method,
    /// Whether to fill in [`Solution::details`](crate::Solution::details).
    pub details: bool,
}

impl SolveOptions {
    /// The precision that was asked for, or else `default`.
    pub(super) fn precision_or(&self, default: f64) -> Result<f64, Error> {
        match self.precision.unwrap_or(default) {
            precision if precision > 0.0 && precision < 1.0 => Ok(precision),
            precision => Err(Error::option(
                "--precision",
                precision.to_string(),
                "a relative error above 0 and below 1, such as 1e-4",
            )),
        }
    }
}

/// What the chain remembers when a turn or a hop makes it draw the neighbours afresh.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Approximation {
    /// The carrier, and that no better node was in the region a moment ago.
    #[default]
    SecondOrder,
    /// The carrier alone.
    FirstOrder,
    /// Not even the heading and speed of a node that has just received the packet.
    Basic,
}

impl fmt::Display for Approximation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::SecondOrder => "second-order",
            Self::FirstOrder => "first-order",
            Self::Basic => "basic",
        })
    }
}

impl FromStr for Approximation {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let all = [Self::SecondOrder, Self::FirstOrder, Self::Basic];
        all.into_iter().find(|known| known.to_string() == name).ok_or_else(|| {
            Error::option("--approximation", name.to_owned(), "second-order, first-order or basic")
        })
    }
}

/// How the chain's equations are discretised.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case", tag = "method", content = "grid")]
#[non_exhaustive]
pub enum Method {
    /// Gauss rules that follow the region and the merit, refined until they meet the precision.
    #[default]
    Quadrature,
    /// The fixed grid of the paper's appendix.
    Grid {
        /// N, the number of headings.
        headings: usize,
        /// L, the number of cells along each side of the square around the region.
        cells: usize,
    },
}

/// The method that a front end's `method` and `grid` options ask for. A size alone implies the grid.
pub fn method_named(name: Option<&str>, size: Option<(usize, usize)>) -> Result<Method, Error> {
    match (name, size) {
        (None | Some("quadrature"), None) => Ok(Method::Quadrature),
        (None | Some("grid"), _) => {
            let (headings, cells) = size.unwrap_or(DEFAULT_GRID);
            Ok(Method::Grid { headings, cells })
        }
        (Some("quadrature"), Some(_)) => Err(Error::unsupported(
            message![option("grid"), " is for ", option_with("method", "grid"), ", not quadrature"],
            "drop one of the two",
        )),
        (Some(name), _) => Err(Error::option("--method", name.to_owned(), "quadrature or grid")),
    }
}
