//! The protocols that make copies.

use super::network::{Link, nearness};
use super::{Outcome, Packet, Twin};

/// Predictabilities that differ by this share tie.
const TIE: f64 = 1e-9;

/// The copies of one packet.
struct Copies {
    /// In the order in which they got theirs.
    carriers: Vec<usize>,
    /// By id. Outside `spray`, only whether there are any matters.
    tokens: Vec<u32>,
    outcome: Outcome,
}

impl Copies {
    fn send(&mut self, link: &Link, tokens: u32) {
        self.carriers.push(link.to);
        self.tokens[link.to] = tokens;
        self.outcome = self.outcome.after_hop(link.cost);
    }

    /// The source gives the packet away, and keeps nothing.
    fn leave_source(&mut self, link: Option<&Link>) {
        if let Some(link) = link {
            self.carriers.clear();
            self.send(link, self.tokens[link.from]);
        }
    }
}

impl Twin<'_> {
    pub(super) fn epidemic(&self, packet: &Packet) -> Outcome {
        self.spread(packet, |round, copies| self.copy_over(round, copies, |_| true))
    }

    pub(super) fn prophet(&self, packet: &Packet) -> Outcome {
        self.spread(packet, |round, copies| {
            let predictability = &self.predictabilities[round];
            let beats = |a: usize, b: usize| predictability[a] > predictability[b] * (1.0 + TIE);
            if self.is_fixed_source(copies.carriers[0]) {
                let links = self.network.rounds[round][packet.source].relays.iter();
                copies.leave_source(links.reduce(|a, b| if beats(b.to, a.to) { b } else { a }));
            } else {
                self.copy_over(round, copies, |link| beats(link.to, link.from));
            }
        })
    }

    pub(super) fn spray(&self, packet: &Packet) -> Outcome {
        self.spread(packet, |round, copies| {
            for carrier in copies.carriers.clone() {
                let mut links = self.network.rounds[round][carrier].relays.iter();
                let nearest = links.find(|link| copies.tokens[link.to] == 0);
                let half = copies.tokens[carrier] / 2;
                if self.is_fixed_source(carrier) {
                    copies.leave_source(nearest);
                } else if let Some(link) = nearest.filter(|_| half > 0) {
                    self.note("odd number of tokens", copies.tokens[carrier] % 2 == 1);
                    copies.tokens[carrier] -= half;
                    copies.send(link, half);
                }
            }
        })
    }

    /// In each step, a carrier hands the packet over if any can. Otherwise `step` makes copies.
    fn spread(&self, packet: &Packet, step: impl Fn(usize, &mut Copies)) -> Outcome {
        let mut tokens = vec![0; self.network.nodes.len()];
        tokens[packet.source] = self.case.copies;
        let mut copies =
            Copies { carriers: vec![packet.source], tokens, outcome: Outcome::default() };
        for round in packet.rounds.clone() {
            let nodes = &self.network.rounds[round];
            for _ in self.steps() {
                let handovers =
                    copies.carriers.iter().flat_map(|&id| nodes[id].destinations.first());
                self.note("choice of handovers", handovers.clone().count() > 1);
                if let Some(handover) = self.with_nearest_sender(handovers) {
                    return copies.outcome.after_hop(handover.cost).arriving(round);
                }
                let before = copies.outcome.transmissions;
                step(round, &mut copies);
                if copies.outcome.transmissions == before {
                    break;
                }
            }
        }
        copies.outcome
    }

    /// Each relay without a copy gets one from the nearest carrier whose link to it `is_used`.
    fn copy_over(&self, round: usize, copies: &mut Copies, is_used: impl Fn(&Link) -> bool) {
        let links = copies.carriers.iter().flat_map(|&id| &self.network.rounds[round][id].relays);
        let offers: Vec<_> = links.filter(|it| copies.tokens[it.to] == 0 && is_used(it)).collect();
        for offer in &offers {
            if copies.tokens[offer.to] == 0 {
                let rivals = offers.iter().copied().filter(|rival| rival.to == offer.to);
                copies.send(self.with_nearest_sender(rivals).unwrap(), 1);
            }
        }
    }

    fn with_nearest_sender<'a>(&self, links: impl Iterator<Item = &'a Link>) -> Option<&'a Link> {
        links.min_by_key(|link| nearness(self.case.seed, link.length, link.from))
    }
}
