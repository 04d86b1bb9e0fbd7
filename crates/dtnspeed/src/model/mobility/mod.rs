//! How the nodes move: in straight legs, with a new heading and speed at each turn.

mod headings;
mod piece;
mod speeds;
mod turn_rates;

pub use self::headings::Headings;
pub(crate) use self::piece::Piece;
pub use self::speeds::Speeds;
pub(crate) use self::turn_rates::TurnRates;
use super::key::{BEARING, DENSITY, TURN_RATE};
use super::limits::Allowed;
use crate::Error;

/// East, in degrees on the compass, so that a trace's x axis is the model's.
pub(crate) const DEFAULT_BEARING: f64 = 90.0;

/// Nodes that are scattered over the plane as a Poisson process, and move independently. The
/// default is the paper's: a density, speed and turn rate of 1, and uniform headings.
#[derive(Clone, Debug, PartialEq)]
pub struct Mobility {
    density: f64,
    speeds: Speeds,
    turn_rate: f64,
    /// `None` unless the rate was given as a formula.
    turn_rates: Option<TurnRates>,
    headings: Headings,
    bearing: f64,
}

impl Mobility {
    /// At each turn, a node draws from `speeds` and from `headings`, independently.
    pub fn new(
        density: f64,
        speeds: Speeds,
        turn_rate: f64,
        headings: Headings,
    ) -> Result<Self, Error> {
        Allowed::POSITIVE.number(DENSITY, density)?;
        speeds.check()?;
        Allowed::POSITIVE.number(TURN_RATE, turn_rate)?;
        headings.check()?;
        Ok(Self {
            density,
            speeds,
            turn_rate,
            turn_rates: None,
            headings,
            bearing: DEFAULT_BEARING,
        })
    }

    /// The same nodes, but each turns at a rate that is a formula in its `theta` and `v`. The speeds
    /// and headings are still those drawn at a turn, so kinds that turn seldom are met more often.
    ///
    /// ```
    /// let steady_forwards = dtnspeed::Mobility::default().with_turn_rate("2 - cos(theta)")?;
    /// assert!((steady_forwards.turn_rate() - 3f64.sqrt()).abs() < 1e-9);
    /// # Ok::<(), dtnspeed::Error>(())
    /// ```
    ///
    /// # Errors
    /// Unless it is positive and finite for every node, and varies by a factor of 1,000 at most.
    pub fn with_turn_rate(self, formula: &str) -> Result<Self, Error> {
        let rates = TurnRates::new(formula, &self.headings, &self.speeds)?;
        Allowed::POSITIVE.number(TURN_RATE, rates.mean)?;
        Ok(Self { turn_rate: rates.mean, turn_rates: Some(rates), ..self })
    }

    /// The same nodes, on a map where the destination has this [`bearing`](Self::bearing).
    pub fn with_bearing(self, bearing: f64) -> Result<Self, Error> {
        Allowed::new(f64::MIN, f64::MAX, "a compass direction in degrees, such as 90 for east")
            .number(BEARING, bearing)?;
        Ok(Self { bearing, ..self })
    }

    /// The compass direction on a trace, in degrees, from which the headings are measured: that of
    /// the destination. It is 90, or east, by default. Only a replay depends on it.
    pub fn bearing(&self) -> f64 {
        self.bearing
    }

    /// λ, nodes per unit area.
    pub fn density(&self) -> f64 {
        self.density
    }

    /// The law of a node's speed.
    pub fn speeds(&self) -> &Speeds {
        &self.speeds
    }

    /// r0, a node's mean number of turns per unit time.
    pub fn turn_rate(&self) -> f64 {
        self.turn_rate
    }

    /// The turn rate's formula, if it was given as one.
    pub fn turn_rate_formula(&self) -> Option<&str> {
        self.turn_rates.as_ref().map(TurnRates::text)
    }

    /// `None` if all nodes turn at the same rate.
    pub(crate) fn turn_rates(&self) -> Option<&TurnRates> {
        self.turn_rates.as_ref().filter(|rates| rates.varies())
    }

    /// f_D, the law of a node's heading.
    pub fn headings(&self) -> &Headings {
        &self.headings
    }
}

impl Default for Mobility {
    fn default() -> Self {
        Self {
            density: 1.0,
            speeds: Speeds::Fixed(1.0),
            turn_rate: 1.0,
            turn_rates: None,
            headings: Headings::Uniform,
            bearing: DEFAULT_BEARING,
        }
    }
}
