//! A trace as the radio meets it: in each round, the nodes that have links, and those links.

mod builder;
mod grid;
mod movers;
mod node_state;

use std::ops::Range;

pub(super) use self::builder::RoundBuilder;
pub use self::node_state::{NodeState, Role};

/// The range is widened by this share, so that a node exactly at its edge is in it despite rounding.
const EDGE: f64 = 1e-12;

/// The snapshot on which all the hops of one round are made.
///
/// It lists only the nodes that have a link, so a node's *index* in a round is not its id.
#[derive(Clone, Debug, Default)]
pub struct Round {
    pub(super) index: u32,
    /// Since the start of the trace.
    pub(super) time: f64,
    steps: usize,
    first_live: usize,
    new_packets: Vec<NewPacket>,
    nodes: Vec<NodeState>,
    links: Vec<Link>,
    handovers: Vec<(usize, Link)>,
}

/// A link that is up, as one of its ends sees it.
#[derive(Clone, Copy, Debug, Default)]
pub struct Link {
    to: u32,
    is_new: bool,
    squared_length: f64,
    cost: f64,
    cost_back: f64,
}

/// A packet in its first round.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct NewPacket {
    /// Packets are numbered from zero, in order of their start.
    pub packet: usize,
    /// The id of the node that has it.
    pub source: usize,
    /// When it started, since the start of the trace.
    pub(super) time: f64,
    /// The first round in which it is late.
    pub(super) end_round: u32,
}

impl Round {
    /// The most hops that a packet can make in it, the handover to a destination included.
    pub fn steps(&self) -> usize {
        self.steps
    }

    /// The packets that have started since the round before. Their sources may have no link.
    pub fn new_packets(&self) -> &[NewPacket] {
        &self.new_packets
    }

    /// Packets with a lower number are past their deadline, and must not be sent.
    pub fn first_live(&self) -> usize {
        self.first_live
    }

    /// The nodes that have a link.
    pub fn nodes(&self) -> &[NodeState] {
        &self.nodes
    }

    /// The links of the node with this index, shortest first. The seed orders equal ones.
    #[inline]
    pub fn links(&self, index: usize) -> &[Link] {
        let Range { start, end } = self.nodes[index].links;
        &self.links[start as usize..end as usize]
    }

    /// That node's shortest link to a destination.
    #[inline]
    pub fn handover(&self, index: usize) -> Option<&Link> {
        self.nodes[index].handover.map(|link| &self.links[link as usize])
    }

    /// The index of each node that has a [`handover`](Self::handover), with it, shortest first.
    pub fn handovers(&self) -> &[(usize, Link)] {
        &self.handovers
    }

    /// The memory that a copy of it takes.
    pub(super) fn bytes(&self) -> usize {
        let packets_and_handovers = size_of_val(&*self.new_packets) + size_of_val(&*self.handovers);
        size_of::<Self>()
            + size_of_val(&*self.nodes)
            + size_of_val(&*self.links)
            + packets_and_handovers
    }

    /// A measure of the work that it takes to play.
    pub(super) fn size(&self) -> usize {
        self.nodes.len() + self.links.len()
    }
}

impl Link {
    /// The index in the round of the node at its other end.
    #[inline]
    pub fn to(&self) -> usize {
        self.to as usize
    }

    /// Whether the two nodes had no link in the round before.
    #[inline]
    pub fn is_new(&self) -> bool {
        self.is_new
    }

    /// The distance between them.
    pub fn length(&self) -> f64 {
        self.squared_length.sqrt()
    }

    /// Whether a radio of this range has it too.
    #[inline]
    pub(super) fn is_within(&self, range: f64) -> bool {
        let range = range * (1.0 + EDGE);
        self.squared_length <= range * range
    }

    /// The cost of a hop to the other end.
    #[inline]
    pub fn cost(&self) -> f64 {
        self.cost
    }

    /// The cost of a hop from the other end, which differs if the cost depends on direction.
    #[inline]
    pub fn cost_back(&self) -> f64 {
        self.cost_back
    }
}
