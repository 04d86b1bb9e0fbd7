//! What a user can ask of the optimiser.

use serde::Serialize;

use crate::message::{message, option};
use crate::study::evaluator::Budget;
use crate::{Error, SimulateOptions};

/// A rule meets a constraint if its fresh run misses it by no more than this share.
const TOLERANCE: f64 = 0.005;
/// The precision and the most batches of each reported evaluation, unless a precision is asked for.
const BUDGET_FOR_ONE_RULE: (f64, u64) = (0.0025, 64);
const BUDGET_FOR_A_FRONT: (f64, u64) = (0.01, 20);

/// What the one best rule must achieve, in the scenario's units.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Constraint {
    /// The cheapest rule that is at least this fast.
    MinSpeed(f64),
    /// The fastest rule that costs at most this much. To a real destination, the one that delivers
    /// most at this total cost for each packet.
    MaxCost(f64),
    /// The cheapest rule that delivers this share of the packets in time, on a trace.
    MinDelivered(f64),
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
    /// For packets that go towards a distant destination.
    pub(super) fn validate(&self) -> Result<(), Error> {
        if let Some(Constraint::MinDelivered(share)) = self.constraint {
            let allowed = message![
                "given with ",
                option("trace"),
                " and a destination, ",
                option("to"),
                " or ",
                option("to_node")
            ];
            return Err(Error::option("--min-delivered", format!("{share:?}"), allowed));
        }
        self.validate_limits()
    }

    pub(super) fn validate_limits(&self) -> Result<(), Error> {
        let precision = self.report_precision();
        SimulateOptions { precision, max_seconds: self.max_seconds, ..Default::default() }
            .validate()?;
        let (option, limit) = match self.constraint {
            Some(Constraint::MinSpeed(speed)) => ("--min-speed", speed),
            Some(Constraint::MaxCost(cost)) => ("--max-cost", cost),
            Some(Constraint::MinDelivered(share)) if !(share > 0.0 && share <= 1.0) => {
                let allowed = "a share above 0 and at most 1, such as 0.8 for 80%";
                return Err(Error::option("--min-delivered", format!("{share:?}"), allowed));
            }
            Some(Constraint::MinDelivered(_)) | None => return Ok(()),
        };
        if limit > 0.0 && limit.is_finite() {
            return Ok(());
        }
        let allowed = "a finite number above zero".to_owned();
        Err(Error::option(option, format!("{limit:?}"), allowed))
    }

    /// For each evaluation that is reported. A precision that was asked for has no limit of work.
    pub(super) fn report_budget(&self) -> Budget {
        let (precision, batches) = self.default_budget();
        match self.precision {
            Some(_) => Budget { precision: self.precision, ..Budget::default() },
            None => Budget::new(precision, batches),
        }
    }

    pub(super) fn report_precision(&self) -> f64 {
        self.precision.unwrap_or(self.default_budget().0)
    }

    fn default_budget(&self) -> (f64, u64) {
        if self.constraint.is_some() { BUDGET_FOR_ONE_RULE } else { BUDGET_FOR_A_FRONT }
    }

    /// The share by which a constraint may be missed. It is no less than the precision, since a
    /// smaller miss could not be told from noise.
    pub(super) fn tolerance(&self) -> f64 {
        self.report_precision().max(TOLERANCE)
    }
}
