//! What a sweep keeps of one run.

use serde::{Deserialize, Serialize};

use crate::{Estimate, Metrics, Status};

/// The result for one row.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Outcome {
    /// The value and the error of the speed, the cost and the hop rate.
    pub figures: [Option<[f64; 2]>; 3],
    pub mark: Mark,
}

/// The `status` column.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(super) enum Mark {
    Converged,
    ReducedAccuracy,
    BudgetSpent,
    /// The speed and the hop rate are only lower bounds.
    LowerBound,
    /// The scenario is not valid, or the engine does not cover it.
    #[default]
    Failed,
}

impl Outcome {
    /// `None` for a run that was cancelled, which must be done again.
    pub fn of(metrics: &Metrics) -> Option<Self> {
        let mark = match metrics.status {
            Status::Cancelled => return None,
            _ if metrics.speed.lower_bound => Mark::LowerBound,
            Status::Converged => Mark::Converged,
            Status::ReducedAccuracy => Mark::ReducedAccuracy,
            Status::BudgetSpent => Mark::BudgetSpent,
        };
        let pair = |estimate: Estimate| [estimate.value, estimate.error];
        let figures = [Some(metrics.speed), metrics.cost, Some(metrics.hop_rate)]
            .map(|figure| figure.map(pair));
        Some(Self { figures, mark })
    }
}

impl Mark {
    pub const ALL: [Self; 5] =
        [Self::Converged, Self::ReducedAccuracy, Self::BudgetSpent, Self::LowerBound, Self::Failed];

    pub fn name(self) -> &'static str {
        match self {
            Self::Converged => "converged",
            Self::ReducedAccuracy => "reduced-accuracy",
            Self::BudgetSpent => "budget-spent",
            Self::LowerBound => "lower-bound",
            Self::Failed => "failed",
        }
    }
}
