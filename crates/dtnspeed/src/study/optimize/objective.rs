//! The score by which a search compares rules: an exact penalty function.
//!
//! For the cheapest rule whose speed is at least v, it is
//!
//! ```text
//! score = ln C_p + penalty · max(0, ln v − ln V_p),
//! ```
//!
//! and likewise for the fastest rule under a cost. Differences of logarithms are relative changes,
//! whatever the units, and the model's power laws become straight lines.

use super::options::Constraint;
use crate::Estimate;

/// A penalty so high that no gain in the objective makes up for a violated constraint.
pub(super) const HARD_PENALTY: f64 = 50.0;
/// A penalty under which a slight violation can still win, since a small move would remove it.
pub(super) const SOFT_PENALTY: f64 = 2.5;

/// The two objectives. Within a search they are ln V_p and ln C_p, or the standard errors of those.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Objectives {
    pub speed: f64,
    pub cost: f64,
}

/// What one evaluation says about a rule that makes headway, in logarithms.
#[derive(Clone, Copy, Debug)]
pub(super) struct Measurement {
    pub values: Objectives,
    pub errors: Objectives,
}

impl Measurement {
    /// `None` if either estimate is not finite.
    pub fn new(speed: Estimate, cost: Estimate) -> Option<Self> {
        // The cost is zero where hops are free, and zero has no logarithm.
        let positive = |estimate: Estimate| estimate.value.max(f64::MIN_POSITIVE);
        let relative_error = |estimate: Estimate| (estimate.error / positive(estimate)).min(1.0);
        let values = Objectives { speed: positive(speed).ln(), cost: positive(cost).ln() };
        let errors = Objectives { speed: relative_error(speed), cost: relative_error(cost) };
        (values.speed + values.cost).is_finite().then_some(Self { values, errors })
    }

    /// The standard error of a score, roughly: the two errors added in quadrature.
    pub fn score_error(&self) -> f64 {
        self.errors.speed.hypot(self.errors.cost)
    }
}

/// One objective to improve, under a limit on the other. The limits are logarithms, and infinite
/// where there is no constraint.
#[derive(Clone, Copy, Debug)]
pub(super) enum Subproblem {
    Cheapest { min_speed: f64 },
    Fastest { max_cost: f64 },
}

impl Subproblem {
    pub const CHEAPEST: Self = Self::Cheapest { min_speed: f64::NEG_INFINITY };
    pub const FASTEST: Self = Self::Fastest { max_cost: f64::INFINITY };

    pub fn under(constraint: Constraint) -> Self {
        match constraint {
            Constraint::MinSpeed(speed) => Self::Cheapest { min_speed: speed.ln() },
            Constraint::MaxCost(cost) => Self::Fastest { max_cost: cost.ln() },
            Constraint::MinDelivered(_) => unreachable!("the options were validated"),
        }
    }

    /// The same problem with a limit that is stricter by `margin`.
    pub fn tightened(self, margin: f64) -> Self {
        match self {
            Self::Cheapest { min_speed } => Self::Cheapest { min_speed: min_speed + margin },
            Self::Fastest { max_cost } => Self::Fastest { max_cost: max_cost - margin },
        }
    }

    /// By how much the constraint is violated. It is negative where there is slack.
    pub fn violation(self, values: Objectives) -> f64 {
        match self {
            Self::Cheapest { min_speed } => min_speed - values.speed,
            Self::Fastest { max_cost } => values.cost - max_cost,
        }
    }

    /// The one of the two objectives that the constraint limits.
    pub fn constrained(self, objectives: Objectives) -> f64 {
        match self {
            Self::Cheapest { .. } => objectives.speed,
            Self::Fastest { .. } => objectives.cost,
        }
    }

    /// The score to expect once a rule is moved onto the constraint: an augmented Lagrangian.
    ///
    /// With a violation g, it is objective + multiplier · g + g². The square is there because the
    /// Lagrange `multiplier` holds only nearby, and slack counts only as far as it lowers the sum.
    pub fn augmented_lagrangian(self, values: Objectives, multiplier: f64) -> f64 {
        let violation = self.violation(values).max(-multiplier / 2.0);
        self.score(values, 0.0) + (multiplier + violation) * violation
    }

    /// Lower is better.
    pub fn score(self, values: Objectives, penalty: f64) -> f64 {
        let objective = match self {
            Self::Cheapest { .. } => values.cost,
            Self::Fastest { .. } => -values.speed,
        };
        objective + penalty * self.violation(values).max(0.0)
    }
}
