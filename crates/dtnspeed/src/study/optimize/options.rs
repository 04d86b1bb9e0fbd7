//! What a user can ask of the optimiser.

use serde::Serialize;

use super::runner::Effort;
use crate::{Error, SimulateOptions};

/// A rule meets a constraint if its fresh run misses it by no more than this share.
const TOLERANCE: f64 = 0.005;
/// Unless a precision is asked for, final runs have these.
const SINGLE_EFFORT: Effort = Effort { precision: 0.0025, rounds: 64, speed_floor: 0.0 };
const FRONT_EFFORT: Effort = Effort { precision: 0.01, rounds: 20, speed_floor: 0.0 };

/// What the one best rule must achieve, in the scenario's units.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Constraint {
    /// The cheapest rule that is at least this fast.
    MinSpeed(f64),
    /// The fastest rule that costs at most this much.
    MaxCost(f64),
}

/// What [`optimize`](super::optimize) looks for, and how hard.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct OptimizeOptions {
    /// Asks for the one best rule. The default, `None`, asks for the whole front.
    pub constraint: Option<Constraint>,
    /// The relative half-width of the reported 95% intervals. `None` aims at 0.0025 for one rule and
    /// 0.01 for a front, and settles for less where that would take more than some seconds.
    pub precision: Option<f64>,
    /// One seed gives one answer. The default is 1.
    pub seed: u64,
    /// Wall-clock seconds after which to stop with the best so far.
    pub max_seconds: Option<f64>,
}

impl Default for OptimizeOptions {
    fn default() -> Self {
        Self { constraint: None, precision: None, seed: 1, max_seconds: None }
    }
}

impl OptimizeOptions {
    pub(super) fn validate(&self) -> Result<(), Error> {
        let precision = self.final_effort().precision;
        SimulateOptions { precision, max_seconds: self.max_seconds, ..Default::default() }
            .validate()?;
        let (option, limit) = match self.constraint {
            Some(Constraint::MinSpeed(speed)) => ("--min-speed", speed),
            Some(Constraint::MaxCost(cost)) => ("--max-cost", cost),
            None => return Ok(()),
        };
        if limit > 0.0 && limit.is_finite() {
            return Ok(());
        }
        let allowed = "a finite number above zero".to_owned();
        Err(Error::option(option, format!("{limit:?}"), allowed))
    }

    /// How each reported rule is simulated.
    pub(super) fn final_effort(&self) -> Effort {
        match (self.precision, self.constraint) {
            (Some(precision), _) => Effort { precision, rounds: usize::MAX, speed_floor: 0.0 },
            (None, Some(_)) => SINGLE_EFFORT,
            (None, None) => FRONT_EFFORT,
        }
    }

    /// The share by which a constraint may be missed. A rough run cannot show more than its margin.
    pub(super) fn tolerance(&self) -> f64 {
        self.final_effort().precision.max(TOLERANCE)
    }
}
