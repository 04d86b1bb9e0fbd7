//! The packets that each node holds.

use crate::delivery::rounds::Round;

/// Late packets are dropped only when they are next looked at, so that a deadline takes no work.
pub(super) struct Holdings {
    /// By id.
    packets: Vec<Vec<u32>>,
    /// For each node, one more than the highest number among its packets.
    ends: Vec<u32>,
}

impl Holdings {
    pub fn new(nodes: usize) -> Self {
        Self { packets: vec![Vec::new(); nodes], ends: vec![0; nodes] }
    }

    #[inline]
    pub fn add(&mut self, node: usize, packet: usize, round: &Round) {
        let held = &mut self.packets[node];
        if held.len() == held.capacity() {
            held.retain(|&packet| packet as usize >= round.first_live());
            held.reserve(held.len());
        }
        held.push(packet as u32);
        self.ends[node] = self.ends[node].max(packet as u32 + 1);
    }

    /// Replaces `indices` by those of the round's nodes that hold a live packet.
    pub fn list_carriers(&self, round: &Round, indices: &mut Vec<usize>) {
        // Whether a node holds one cannot be predicted, so this is written without a branch.
        indices.resize(round.nodes().len(), 0);
        let mut count = 0;
        for (index, node) in round.nodes().iter().enumerate() {
            indices[count] = index;
            count += usize::from(self.ends[node.id()] as usize > round.first_live());
        }
        indices.truncate(count);
    }

    /// Takes away all that a node holds, and gives the live ones.
    #[inline]
    pub fn take(&mut self, node: usize, round: &Round) -> impl Iterator<Item = usize> {
        self.ends[node] = 0;
        self.packets[node]
            .drain(..)
            .map(|packet| packet as usize)
            .filter(|&it| it >= round.first_live())
    }
}
