//! The exact model, sampled: infinitely many nodes on the infinite plane, in continuous time.
//!
//! Only nodes that win the packet are ever drawn. [`draw`] proposes them as if nothing were known,
//! [`memory`] rejects those that the packet would have noticed before, [`packet`] puts the two
//! together, and [`run`] decides how long to go on. `docs/simulation.md` has the argument.

mod draw;
mod memory;
mod options;
mod packet;
mod rule;
mod run;
mod track;
mod world;

use std::ops::ControlFlow;

use serde::Serialize;

pub use options::SimulateOptions;

use crate::{Error, Metrics, Progress, Scenario};

/// The result of [`simulate`].
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Simulation {
    /// The estimates, each with one standard error and a 95% interval.
    #[serde(flatten)]
    pub metrics: Metrics,
    /// The seed that gives this result again.
    pub seed: u64,
    /// The packet time that was measured, over all packets and without the warm-up.
    pub packet_time: f64,
}

/// Samples the exact model until the precision or the packet time in `options` is reached.
///
/// The work is spread over rayon's current pool, whose size does not change the answer. The
/// `observer` is called some tens of times a second; if it breaks, the result so far is returned.
///
/// ```
/// use std::ops::ControlFlow;
/// use dtnspeed::{Scenario, SimulateOptions, simulate};
///
/// let options = SimulateOptions::default();
/// let result = simulate(&Scenario::default(), &options, |_| ControlFlow::Continue(()))?;
/// assert!((result.metrics.speed.value - 1.433).abs() < 0.02);
/// # Ok::<(), dtnspeed::Error>(())
/// ```
pub fn simulate(
    scenario: &Scenario,
    options: &SimulateOptions,
    mut observer: impl FnMut(&Progress) -> ControlFlow<()>,
) -> Result<Simulation, Error> {
    options.validate()?;
    Ok(run::run(scenario, options, &mut observer))
}
