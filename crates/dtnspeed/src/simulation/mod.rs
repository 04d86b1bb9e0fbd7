//! The exact model, sampled: infinitely many nodes on the infinite plane, in continuous time.
//!
//! The nodes' trajectories are a Poisson process. All that the packet's history says of the nodes
//! that never carried it is that none was ever eligible, so they are still a Poisson process:
//!
//! ```text
//! intensity of a trajectory = its prior intensity × 1{it was never eligible}
//! ```
//!
//! Thinning samples that exactly, and draws only the nodes that may receive the packet. [`draw`]
//! proposes them from the prior, [`memory`] rejects those that would have been eligible earlier and
//! follows the former carriers, and [`packet`] combines the two. [`run`] estimates the long-run
//! metrics, and [`trips`] the delay over a finite distance. See also `docs/simulation.md`.

mod context;
mod control_variates;
mod counters;
mod cutoff;
mod draw;
mod memory;
mod options;
mod packet;
mod path;
mod reach;
mod result;
mod run;
mod step;
mod stopping;
mod trajectory;
mod trips;

use std::ops::ControlFlow;

pub use options::SimulateOptions;
pub use path::{Stage, StageKind};
pub use result::Simulation;
pub use step::Cause;
pub use trips::{Spread, Trips};

use crate::message::{message, option};
use crate::{Error, Progress, Scenario, Status, Warning};
use context::SimulationContext;
use draw::RandomStream;
use stopping::{RunGoal, RunMonitor};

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
    scenario.require_bearing_model()?;
    let mut streams = RandomStream::all(options.seed);
    let mut monitor = RunMonitor::start(options, &mut observer);
    let (mut simulation, context) = run::run(scenario, options, streams.by_ref(), &mut monitor);
    let for_the_path = streams.next().expect("a seed has endless streams");
    if options.path {
        simulation.add_path(&context, for_the_path, options.distance);
    }
    if let Some(distance) = options.distance {
        simulation.add_trips(&context, streams, distance, options, &mut monitor);
    }
    Ok(simulation)
}

impl Simulation {
    fn add_path(
        &mut self,
        context: &SimulationContext,
        stream: RandomStream,
        distance: Option<f64>,
    ) {
        let network = self.metrics.scenario.network();
        self.path = path::path(
            network,
            context,
            stream,
            distance.map(|end| end / network.rule.units.length),
        );
        if self.path.len() == path::MOST_STAGES {
            let text = format!("the path stops short, at the limit of {} stages", self.path.len());
            self.metrics.warn([Warning::new("path-limit", text)]);
        }
    }

    fn add_trips(
        &mut self,
        context: &SimulationContext,
        streams: impl Iterator<Item = RandomStream>,
        distance: f64,
        options: &SimulateOptions,
        monitor: &mut RunMonitor,
    ) {
        let (metrics, trips) = (&mut self.metrics, self.trips.insert(Trips::none(distance)));
        if matches!(metrics.status, Status::Cancelled | Status::BudgetSpent) {
            let text = message!["the run stopped before it came to ", option("distance")];
            return metrics.warn([Warning::new("trips-not-started", text)]);
        } else if metrics.speed.interval.is_some_and(|[low, _]| low <= 0.0) {
            let text = message!["without headway the packet may never cover ", option("distance")];
            return metrics.warn([Warning::new("trips-without-headway", text)]);
        }
        let network = metrics.scenario.network();
        let goal = RunGoal::of(options, network);
        let status;
        (*trips, status) = Trips::sample(network, context, streams, distance, goal, monitor);
        if status != Status::Converged {
            metrics.status = status;
            metrics.warn([trips_shortfall(status, trips.count)]);
        }
    }
}

/// Why the trips fell short of the goal, when they stopped with this `status` and `count`.
fn trips_shortfall(status: Status, count: usize) -> Warning {
    if status == Status::ReducedAccuracy && count == 0 {
        let text = message![
            "no trips were finished within the work limit; over so long a ",
            option("distance"),
            ", the delay is close to the distance over the speed",
        ];
        return Warning::new("no-trips", text);
    }
    let trips = message![format!("the {count} trips over "), option("distance")];
    Warning::new("few-trips", trips + " fall short of the goal")
}
