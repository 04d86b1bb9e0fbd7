//! The protocols in which one packet follows a potential.

use super::network::{Link, Snapshot};
use super::{Outcome, Packet, Twin};

impl Twin<'_> {
    pub(super) fn single_copy(&self, protocol: &str, packet: &Packet) -> Outcome {
        let (mut carrier, mut outcome) = (packet.source, Outcome::default());
        let mut has_been_absent = false;
        for round in packet.rounds.clone() {
            let nodes = &self.network.rounds[round];
            has_been_absent |= !nodes[carrier].is_present;
            for step in self.steps() {
                if let Some(handover) = nodes[carrier].destinations.first() {
                    self.note("delivery after an absence", has_been_absent);
                    self.note("choice of destinations", nodes[carrier].destinations.len() > 1);
                    self.note("moving destination", nodes[handover.to].speed > 0.0);
                    return outcome.after_hop(handover.cost).arriving(round);
                }
                let Some(hop) = self.best_hop(protocol, nodes, carrier) else { break };
                self.note("hop beside a link that is down", nodes[carrier].has_link_down);
                self.note("hop with no destination present", nodes[carrier].sees_no_destination);
                self.note("hop from a fixed source", self.is_fixed_source(carrier));
                self.note("hop to a parked node", nodes[hop.to].speed == 0.0);
                let is_handover_next = !nodes[hop.to].destinations.is_empty();
                self.note("hop limit", is_handover_next && step + 1 == self.steps().end);
                (carrier, outcome) = (hop.to, outcome.after_hop(hop.cost));
            }
        }
        outcome
    }

    fn best_hop(&self, protocol: &str, nodes: &[Snapshot], carrier: usize) -> Option<Link> {
        let (case, is_rule) = (self.case, protocol == "rule");
        let (price, toll) = if is_rule { (case.price, case.toll) } else { (0.0, 0.0) };
        let mut best: Option<(f64, Link)> = None;
        for &link in &nodes[carrier].relays {
            let [own, other] = [carrier, link.to].map(|id| self.potential(protocol, &nodes[id]));
            let worth = other - price * link.cost;
            if !self.is_fixed_source(carrier) {
                let is_gain = worth - toll > own;
                let is_in_region = !is_rule || (case.region.eval)(link.offset);
                self.note("gain outside the region", is_gain && !is_in_region);
                self.note("gain below the price", other - toll > own && !is_gain);
                self.note("gain below the toll", worth > own && !is_gain);
                if !is_gain || !is_in_region {
                    continue;
                }
            }
            if let Some((highest, rival)) = best {
                self.note("equal gains", worth == highest && link.length > rival.length);
                self.note("equal lengths", worth == highest && link.length == rival.length);
            }
            if best.is_none_or(|(highest, _)| worth > highest) {
                best = Some((worth, link));
            }
        }
        best.map(|(_, link)| link)
    }

    fn potential(&self, protocol: &str, node: &Snapshot) -> f64 {
        let (theta, v, d, range) = (node.theta, node.speed, node.distance, self.case.range);
        match protocol {
            "rule" => (self.case.merit.eval)(theta, v, d) - self.case.pull * d,
            "direct" => 0.0,
            "greedy" => -d,
            "move" if theta.cos() > 0.0 => -d * theta.sin().abs(),
            "move" => -d,
            "aerorp" if d <= range => f64::INFINITY,
            "aerorp" => (v * theta.cos()).max(0.0) / (d - range),
            "paper" => -theta.abs(),
            _ => panic!("the twin has no protocol {protocol}"),
        }
    }
}
