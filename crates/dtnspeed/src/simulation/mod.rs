//! The exact model, sampled: infinitely many nodes on the infinite plane, in continuous time.
//!
//! Only nodes that win the packet are ever drawn. [`draw`] proposes them as if nothing were known,
//! [`memory`] rejects those that the packet would have noticed before, [`packet`] puts the two
//! together, and [`run`] decides how long to go on. `docs/simulation.md` has the argument.

mod draw;
mod luck;
mod memory;
mod options;
mod pace;
mod packet;
mod path;
mod rule;
mod run;
mod step;
mod track;
mod trips;
mod world;

use std::ops::ControlFlow;

use serde::Serialize;

pub use options::SimulateOptions;
pub use path::{Stage, StageKind};
pub use step::Cause;
pub use trips::{Spread, Trips};

use crate::message::{message, option};
use crate::{Breakdown, Error, Metrics, Progress, Scenario, Spelling, Status, Warning, Worded};
use draw::Stream;
use pace::{Goal, Watch};
use world::World;

/// The result of [`simulate`].
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Simulation {
    /// The estimates, each with one standard error and a 95% interval.
    #[serde(flatten)]
    pub metrics: Metrics,
    /// Where the speed and the hops come from.
    pub breakdown: Breakdown,
    /// The seed that gives this result again.
    pub seed: u64,
    /// The packet time that was measured, over all packets and without the warm-up.
    pub packet_time: f64,
    /// What it takes to cover the distance, if one was given.
    #[serde(flatten)]
    pub trips: Option<Trips>,
    /// One packet's stages, if they were asked for.
    #[serde(skip)]
    pub path: Vec<Stage>,
}

impl Worded for Simulation {
    fn reword(&mut self, spelling: &dyn Spelling) {
        self.metrics.reword(spelling);
    }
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
    let mut streams = Stream::all(options.seed);
    let mut watch = Watch::start(options, &mut observer);
    let (mut simulation, world) = run::run(scenario, options, streams.by_ref(), &mut watch);
    let for_the_path = streams.next().expect("a seed has endless streams");
    if options.path {
        simulation.add_path(&world, for_the_path, options.distance);
    }
    if let Some(distance) = options.distance {
        simulation.add_trips(&world, streams, distance, options, &mut watch);
    }
    Ok(simulation)
}

impl Simulation {
    fn add_path(&mut self, world: &World, stream: Stream, distance: Option<f64>) {
        let network = self.metrics.scenario.network();
        self.path =
            path::path(network, world, stream, distance.map(|end| end / network.units.length));
        if self.path.len() == path::MOST_STAGES {
            let text = format!("the path stops short, at the limit of {} stages", self.path.len());
            self.metrics.warn([Warning::new("path-limit", text)]);
        }
    }

    fn add_trips(
        &mut self,
        world: &World,
        streams: impl Iterator<Item = Stream>,
        distance: f64,
        options: &SimulateOptions,
        watch: &mut Watch,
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
        let status;
        (*trips, status) =
            Trips::sample(network, world, streams, distance, Goal::of(options, network), watch);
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
