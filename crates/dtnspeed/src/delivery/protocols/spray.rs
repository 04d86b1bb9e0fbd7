//! Binary spray and wait (Spyropoulos, Psounis and Raghavendra, 2005).
//!
//! A packet starts with a number of tokens. In each step, each node that has several gives half,
//! rounded down, to the nearest linked node that has none; the earlier a node got its copy, the
//! earlier it chooses. A node with one token waits for a destination.

use super::holdings::Holdings;
use crate::delivery::outcomes::Outcomes;
use crate::delivery::protocol::{Protocol, ProtocolFailure, Router, Workload};
use crate::delivery::rounds::{Role, Round};

pub(super) struct SprayAndWait {
    pub copies: u32,
}

impl Protocol for SprayAndWait {
    fn name(&self) -> &str {
        "spray"
    }

    fn router<'a>(
        &'a self,
        workload: &Workload<'a>,
    ) -> Result<Box<dyn Router + 'a>, ProtocolFailure> {
        let (held, indices) = (Holdings::new(workload.nodes), vec![(u32::MAX, 0); workload.nodes]);
        Ok(Box::new(SprayRouter { copies: self.copies, held, indices, spreading: Vec::new() }))
    }
}

struct SprayRouter {
    copies: u32,
    held: Holdings,
    /// By id: the last round in which the node had links, and its index there.
    indices: Vec<(u32, u32)>,
    /// The packets that some node may still pass on.
    spreading: Vec<SprayedPacket>,
}

struct SprayedPacket {
    packet: usize,
    /// The id of each node with a copy, and its tokens.
    carriers: Vec<(u32, u32)>,
}

impl Router for SprayRouter {
    fn play(&mut self, round: &Round, outcomes: &mut Outcomes) {
        for new in round.new_packets() {
            self.held.add(new.source, new.packet, round);
            self.spreading.push(SprayedPacket {
                packet: new.packet,
                carriers: vec![(new.source as u32, self.copies)],
            });
        }
        for (index, node) in round.nodes().iter().enumerate() {
            self.indices[node.id()] = (round.index, index as u32);
        }
        let mut spreading = std::mem::take(&mut self.spreading);
        // A packet that stays as it is in one step stays so in the next, so the others are moved to
        // the front and only those are looked at again.
        let mut changing = spreading.len();
        for _ in 0..round.steps() {
            self.hand_over(round, outcomes);
            for index in 0..std::mem::take(&mut changing) {
                if self.spread(&mut spreading[index], round, outcomes) {
                    spreading.swap(index, changing);
                    changing += 1;
                }
            }
            if changing == 0 {
                break;
            }
        }
        spreading.retain(|it| {
            it.packet >= round.first_live()
                && !outcomes.has_arrived(it.packet)
                && it.carriers.len() < self.copies.max(2) as usize
        });
        self.spreading = spreading;
    }
}

impl SprayRouter {
    fn hand_over(&mut self, round: &Round, outcomes: &mut Outcomes) {
        for (index, link) in round.handovers() {
            for packet in self.held.take(round.nodes()[*index].id(), round) {
                if !outcomes.has_arrived(packet) {
                    outcomes.transmit(packet, 1, link.cost());
                    outcomes.arrive(packet, round);
                }
            }
        }
    }

    /// One step of one packet. Returns whether any node got a copy.
    fn spread(
        &mut self,
        sprayed: &mut SprayedPacket,
        round: &Round,
        outcomes: &mut Outcomes,
    ) -> bool {
        let SprayedPacket { packet, ref mut carriers } = *sprayed;
        if packet < round.first_live() || outcomes.has_arrived(packet) {
            return false;
        }
        let (nodes, mut has_spread) = (round.nodes(), false);
        for turn in 0..carriers.len() {
            let (id, tokens) = carriers[turn];
            let (last_round, index) = self.indices[id as usize];
            // A node with one token waits, unless it is a sensor, which is always the only carrier.
            if (tokens < 2 && carriers.len() > 1) || last_round != round.index {
                continue;
            }
            // A sensor gives up the packet, with all its tokens.
            let is_sensor = nodes[index as usize].role() == Role::Sensor;
            let given = if is_sensor { tokens } else { tokens / 2 };
            let lacks_copy = |to: usize| {
                nodes[to].role() == Role::Relay
                    && carriers.iter().all(|it| it.0 as usize != nodes[to].id())
            };
            let links = if given > 0 { round.links(index as usize) } else { &[] };
            let Some(link) = links.iter().find(|link| lacks_copy(link.to())) else { continue };
            let receiver = nodes[link.to()].id();
            if is_sensor {
                carriers.clear();
                self.held.take(id as usize, round).for_each(drop);
            } else {
                carriers[turn].1 -= given;
            }
            carriers.push((receiver as u32, given));
            self.held.add(receiver, packet, round);
            outcomes.transmit(packet, 1, link.cost());
            has_spread = true;
        }
        has_spread
    }
}
