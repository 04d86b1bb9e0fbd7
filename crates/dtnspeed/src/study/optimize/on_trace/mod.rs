//! The best rules on recorded motion.
//!
//! Every candidate meets the same packets and links, so its figures are a function of its
//! parameters alone, and an evolutionary [`search`] of the [`space`] can compare them directly. The
//! best of many is flattered by the accidents of that motion. So the search sees only some [`parts`]
//! of the trace's time, and the rules that it chose are reported from the rest.

mod by_delivery;
mod by_replay;
mod clock;
mod csv;
mod engine;
mod parts;
mod report;
mod result;
mod search;
mod space;

use std::ops::ControlFlow;

use self::by_delivery::DeliveryEngine;
use self::by_replay::ReplayEngine;
use self::clock::SearchClock;
use self::engine::TraceEngine;
pub use self::result::{ReplayMetrics, TraceMetrics, TraceOptimization, TraceRule};
use self::space::TraceSpace;
use super::{Constraint, Family, KeyRange, OptimizeOptions};
use crate::message::{message, option};
use crate::wording::exact;
use crate::{DeliverOptions, Error, Progress, Settings, Trace};

/// Which rules [`optimize_on_trace`] chooses among, and where their packets go.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct TraceSearch {
    /// Kinds of rule to tune, each in turn.
    pub families: Vec<Family>,
    /// Keys of the rule or the radio to choose. Beside families, only the radio's.
    pub ranges: Vec<KeyRange>,
    /// The packets, as for [`deliver`](crate::deliver), whose protocols are the baselines. Its seed is
    /// not used. With `None`, packets are [replayed](crate::replay) towards the scenario's
    /// [bearing](Settings::towards).
    pub delivery: Option<DeliverOptions>,
}

/// Finds the best trades of cost for delivery, or for speed, on a trace; or the best rule under a
/// constraint.
///
/// The work is spread over rayon's current pool, whose size does not change the answer. If the
/// `observer` breaks, the best so far is returned.
///
/// ```
/// use std::ops::ControlFlow;
/// use dtnspeed::{Constraint, DeliverOptions, Endpoint, KeyRange, OptimizeOptions, Settings};
/// use dtnspeed::{Trace, TraceOptions, TraceSearch, optimize_on_trace};
///
/// // A van is parked 80 m from a depot, so that is the least range that will do.
/// let rows = "id,time,x,y\nvan,0,0,0\nvan,1000,0,0\n";
/// let trace = Trace::read(rows.as_bytes(), &TraceOptions::default())?;
/// let mut packets = DeliverOptions::default();
/// (packets.to, packets.deadline) = (vec![Endpoint::Place([80.0, 0.0])], Some(50.0));
/// let (mut search, mut options) = (TraceSearch::default(), OptimizeOptions::default());
/// (search.ranges, search.delivery) = (vec![KeyRange::parse("range=10:200")?], Some(packets));
/// options.constraint = Some(Constraint::MinDelivered(0.9));
///
/// let radio = Settings::default().with(["beacon=5"])?;
/// let best = optimize_on_trace(&trace, &radio, &search, &options, |_| ControlFlow::Continue(()))?;
/// assert!((80.0..81.0).contains(&best.front[0].parameters["radio.range"]));
/// # Ok::<(), dtnspeed::Error>(())
/// ```
pub fn optimize_on_trace(
    trace: &Trace,
    settings: &Settings,
    search: &TraceSearch,
    options: &OptimizeOptions,
    mut observer: impl FnMut(&Progress) -> ControlFlow<()>,
) -> Result<TraceOptimization, Error> {
    search.validate(settings, options)?;
    let mut clock = SearchClock::start(options.max_seconds, &mut observer);
    let widest = space::widest_candidate(settings, search)?;
    let engine: Box<dyn TraceEngine> = match &search.delivery {
        Some(packets) => {
            let packets = DeliverOptions { seed: options.seed, ..packets.clone() };
            Box::new(DeliveryEngine::new(trace, &widest, &packets, &mut clock)?)
        }
        None => Box::new(ReplayEngine::new(trace, &widest, options.seed)?),
    };
    let spaces = TraceSpace::all(settings, search, engine.scales());
    let mut found = Vec::new();
    for (index, space) in spaces.iter().enumerate() {
        if clock.stop.is_none() || found.is_empty() {
            let progress = [index, index + 1].map(|done| done as f64 / spaces.len() as f64);
            found.push(search::best_rules(space, &*engine, options, &mut clock, progress)?);
        }
    }
    report::optimization(&spaces, found, &*engine, options, &mut clock)
}

impl TraceSearch {
    /// Checks the search, its options and the scenario's `settings`, as far as they can be judged
    /// without the trace, which may take long to read.
    pub fn validate(&self, settings: &Settings, options: &OptimizeOptions) -> Result<(), Error> {
        if let Some(precision) = options.precision {
            let allowed =
                message!["left out with ", option("trace"), ", whose length sets the errors"];
            return Err(Error::option("--precision", exact(precision), allowed));
        }
        match (options.constraint, &self.delivery) {
            (Some(Constraint::MinSpeed(speed)), Some(_)) => {
                let allowed = message![
                    "left out when packets have a destination; use ",
                    option("min_delivered")
                ];
                return Err(Error::option("--min-speed", exact(speed), allowed));
            }
            (_, Some(_)) => options.validate_limits()?,
            (_, None) => options.validate()?,
        }
        space::widest_candidate(settings, self).map(drop)
    }
}
