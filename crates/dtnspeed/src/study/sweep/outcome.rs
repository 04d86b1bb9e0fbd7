//! What a sweep keeps of one run.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::{Estimate, Metrics, Status};

/// The result for one row.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Outcome {
    /// The value and the error of the speed, the cost and the hop rate.
    pub figures: [Option<[f64; 2]>; 3],
    pub status: RowStatus,
}

/// How a row of a sweep ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum RowStatus {
    /// As [`Status::Converged`].
    Converged,
    /// As [`Status::ReducedAccuracy`].
    ReducedAccuracy,
    /// As [`Status::BudgetSpent`].
    BudgetSpent,
    /// The speed and the hop rate are only lower bounds.
    LowerBound,
    /// The scenario is not valid, or the engine does not cover it.
    Failed,
}

impl Outcome {
    pub const FAILED: Self = Self { figures: [None; 3], status: RowStatus::Failed };

    /// `None` for a run that was cancelled, which must be done again.
    pub fn of(metrics: &Metrics) -> Option<Self> {
        let status = match metrics.status {
            Status::Cancelled => return None,
            _ if metrics.speed.lower_bound => RowStatus::LowerBound,
            Status::Converged => RowStatus::Converged,
            Status::ReducedAccuracy => RowStatus::ReducedAccuracy,
            Status::BudgetSpent => RowStatus::BudgetSpent,
        };
        let pair = |estimate: Estimate| [estimate.value, estimate.error];
        let figures = [Some(metrics.speed), metrics.cost, Some(metrics.hop_rate)]
            .map(|figure| figure.map(pair));
        Some(Self { figures, status })
    }
}

impl RowStatus {
    pub(super) const ALL: [Self; 5] =
        [Self::Converged, Self::ReducedAccuracy, Self::BudgetSpent, Self::LowerBound, Self::Failed];
}

impl fmt::Display for RowStatus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Converged => "converged",
            Self::ReducedAccuracy => "reduced-accuracy",
            Self::BudgetSpent => "budget-spent",
            Self::LowerBound => "lower-bound",
            Self::Failed => "failed",
        })
    }
}
