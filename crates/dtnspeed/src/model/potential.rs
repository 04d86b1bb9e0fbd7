//! U, the potential that says which of two nodes is the better carrier.

use super::cost::COST_VARIABLES;
use super::formula::Formula;
use super::key::{MERIT, PRICE, PULL, TOLL};
use super::limits::Allowed;
use super::{Mobility, merit_check};
use crate::Error;

/// The variables of a merit formula, in the order of their values.
const MERIT_VARIABLES: [&str; 3] = ["theta", "v", "d"];
const CHARGE: Allowed = Allowed::new(0.0, 1e100, "zero or more, up to 1e100");

/// U = merit(θ, v) + pull · x, and what a hop must add to it: more than price · C + toll.
///
/// The default is the paper's: a merit of `-abs(theta)` and nothing else.
#[derive(Clone, Debug, PartialEq)]
pub struct Potential {
    pub(super) merit: Formula,
    pull: f64,
    price: f64,
    toll: f64,
}

impl Potential {
    /// A merit alone, as a formula in a node's heading `theta` and speed `v`. For
    /// [`deliver`](crate::deliver) alone, it may also use the node's distance `d` from the destination.
    pub fn new(merit: &str) -> Result<Self, Error> {
        let merit = Formula::parse(merit, &MERIT_VARIABLES).map_err(|mut error| {
            if error.unknown_name().is_some_and(|name| COST_VARIABLES.contains(&name)) {
                error.suggestion = format!(
                    "a merit cannot use position: all nodes must agree on which of two is better, \
                     or the packet could loop (the paper's Assumption 2). Use theta and v, and set \
                     {PULL} to favour nodes ahead, which adds pull * x"
                );
            }
            error.for_key(MERIT, merit)
        })?;
        Ok(Self { merit, pull: 0.0, price: 0.0, toll: 0.0 })
    }

    /// The same, with this much potential for each unit of length that a node is ahead.
    pub fn with_pull(self, pull: f64) -> Result<Self, Error> {
        Allowed::new(-1e200, 1e200, "from -1e200 to 1e200").number(PULL, pull)?;
        Ok(Self { pull, ..self })
    }

    /// The same, where a hop must gain this much for each unit of its cost.
    pub fn with_price(self, price: f64) -> Result<Self, Error> {
        CHARGE.number(PRICE, price)?;
        Ok(Self { price, ..self })
    }

    /// The same, where any hop must gain this much more.
    pub fn with_toll(self, toll: f64) -> Result<Self, Error> {
        CHARGE.number(TOLL, toll)?;
        Ok(Self { toll, ..self })
    }

    /// Checks a merit of the heading alone. One that uses more is left to the engine, which knows
    /// the speeds and distances.
    pub(crate) fn check_headings(&self, mobility: &Mobility) -> Result<(), Error> {
        if self.merit.uses(1) || self.uses_distance() {
            Ok(())
        } else {
            merit_check::ranks_every_node(&self.merit, mobility)
        }
    }

    pub(crate) fn uses_distance(&self) -> bool {
        self.merit.uses(2)
    }

    /// U for a node at this distance from a real destination, where being ahead is being nearer.
    #[inline]
    pub(crate) fn at_distance(&self, theta: f64, speed: f64, distance: f64) -> f64 {
        self.merit.eval(&[theta, speed, distance]) - self.pull * distance
    }

    /// The merit's formula, as it was written.
    pub fn merit(&self) -> &str {
        self.merit.text()
    }

    /// The potential for each unit of length that a node is ahead.
    pub fn pull(&self) -> f64 {
        self.pull
    }

    /// The potential that a hop must gain for each unit of its cost.
    pub fn price(&self) -> f64 {
        self.price
    }

    /// The potential that any hop must gain on top of that.
    pub fn toll(&self) -> f64 {
        self.toll
    }
}

impl Default for Potential {
    fn default() -> Self {
        Self::new("-abs(theta)").expect("the paper's merit is valid")
    }
}
