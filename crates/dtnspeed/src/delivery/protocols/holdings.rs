//! The packets that each node holds.

use crate::delivery::rounds::Round;

/// Late packets are dropped only when they are next looked at, so that a deadline takes no work.
pub(super) struct Holdings(Vec<NodeHolding>);

#[derive(Clone, Default)]
struct NodeHolding {
    packets: Vec<u32>,
    /// One more than the highest number among them.
    end: usize,
}

impl Holdings {
    pub fn new(nodes: usize) -> Self {
        Self(vec![NodeHolding::default(); nodes])
    }

    #[inline]
    pub fn add(&mut self, node: usize, packet: usize, round: &Round) {
        let held = &mut self.0[node];
        if held.packets.len() == held.packets.capacity() {
            held.packets.retain(|&packet| packet as usize >= round.first_live());
            held.packets.reserve(held.packets.len());
        }
        held.packets.push(packet as u32);
        held.end = held.end.max(packet + 1);
    }

    #[inline]
    pub fn has_live(&self, node: usize, round: &Round) -> bool {
        self.0[node].end > round.first_live()
    }

    /// Takes away all that a node holds, and gives the live ones.
    #[inline]
    pub fn take(&mut self, node: usize, round: &Round) -> impl Iterator<Item = usize> {
        let held = &mut self.0[node];
        held.end = 0;
        held.packets.drain(..).map(|packet| packet as usize).filter(|&it| it >= round.first_live())
    }
}
