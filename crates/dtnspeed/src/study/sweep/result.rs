//! What a sweep keeps of one engine's run at one point.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::{Estimate, Metrics, Status};

/// The result for one row.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct RowResult {
    /// The value and the error of the speed, the cost and the hop rate.
    pub estimates: [Option<[f64; 2]>; 3],
    /// The standard errors in the half-width of a 95% interval, if the engine gave intervals.
    pub interval_factor: Option<f64>,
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

impl RowResult {
    pub const FAILED: Self =
        Self { estimates: [None; 3], interval_factor: None, status: RowStatus::Failed };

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
        let estimates = [Some(metrics.speed), metrics.cost, Some(metrics.hop_rate)];
        // The estimates of one run share their degrees of freedom. Were they not to, the largest
        // factor would be the safe one.
        let sampled = estimates.iter().flatten().filter(|it| it.interval.is_some());
        let factors = sampled.map(|it| it.margin() / it.error).filter(|it| it.is_normal());
        let interval_factor = factors.reduce(f64::max);
        Some(Self { estimates: estimates.map(|it| it.map(pair)), interval_factor, status })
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
