//! The best rules in a set of scenarios, found from noisy evaluations.
//!
//! There are two objectives, a high packet speed V_p and a low cost C_p. The ε-constraint method
//! turns them into problems with one:
//!
//! ```text
//! minimise C_p(x) subject to V_p(x) ≥ v,      or      maximise V_p(x) subject to C_p(x) ≤ c,
//! ```
//!
//! where x is a point of the unit cube, which a [`space`] maps to a scenario. A [`search`] samples
//! the whole cube for starting points, and then solves one such problem ([`constrained`]) or a
//! series of them ([`front`]) by a trust-region method ([`local_search`]). `docs/optimize.md` has
//! the method in full.

mod constrained;
mod csv;
mod evolution;
mod families;
mod family;
mod front;
mod key_range;
mod kronecker;
mod local_search;
mod log;
mod objective;
mod on_trace;
mod options;
mod quadratic;
mod report;
mod result;
mod scheduler;
mod search;
mod space;
mod surrogate;
#[cfg(test)]
mod tests;
mod trust_region;

use std::ops::ControlFlow;

pub use families::{optimize_families, optimize_families_from_settings};
pub use family::Family;
pub use key_range::KeyRange;
pub use on_trace::{
    ReplayMetrics, TraceMetrics, TraceOptimization, TraceRule, TraceSearch, optimize_on_trace,
};
pub use options::{Constraint, OptimizeOptions};
pub use result::{Optimization, Rule};

use super::engines::SimulationEvaluator;
use crate::{Error, Progress, Scenario, Settings};
use space::RangeSpace;

/// Finds the Pareto front of speed and cost over `ranges`, or the best rule under a constraint.
///
/// Each rule is reported from a fresh simulation. The work is spread over rayon's current pool,
/// whose size does not change the answer. If the `observer` breaks, the best so far is returned.
///
/// ```
/// use std::ops::ControlFlow;
/// use dtnspeed::{Constraint, KeyRange, OptimizeOptions, Scenario, optimize};
///
/// let mut options = OptimizeOptions::default();
/// options.constraint = Some(Constraint::MinSpeed(1.433));
/// options.precision = Some(0.01);
/// let ranges = [KeyRange::parse("semi_major=0.5:2")?];
/// let best = optimize(&Scenario::default(), &ranges, &options, |_| ControlFlow::Continue(()))?;
/// assert!((best.front[0].parameters["region.semi_major"] - 1.0).abs() < 0.03);
/// # Ok::<(), dtnspeed::Error>(())
/// ```
pub fn optimize(
    scenario: &Scenario,
    ranges: &[KeyRange],
    options: &OptimizeOptions,
    observer: impl FnMut(&Progress) -> ControlFlow<()> + Send,
) -> Result<Optimization, Error> {
    optimize_from_settings(&scenario.into(), ranges, options, observer)
}

/// [`optimize`], from settings that need be valid only once the keys in `ranges` have values.
pub fn optimize_from_settings(
    settings: &Settings,
    ranges: &[KeyRange],
    options: &OptimizeOptions,
    observer: impl FnMut(&Progress) -> ControlFlow<()> + Send,
) -> Result<Optimization, Error> {
    options.validate()?;
    let space = RangeSpace::new(settings, ranges)?;
    search::search(&space, &SimulationEvaluator::default(), options, observer)
}
