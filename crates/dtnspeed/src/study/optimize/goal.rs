//! What makes one rule better than another.
//!
//! The search works with the logarithms of speed and cost. Their differences are shares, whatever
//! the units, and the model's power laws become straight lines.

use super::Constraint;
use crate::{Estimate, Metrics};

/// The weight of a missed constraint that no gain in the objective makes up for.
pub(super) const STRICT: f64 = 50.0;
/// A weight that lets a near miss compete, since a small move would mend it.
pub(super) const LENIENT: f64 = 2.5;

/// Speed and cost as logarithms, or the standard errors of those.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Levels {
    pub speed: f64,
    pub cost: f64,
}

/// What a run says about a rule that makes headway.
#[derive(Clone, Copy, Debug)]
pub(super) struct Reading {
    pub levels: Levels,
    pub noise: Levels,
}

impl Reading {
    pub fn of(metrics: &Metrics) -> Option<Self> {
        let (speed, cost) = (metrics.speed, metrics.cost?);
        // Hops may be free.
        let size = |estimate: Estimate| estimate.value.max(f64::MIN_POSITIVE);
        let noise = |estimate: Estimate| (estimate.error / size(estimate)).min(1.0);
        let levels = Levels { speed: size(speed).ln(), cost: size(cost).ln() };
        let noise = Levels { speed: noise(speed), cost: noise(cost) };
        (levels.speed + levels.cost).is_finite().then_some(Self { levels, noise })
    }

    /// The standard error of a score, roughly.
    pub fn blur(&self) -> f64 {
        self.noise.speed.hypot(self.noise.cost)
    }
}

/// The limits are logarithms too, and infinite where there is no constraint.
#[derive(Clone, Copy, Debug)]
pub(super) enum Goal {
    Cheapest { min_speed: f64 },
    Fastest { max_cost: f64 },
}

impl Goal {
    pub const CHEAPEST: Self = Self::Cheapest { min_speed: f64::NEG_INFINITY };
    pub const FASTEST: Self = Self::Fastest { max_cost: f64::INFINITY };

    pub fn under(constraint: Constraint) -> Self {
        match constraint {
            Constraint::MinSpeed(speed) => Self::Cheapest { min_speed: speed.ln() },
            Constraint::MaxCost(cost) => Self::Fastest { max_cost: cost.ln() },
        }
    }

    pub fn tightened(self, margin: f64) -> Self {
        match self {
            Self::Cheapest { min_speed } => Self::Cheapest { min_speed: min_speed + margin },
            Self::Fastest { max_cost } => Self::Fastest { max_cost: max_cost - margin },
        }
    }

    /// By how much the constraint is missed. It is negative where there is room to spare.
    pub fn miss(self, levels: Levels) -> f64 {
        match self {
            Self::Cheapest { min_speed } => min_speed - levels.speed,
            Self::Fastest { max_cost } => levels.cost - max_cost,
        }
    }

    /// The one of the two that the constraint is about.
    pub fn constrained(self, levels: Levels) -> f64 {
        match self {
            Self::Cheapest { .. } => levels.speed,
            Self::Fastest { .. } => levels.cost,
        }
    }

    /// The score to expect once a rule is moved onto the constraint, if a miss trades for the
    /// objective at `rate`. That rate holds only nearby, so a long move is charged extra.
    pub fn prospect(self, levels: Levels, rate: f64) -> f64 {
        let miss = self.miss(levels).max(-rate / 2.0);
        self.score(levels, 0.0) + (rate + miss) * miss
    }

    /// Lower is better. A miss counts `penalty` times.
    pub fn score(self, levels: Levels, penalty: f64) -> f64 {
        let objective = match self {
            Self::Cheapest { .. } => levels.cost,
            Self::Fastest { .. } => -levels.speed,
        };
        objective + penalty * self.miss(levels).max(0.0)
    }
}
