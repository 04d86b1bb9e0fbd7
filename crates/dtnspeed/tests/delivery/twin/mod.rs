//! Delivery by the plainest means: all pairs in each round, and one packet at a time.
//!
//! It follows the definition, and shares no code with the engine. Only the hashes that settle
//! losses and ties are the same, since the two could not otherwise be compared packet by packet.

mod chance;
mod copies;
mod network;
mod oracle;
mod predictability;
mod single_copy;

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::ops::Range;

use self::network::{Network, Role};
use crate::case::{Case, Point};

pub struct Twin<'a> {
    case: &'a Case,
    network: Network,
    /// By round and by id: the highest predictability of any destination.
    predictabilities: Vec<Vec<f64>>,
    pub packets: Vec<Packet>,
    /// The complications that packets have met, to show what a case tests.
    pub events: RefCell<BTreeSet<&'static str>>,
}

#[derive(Debug)]
pub struct Packet {
    pub source: usize,
    /// In ticks since the start of the trace.
    pub start: i64,
    pub position: Point,
    /// Those in which it lives.
    pub rounds: Range<usize>,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Outcome {
    /// The round, if it is in time.
    pub arrival: Option<usize>,
    pub transmissions: u32,
    pub cost: f64,
}

impl Outcome {
    fn after_hop(self, cost: f64) -> Self {
        Self { transmissions: self.transmissions + 1, cost: self.cost + cost, ..self }
    }

    fn arriving(self, round: usize) -> Self {
        Self { arrival: Some(round), ..self }
    }
}

impl<'a> Twin<'a> {
    pub fn new(case: &'a Case) -> Self {
        let network = Network::new(case);
        let first_round_from = |tick: i64| (tick as usize).div_ceil(case.beacon as usize);
        let mut packets = Vec::new();
        for start in (0..=network.duration - case.deadline).step_by(case.every as usize) {
            for (source, node) in network.nodes.iter().enumerate() {
                if let Some((position, _)) = node.motion_at(start).filter(|_| node.is_source) {
                    let rounds = first_round_from(start)..first_round_from(start + case.deadline);
                    packets.push(Packet { source, start, position, rounds });
                }
            }
        }
        let predictabilities = predictability::by_round(&network, case.seconds(case.beacon));
        Self { case, network, predictabilities, packets, events: RefCell::default() }
    }

    pub fn send(&self, protocol: &str, packet: &Packet) -> Outcome {
        match protocol {
            "spray" => self.spray(packet),
            "epidemic" => self.epidemic(packet),
            "prophet" => self.prophet(packet),
            "oracle" => self.oracle(packet),
            _ => self.single_copy(protocol, packet),
        }
    }

    pub fn delay(&self, packet: &Packet, outcome: Outcome) -> f64 {
        let age = |round: usize| round as i64 * self.case.beacon - packet.start;
        self.case.seconds(outcome.arrival.map_or(self.case.deadline, age))
    }

    pub fn source_name(&self, packet: &Packet) -> &str {
        &self.network.nodes[packet.source].name
    }

    /// On the file's clock.
    pub fn start_time(&self, packet: &Packet) -> f64 {
        self.network.epoch + self.case.seconds(packet.start)
    }

    fn steps(&self) -> Range<usize> {
        0..self.case.hop_limit.unwrap_or(usize::MAX)
    }

    fn is_fixed_source(&self, id: usize) -> bool {
        self.network.nodes[id].role == Role::FixedSource
    }

    fn note(&self, event: &'static str, has_happened: bool) {
        if has_happened {
            self.events.borrow_mut().insert(event);
        }
    }
}
