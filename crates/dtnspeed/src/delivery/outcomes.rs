//! What becomes of each packet under one protocol.

use super::rounds::Round;

/// The routes of up to this many packets are kept, for the map.
const MOST_ROUTES: usize = 32;

/// The record that a [`Router`](super::protocol::Router) keeps of its packets.
#[derive(Clone, Debug, PartialEq)]
pub struct Outcomes {
    pub(super) packets: Vec<PacketRecord>,
    /// The hops of the sampled packets, in order of time. Only single-copy protocols note them.
    pub(super) hops: Vec<SampledHop>,
    /// Whether the protocol's potential had no value for some node.
    pub(super) has_undefined_potential: bool,
    /// One less than the stride between sampled packets, which is a power of two.
    sample_mask: usize,
}

/// What became of one packet under one protocol.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct PacketOutcome {
    /// Whether it arrived in time.
    pub delivered: bool,
    /// Its age on arrival, or else the deadline.
    pub delay: f64,
    /// Its hops and those of its copies, the handover to the destination included.
    pub transmissions: u32,
    /// What they cost.
    pub total_cost: f64,
}

/// A packet's entry in that record. It is small, since a run may keep tens of millions.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct PacketRecord {
    pub cost: f64,
    pub transmissions: u32,
    /// The round of its arrival, or `u32::MAX`.
    pub arrival: u32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct SampledHop {
    pub packet: usize,
    /// Since the start of the trace.
    pub time: f64,
    /// The id of the node that took the packet.
    pub to: usize,
    pub ends: [[f64; 2]; 2],
}

impl Outcomes {
    pub(super) fn new(packets: usize) -> Self {
        Self {
            packets: vec![PacketRecord { cost: 0.0, transmissions: 0, arrival: u32::MAX }; packets],
            hops: Vec::new(),
            has_undefined_potential: false,
            sample_mask: packets.div_ceil(MOST_ROUTES).next_power_of_two() - 1,
        }
    }

    /// Adds transmissions of a packet, or of its copies, and what they cost together.
    #[inline]
    pub fn transmit(&mut self, packet: usize, transmissions: u32, cost: f64) {
        let record = &mut self.packets[packet];
        record.transmissions = record.transmissions.saturating_add(transmissions);
        record.cost += cost;
    }

    /// Notes that a packet has reached a destination. Only its first arrival counts, and only in time.
    #[inline]
    pub fn arrive(&mut self, packet: usize, round: &Round) {
        let record = &mut self.packets[packet];
        record.arrival = record.arrival.min(round.index);
    }

    /// Whether a packet, or a copy of it, has reached a destination.
    #[inline]
    pub fn has_arrived(&self, packet: usize) -> bool {
        self.packets[packet].arrival != u32::MAX
    }

    #[inline]
    pub(super) fn is_sampled(&self, packet: usize) -> bool {
        packet & self.sample_mask == self.sample_mask / 2
    }
}
