//! What a study asks of an engine:
//!
//! ```text
//! (scenario, seed, budget of work) → estimates of V_p, C_p and the hop rate
//! ```
//!
//! An evaluator is that function. It holds whatever else its engine needs, such as options or tables
//! that many scenarios share, and studies call it from several threads at once.

use std::fmt;
use std::ops::ControlFlow;

use serde::{Deserialize, Serialize};

use crate::{Error, Metrics, Progress, Scenario};

/// What tables call the estimates, each with the column of its error.
pub(super) const ESTIMATE_COLUMNS: [[&str; 2]; 3] =
    [["speed", "speed_error"], ["cost", "cost_error"], ["hop_rate", "hop_rate_error"]];

/// The same for a delivery.
const DELIVERY_COLUMNS: [[&str; 2]; 4] = [
    ["delivered", "delivered_error"],
    ["delay", "delay_error"],
    ["total_cost", "total_cost_error"],
    ["transmissions", "transmissions_error"],
];

/// One of the ways to get an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Engine {
    /// [`solve`](crate::solve).
    Analysis,
    /// [`simulate`](crate::simulate).
    Simulation,
    /// [`replay`](crate::replay), on a trace.
    Replay,
    /// [`deliver`](crate::deliver), on a trace.
    Delivery,
}

impl Engine {
    /// The columns of its estimates in a table.
    pub(super) fn columns(self) -> &'static [[&'static str; 2]] {
        if self == Self::Delivery { &DELIVERY_COLUMNS } else { &ESTIMATE_COLUMNS }
    }
}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Analysis => "analysis",
            Self::Simulation => "simulation",
            Self::Replay => "replay",
            Self::Delivery => "delivery",
        })
    }
}

/// How much work one evaluation may do. It ends at the precision or at the limit, whichever is first.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Budget {
    /// The relative error to aim at. `None` leaves it to the evaluator's own options.
    pub precision: Option<f64>,
    /// The most batches of work. A batch is measured by counts and never by the clock, so a seed
    /// gives one answer. The first takes about a millisecond, and they grow to a tenth of a second.
    pub batches: Option<u64>,
    /// See [`SimulateOptions::speed_floor`](crate::SimulateOptions::speed_floor). `None` leaves it
    /// to the evaluator's own options.
    pub speed_floor: Option<f64>,
}

impl Budget {
    pub const fn new(precision: f64, batches: u64) -> Self {
        Self { precision: Some(precision), batches: Some(batches), speed_floor: None }
    }
}

/// An engine, as sweeps and searches see it.
pub(crate) trait Evaluator: Sync {
    /// What tables call it.
    fn engine(&self) -> Engine;

    /// Refuses a scenario that the engine does not cover, without evaluating it.
    fn check(&self, _scenario: &Scenario) -> Result<(), Error> {
        Ok(())
    }

    /// The estimates, which depend on nothing but the first three arguments unless the `observer`
    /// breaks. Their status is then `Cancelled`, or the error is if there are none yet. The status is
    /// `BudgetSpent` if the batches ran out.
    ///
    /// The observer is only a way to stop: it may be called any number of times, or never.
    fn evaluate(
        &self,
        scenario: &Scenario,
        seed: u64,
        budget: Budget,
        observer: &mut dyn FnMut(&Progress) -> ControlFlow<()>,
    ) -> Result<Metrics, Error>;
}
