//! Routing protocols of one's own, for [`deliver`](crate::deliver).
//!
//! A protocol that keeps one copy and follows a potential is a closure, given to [`SingleCopy`]. Any
//! other implements [`Protocol`], whose [`Router`] sees each [`Round`] and records [`Outcomes`].
//!
//! ```
//! use std::{ops::ControlFlow, sync::Arc};
//! use dtnspeed::protocol::SingleCopy;
//! use dtnspeed::{DeliverOptions, Endpoint, Settings, Trace, TraceOptions, deliver};
//!
//! let rows = "id,time,x,y\nvan,0,0,30\nvan,100,0,30\nbus,0,-200,0\nbus,100,800,0\n";
//! let trace = Trace::read(rows.as_bytes(), &TraceOptions::default())?;
//! let mut options = DeliverOptions::default();
//! (options.to, options.deadline) = (vec![Endpoint::Place([700.0, 0.0])], Some(100.0));
//! options.protocols = vec!["greedy".into()];
//! // Prefer the node that will be nearest to the destination in 30 seconds.
//! options.custom.push(Arc::new(SingleCopy::new("mine", |n| 30.0 * n.closing_speed() - n.distance())));
//!
//! let radio = Settings::default().with(["range=50", "beacon=1"])?;
//! let result = deliver(&trace, &radio, &options, |_| ControlFlow::Continue(()))?;
//! let mine = &result.protocols[1];
//! assert_eq!(mine.metrics.delivered.value, 1.0);
//! assert!(mine.difference.transmissions.value < 0.0);
//! # Ok::<(), dtnspeed::Error>(())
//! ```

pub use super::outcomes::Outcomes;
pub use super::protocols::{NAMES, SingleCopy};
pub use super::rounds::{Link, NewPacket, NodeState, Role, Round};
use crate::RoutingRule;

/// Why a protocol cannot go on. The caller of `deliver` gets it back in an [`Error::Protocol`](crate::Error::Protocol).
pub type ProtocolFailure = Box<dyn std::error::Error + Send + Sync>;

/// A way to route packets.
pub trait Protocol: Send + Sync {
    /// What tables call it.
    fn name(&self) -> &str;

    /// Its state at the start of a run.
    fn router<'a>(
        &'a self,
        workload: &Workload<'a>,
    ) -> Result<Box<dyn Router + 'a>, ProtocolFailure>;
}

/// One protocol's state during a run.
pub trait Router: Send {
    /// Sees the next rounds before they are played, for work that is cheaper in bulk.
    fn prepare(&mut self, _rounds: &[Round]) -> Result<(), ProtocolFailure> {
        Ok(())
    }

    /// Takes in the round's new packets, and moves the live ones over its links.
    fn play(&mut self, round: &Round, outcomes: &mut Outcomes);

    /// Records whatever it has put off, after the last round.
    fn finish(&mut self, _outcomes: &mut Outcomes) {}
}

/// What a run asks of every protocol.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Workload<'a> {
    /// Node ids are below this. The trace's nodes come first, in the order of
    /// [`Trace::names`](crate::Trace::names), and fixed places after them.
    pub nodes: usize,
    /// The ids of the destinations.
    pub destinations: &'a [usize],
    /// The most packets that are live at once.
    pub most_live: usize,
    /// The age at which a packet is late.
    pub deadline: f64,
    /// The time between rounds.
    pub beacon: f64,
    /// The longest link.
    pub range: f64,
    /// The user's rule.
    pub rule: &'a RoutingRule,
}
