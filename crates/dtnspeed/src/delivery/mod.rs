//! Packets to a real destination on a trace, under several protocols at once.
//!
//! `setup` settles the radio, the endpoints and the packets. `rounds` streams the trace as snapshots
//! of links, which are found once and shared by all the `protocols`. `run` plays them in batches,
//! so memory follows the nodes and the packets, not the rounds. `estimates` turns what became of each
//! packet into means, and into differences that are paired block by block.

pub(crate) mod choices;
mod csv;
mod estimates;
mod experiment;
mod options;
mod outcomes;
mod packets;
pub mod protocol;
mod protocols;
mod result;
mod rounds;
mod routes;
mod run;
mod setup;
mod verdicts;

use std::ops::ControlFlow;

pub use self::estimates::DeliveryMetrics;
pub(crate) use self::experiment::Experiment;
pub use self::options::{DeliverOptions, Endpoint};
pub use self::outcomes::PacketOutcome;
pub use self::result::{Delivery, PacketStart, ProtocolResult};
pub use self::routes::Route;
use self::setup::DeliverySetup;
use crate::{Error, Progress, Settings, Trace};

/// Sends packets through a trace to a destination, by the user's rule and by the usual protocols.
///
/// The `settings` give the rule, the cost and the radio; `(&scenario).into()` or `(&rule).into()`
/// makes them from typed parts. What is missing from them or from the `options` is chosen to suit the
/// trace, and the result's notes say so. The work is spread over rayon's current pool, whose size
/// does not change the answer. If the `observer` breaks, the packets finished so far are returned.
///
/// ```
/// use std::ops::ControlFlow;
/// use dtnspeed::{DeliverOptions, Endpoint, Settings, Trace, TraceOptions, deliver};
///
/// // A van is parked, and a bus passes it on the way to a depot.
/// let rows = "id,time,x,y\nvan,0,0,30\nvan,100,0,30\nbus,0,-200,0\nbus,100,800,0\n";
/// let trace = Trace::read(rows.as_bytes(), &TraceOptions::default())?;
/// let radio = Settings::default().with(["range=50", "beacon=1"])?;
/// let mut options = DeliverOptions::default();
/// options.to = vec![Endpoint::Place([700.0, 0.0])];
/// options.deadline = Some(100.0);
/// options.protocols = vec!["rule".into(), "direct".into()];
///
/// let result = deliver(&trace, &radio, &options, |_| ControlFlow::Continue(()))?;
/// let [rule, direct] = [0, 1].map(|protocol| result.protocols[protocol].metrics);
/// assert_eq!((rule.delivered.value, rule.delay.value), (1.0, 85.0));
/// assert_eq!(direct.delivered.value, 0.5);
/// # Ok::<(), dtnspeed::Error>(())
/// ```
pub fn deliver(
    trace: &Trace,
    settings: &Settings,
    options: &DeliverOptions,
    mut observer: impl FnMut(&Progress) -> ControlFlow<()>,
) -> Result<Delivery, Error> {
    run::run(DeliverySetup::new(trace, settings, options)?, &mut observer)
}
