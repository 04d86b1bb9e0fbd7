//! U, the potential that says which of two nodes is the better carrier.

use serde::Serialize;

use super::cost::COST_VARIABLES;
use super::formula::Formula;
use super::key::{MERIT, PRICE, PULL, TOLL};
use super::limits::Allowed;
use super::{Mobility, merit_check, merit_spread};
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

/// A priced rule at a pull of 1, as a protocol applies it: a hop's gain is the length
/// `ahead + tau · faster − price · cost − toll`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ProtocolParameters {
    /// τ, the time for which a node's present velocity is trusted to last.
    pub tau: f64,
    /// The progress that one unit of cost must buy.
    pub price: f64,
    /// The least net progress that is worth a hop.
    pub toll: f64,
}

impl Potential {
    /// A node's velocity towards the destination. Unlike a heading, it can be traded against a length.
    pub(crate) const VELOCITY_MERIT: &str = "v*cos(theta)";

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
        let merit = merit_spread::without_large_constant(merit);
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
        if self.uses_speed() || self.uses_distance() {
            Ok(())
        } else {
            merit_check::ranks_every_node(&self.merit, mobility)
        }
    }

    /// The widest gap between the merits of nodes of these speeds that may count as a tie.
    pub(crate) fn widest_tie(&self, speeds: &[f64]) -> f64 {
        merit_spread::widest_tie(&self.merit, speeds)
    }

    pub(crate) fn uses_speed(&self) -> bool {
        self.merit.uses(1)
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

    /// The same rule at a pull of 1. `None` unless it has a price or a toll, a positive pull, and a
    /// merit that is a multiple of `v*cos(theta)`, give or take a constant.
    ///
    /// ```
    /// let potential = dtnspeed::Potential::new("v*cos(theta)")?.with_pull(4.0)?.with_price(3.0)?;
    /// let protocol = potential.protocol().unwrap();
    /// assert_eq!((protocol.tau, protocol.price, protocol.toll), (0.25, 0.75, 0.0));
    /// # Ok::<(), dtnspeed::Error>(())
    /// ```
    pub fn protocol(&self) -> Option<ProtocolParameters> {
        let at_rest = self.merit.eval(&[0.0; 3]);
        let merit = |theta: f64, speed: f64| self.merit.eval(&[theta, speed, 0.0]) - at_rest;
        let slope = merit(0.0, 1.0);
        let is_linear = (-15..=15).map(|step| 0.2 * f64::from(step)).all(|theta| {
            [1e-3, 0.7, 13.0, 1e3].into_iter().all(|speed| {
                let miss = merit(theta, speed) - slope * speed * theta.cos();
                miss.abs() <= 1e-12 * (slope.abs() * speed + at_rest.abs())
            })
        });
        let is_priced = self.price > 0.0 || self.toll > 0.0;
        (is_priced && self.pull > 0.0 && is_linear && !self.uses_distance()).then(|| {
            let [tau, price, toll] = [slope, self.price, self.toll].map(|term| term / self.pull);
            ProtocolParameters { tau, price, toll }
        })
    }
}

impl Default for Potential {
    fn default() -> Self {
        Self::new("-abs(theta)").expect("the paper's merit is valid")
    }
}
