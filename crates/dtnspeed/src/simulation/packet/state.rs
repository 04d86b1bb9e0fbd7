//! The state of a simulated packet: its carrier, its clock, and what it knows of the network.

use crate::model::{Eligibility, Vector};
use crate::simulation::context::SimulationContext;
use crate::simulation::control_variates::ProposalControlVariates;
use crate::simulation::counters::PacketCounters;
use crate::simulation::draw::{Proposal, RandomStream};
use crate::simulation::memory::{FormerCarriers, PacketHistory};
use crate::simulation::trajectory::Trajectory;

/// A packet, with all that it has revealed of its own realisation of the network.
#[derive(Clone, Debug)]
pub struct SimulatedPacket {
    pub counters: PacketCounters,
    /// Accumulated since the run last took them.
    pub control_variates: ProposalControlVariates,
    pub(super) stream: RandomStream,
    pub(super) now: f64,
    pub(super) carrier: Trajectory,
    pub(super) last: Threshold,
    pub(super) history: PacketHistory,
    pub(super) former_carriers: FormerCarriers,
    pub(super) round: RoundClock,
    /// A buffer for the new nodes that a look finds behind down links, with their gains.
    pub(super) unlinked: Vec<(Proposal, f64)>,
}

/// What the last step showed: no new node in its carrier's region had a gain over this level.
#[derive(Clone, Copy, Debug)]
pub(super) struct Threshold {
    pub level: f64,
    /// The hop that has been made since, if any.
    pub hop: Option<Vector>,
}

/// Where a packet stands among the rounds.
#[derive(Clone, Copy, Debug)]
pub(super) struct RoundClock {
    /// The time of the round that is under way, or else of the next.
    pub next: f64,
    /// The hops made in the round that is under way.
    pub hops: usize,
    /// Whether some node may be eligible, so that the next round must be played.
    pub must_look: bool,
}

impl RoundClock {
    pub const START: Self = Self { next: 0.0, hops: 0, must_look: true };
}

impl SimulatedPacket {
    /// A packet on a random node, in a network of which nothing has been revealed.
    pub fn new(context: &SimulationContext, mut stream: RandomStream) -> Self {
        Self {
            counters: PacketCounters::ZERO,
            control_variates: ProposalControlVariates::default(),
            carrier: Trajectory::through(Vector::ZERO, 0.0, stream.met_kind(&context.kinds)),
            stream,
            now: 0.0,
            last: Threshold::NONE,
            history: PacketHistory::new(context.age_limit),
            former_carriers: FormerCarriers::default(),
            round: RoundClock::START,
            unlinked: Vec::new(),
        }
    }

    /// The same, but keeping the longest history from the start. It is for paths and trips, which
    /// have no warm-up in which to learn how much history they need.
    pub fn with_full_history(context: &SimulationContext, stream: RandomStream) -> Self {
        let mut packet = Self::new(context, stream);
        packet.history.keep(context.age_limit);
        packet
    }

    /// Restarts such a packet in an independent network. Its counters carry on.
    pub fn restart(&mut self, context: &SimulationContext) {
        self.carrier = Trajectory::through(Vector::ZERO, 0.0, self.stream.met_kind(&context.kinds));
        (self.now, self.last, self.round) = (0.0, Threshold::NONE, RoundClock::START);
        (self.history, self.former_carriers) =
            (PacketHistory::new(context.age_limit), FormerCarriers::default());
        self.history.keep(context.age_limit);
    }

    /// The carrier's velocity, relative to the nodes' mean.
    pub fn velocity(&self) -> Vector {
        self.carrier.velocity
    }

    /// Whether it has hopped in a round, and may hop again in the same.
    pub fn is_within_round(&self) -> bool {
        self.round.hops > 0
    }

    /// How many former carriers the packet remembers.
    pub fn remembered(&self) -> usize {
        self.former_carriers.len()
    }

    /// How many former carriers it has forgotten.
    pub fn forgotten(&self) -> u64 {
        self.former_carriers.forgotten
    }
}

impl Threshold {
    /// Before the first step, when nothing is ruled out.
    pub const NONE: Self = Self { level: f64::INFINITY, hop: Some(Vector::ZERO) };

    /// Whether a node would have been eligible in the last step. It is a shortcut: drawing the
    /// node's past would reject it too.
    #[inline(always)]
    pub fn rules_out(&self, node: &Proposal, rule: &Eligibility) -> bool {
        let offset = node.offset + self.hop.unwrap_or_default();
        rule.gain(node.kind.level - self.level, offset) > 0.0
            && (self.hop.is_none() || rule.region.contains(offset))
    }

    /// Whether that holds for every node at this offset that beats the receiver of the last hop.
    /// Without a price, all carriers rank nodes alike, so it does throughout the sender's region.
    #[inline(always)]
    pub fn rules_out_all_at(&self, offset: Vector, rule: &Eligibility) -> bool {
        self.hop.is_some_and(|hop| {
            self.level < f64::INFINITY && !rule.is_priced() && rule.region.contains(offset + hop)
        })
    }
}
