//! The best rules within given ranges of scenario keys, found on the simulator.
//!
//! A rough survey of the whole [`space`] gives places to start. From there a [`descent`] fits local
//! [`model`]s to noisy runs, and follows them. [`single`] uses that for the best rule under a
//! constraint, and [`front`] for many. The space is the user's [`ranges`], or a [`family`].
//! `docs/optimize.md` has the method in full.

mod descent;
mod family;
mod front;
mod goal;
mod lab;
mod model;
mod options;
mod quadratic;
mod range;
mod ranges;
mod report;
mod rivals;
mod runner;
mod single;
mod space;

use std::ops::ControlFlow;

pub use family::Family;
pub use options::{Constraint, OptimizeOptions};
pub use range::KeyRange;
pub use report::{Optimization, Rule};
pub use rivals::optimize_families;

use crate::{Error, Progress, Scenario};
use lab::{HASTY, Lab};
use ranges::Ranges;
use runner::Runner;
use space::Space;
pub(super) use space::evenly_spread;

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
    options.validate()?;
    Ok(search(&Ranges::new(scenario, ranges)?, options, observer))
}

fn search(
    space: &dyn Space,
    options: &OptimizeOptions,
    mut observer: impl FnMut(&Progress) -> ControlFlow<()> + Send,
) -> Optimization {
    let mut lab = Lab::new(space, Runner::start(options, &mut observer), options.seed);
    lab.survey();
    let verdicts = match options.constraint {
        _ if !lab.has_headway() => lab.confirm(&[lab.least_slow()], HASTY),
        Some(constraint) => single::best_rule(&mut lab, constraint, options),
        None => front::rules(&mut lab, options),
    };
    report::optimization(space, verdicts, options, lab.stop())
}
