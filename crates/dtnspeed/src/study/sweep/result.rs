//! What a sweep keeps of one engine's run at one point.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::{DeliveryMetrics, Estimate, Metrics, Status};

/// The result for one row.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct RowResult {
    /// The value and the error of each estimate, in the order of the engine's columns.
    pub estimates: [Option<[f64; 2]>; 4],
    /// `None` if the engine gave none.
    pub intervals: Option<Intervals>,
    pub status: RowStatus,
}

/// The 95% intervals of a row.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(untagged)]
pub(super) enum Intervals {
    /// The standard errors in the half-width of each.
    Factor(f64),
    /// The ends of each. Those of a delivery are not symmetric, as a share lies between 0 and 1.
    Ends(Box<[[f64; 2]; 4]>),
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
        Self { estimates: [None; 4], intervals: None, status: RowStatus::Failed };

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
        let estimates = [Some(metrics.speed), metrics.cost, Some(metrics.hop_rate), None];
        // The estimates of one run share their degrees of freedom. Were they not to, the largest
        // factor would be the safe one.
        let sampled = estimates.iter().flatten().filter(|it| it.interval.is_some());
        let factors = sampled.map(|it| it.margin() / it.error).filter(|it| it.is_normal());
        let intervals = factors.reduce(f64::max).map(Intervals::Factor);
        Some(Self { estimates: estimates.map(|it| it.map(pair)), intervals, status })
    }

    pub fn of_delivery(metrics: &DeliveryMetrics) -> Self {
        let all = [metrics.delivered, metrics.delay, metrics.total_cost, metrics.transmissions];
        let ends = all.map(|it| it.interval.unwrap_or([f64::NAN; 2]));
        // JSON holds only finite numbers.
        let are_finite = ends.as_flattened().iter().all(|end| end.is_finite());
        Self {
            estimates: all.map(|it| Some([it.value, it.error])),
            intervals: are_finite.then(|| Intervals::Ends(Box::new(ends))),
            status: RowStatus::Converged,
        }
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
