//! The least delay + weight × cost, by Bellman–Ford forwards in time from one packet's start.

use super::{Outcome, Packet, Twin};
use crate::run::is_close;

impl Twin<'_> {
    pub(super) fn oracle(&self, packet: &Packet) -> Outcome {
        let rank = |way: Outcome| {
            let score = self.delay(packet, way) + self.case.weight * way.cost;
            [score, way.cost, f64::from(way.transmissions)]
        };
        let is_better = |a: Outcome, b: Outcome| {
            let mut keys = rank(a).into_iter().zip(rank(b));
            keys.find(|&(a, b)| !is_close(a, b)).is_some_and(|(a, b)| a < b)
        };
        // To give up scores the deadline at no cost, so it wins a tie.
        let (mut best, mut earliest) = (Outcome::default(), None);
        // By id, the cheapest way to have the packet there by now.
        let mut cheapest = vec![None; self.network.nodes.len()];
        cheapest[packet.source] = Some(Outcome::default());
        for round in packet.rounds.clone() {
            if self.delay(packet, best.arriving(round)) > rank(best)[0] + 1e-6 {
                break;
            }
            for _ in self.steps() {
                let (before, mut has_changed) = (cheapest.clone(), false);
                for (node, way) in self.network.rounds[round].iter().zip(before) {
                    let Some(way) = way else { continue };
                    // Where the cost depends on direction, the nearest may not be the cheapest.
                    for handover in &node.destinations {
                        let arrival = way.after_hop(handover.cost).arriving(round);
                        best = if is_better(arrival, best) { arrival } else { best };
                        earliest = earliest.or(Some(round));
                    }
                    for link in &node.relays {
                        let longer = way.after_hop(link.cost);
                        if cheapest[link.to].is_none_or(|known| is_cheaper(longer, known)) {
                            (cheapest[link.to], has_changed) = (Some(longer), true);
                        }
                    }
                }
                if !has_changed {
                    break;
                }
            }
        }
        self.note("oracle waits", best.arrival > earliest);
        self.note("oracle gives up", best.arrival < earliest);
        best
    }
}

fn is_cheaper(a: Outcome, b: Outcome) -> bool {
    if is_close(a.cost, b.cost) { a.transmissions < b.transmissions } else { a.cost < b.cost }
}
