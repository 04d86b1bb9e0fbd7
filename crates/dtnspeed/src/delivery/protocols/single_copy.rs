//! Forwarding of one copy by a potential U.
//!
//! In each step, a carrier that is linked to a destination hands the packet over. Otherwise the
//! packet goes to the linked node in the region with the largest positive gain,
//!
//! ```text
//! U' − U − price · C − toll
//! ```
//!
//! U rises with each hop, so no packet loops within a round. The choice does not depend on the
//! packet, so the hops are found once for all the packets that a node holds.

use super::holdings::Holdings;
use super::potentials::{PotentialFunction, Potentials};
use crate::RoutingRule;
use crate::delivery::outcomes::{Outcomes, SampledHop};
use crate::delivery::protocol::{Protocol, ProtocolFailure, Router, Workload};
use crate::delivery::rounds::{Link, NodeState, Role, Round};
use crate::model::HopTerms;

/// A protocol that keeps one copy of each packet, and hands it to nodes of a higher potential.
///
/// The function takes the place of the merit and the pull of the scenario's rule, whose region, price
/// and toll still apply. A node for which it gives NaN counts as the worst.
pub struct SingleCopy {
    name: String,
    potential: PotentialFunction,
    /// `None` leaves them to the scenario's rule.
    terms: Option<HopTerms>,
    /// Potentials further apart than this never tie, however large they are.
    pub(super) widest_tie: f64,
}

impl SingleCopy {
    /// With a potential that is asked for one node at a time, and only near packets.
    pub fn new(name: &str, potential: impl Fn(&NodeState) -> f64 + Send + Sync + 'static) -> Self {
        Self {
            name: name.to_owned(),
            potential: PotentialFunction::OfOne(Box::new(potential)),
            widest_tie: f64::INFINITY,
            terms: None,
        }
    }

    /// With a potential that is asked for many nodes and rounds at once, and gives a number for each.
    pub fn batched(
        name: &str,
        potential: impl Fn(&[&NodeState]) -> Result<Vec<f64>, ProtocolFailure> + Send + Sync + 'static,
    ) -> Self {
        Self {
            name: name.to_owned(),
            potential: PotentialFunction::OfMany(Box::new(potential)),
            widest_tie: f64::INFINITY,
            terms: None,
        }
    }

    /// The same, over every link and with no price or toll.
    #[must_use]
    pub fn over_whole_range(self) -> Self {
        Self { terms: Some(HopTerms::default()), ..self }
    }

    /// The same, with the region, price and toll of another rule.
    #[must_use]
    pub fn on_terms_of(self, rule: &RoutingRule) -> Self {
        Self { terms: Some(HopTerms::of(rule)), ..self }
    }
}

impl Protocol for SingleCopy {
    fn name(&self) -> &str {
        &self.name
    }

    fn router<'a>(
        &'a self,
        workload: &Workload<'a>,
    ) -> Result<Box<dyn Router + 'a>, ProtocolFailure> {
        let terms = self.terms.clone().unwrap_or_else(|| HopTerms::of(workload.rule));
        Ok(Box::new(SingleCopyRouter {
            potentials: Potentials::new(&self.potential),
            terms: terms.within(workload.range),
            range: workload.range,
            widest_tie: self.widest_tie,
            held: Holdings::new(workload.nodes),
            carriers: Vec::new(),
            way: Vec::new(),
            moved: Vec::new(),
        }))
    }
}

struct SingleCopyRouter<'a> {
    potentials: Potentials<'a>,
    terms: HopTerms,
    /// In a search, the rounds may hold longer links, for the sake of other candidates.
    range: f64,
    widest_tie: f64,
    held: Holdings,
    /// The indices of this round's carriers.
    carriers: Vec<usize>,
    /// The hops of one carrier's packets in this round, each with the index of its sender.
    way: Vec<(usize, Link)>,
    /// Packets that have made this round's hops, with the ids of their new carriers.
    moved: Vec<(usize, usize)>,
}

impl Router for SingleCopyRouter<'_> {
    fn prepare(&mut self, rounds: &[Round]) -> Result<(), ProtocolFailure> {
        self.potentials.prepare(rounds)
    }

    fn play(&mut self, round: &Round, outcomes: &mut Outcomes) {
        round.new_packets().iter().for_each(|new| self.held.add(new.source, new.packet, round));
        self.potentials.start(round);
        self.held.list_carriers(round, &mut self.carriers);
        for turn in 0..self.carriers.len() {
            let carrier = self.carriers[turn];
            self.find_way(round, carrier);
            self.send(round, round.nodes()[carrier].id(), outcomes);
        }
        self.moved.drain(..).for_each(|(packet, carrier)| self.held.add(carrier, packet, round));
        outcomes.has_undefined_potential = self.potentials.has_undefined;
    }
}

impl SingleCopyRouter<'_> {
    fn find_way(&mut self, round: &Round, mut carrier: usize) {
        self.way.clear();
        while self.way.len() < round.steps() && round.nodes()[carrier].role() != Role::Destination {
            let handover = round.handover(carrier).filter(|link| link.is_within(self.range));
            let Some(&link) = handover.or_else(|| self.best_link(round, carrier)) else {
                return;
            };
            self.way.push((carrier, link));
            carrier = link.to();
        }
    }

    /// Of links with equal gains, the shortest. A sensor takes its best link whatever the gain.
    fn best_link<'r>(&mut self, round: &'r Round, index: usize) -> Option<&'r Link> {
        let (nodes, carrier) = (round.nodes(), &round.nodes()[index]);
        let is_sensor = carrier.role() == Role::Sensor;
        let own = if is_sensor { f64::NEG_INFINITY } else { self.potentials.of(round, index) };
        let (mut best, mut to_beat) = (None, own);
        let range = self.range;
        let links = round.links(index).iter().take_while(|link| link.is_within(range));
        for link in links.filter(|link| nodes[link.to()].role() == Role::Relay) {
            let net = self.potentials.of(round, link.to()) - self.terms.charge(link.cost());
            // A lead within rounding is a tie.
            if net - (8.0 * f64::EPSILON * net.abs()).min(self.widest_tie) > to_beat
                && (is_sensor || self.terms.allows(|| carrier.offset_of(&nodes[link.to()])))
            {
                (best, to_beat) = (Some(link), net);
            }
        }
        best
    }

    /// Sends all that a carrier holds along the way that was found.
    fn send(&mut self, round: &Round, carrier: usize, outcomes: &mut Outcomes) {
        let Some((_, last)) = self.way.last() else { return };
        let (nodes, cost) = (round.nodes(), self.way.iter().map(|(_, link)| link.cost()).sum());
        let receiver = &nodes[last.to()];
        for packet in self.held.take(carrier, round) {
            outcomes.transmit(packet, self.way.len() as u32, cost);
            match receiver.role() {
                Role::Destination => outcomes.arrive(packet, round),
                _ => self.moved.push((packet, receiver.id())),
            }
            if outcomes.is_sampled(packet) {
                outcomes.hops.extend(self.way.iter().map(|&(from, link)| {
                    let (to, ends) =
                        (nodes[link.to()].id(), [from, link.to()].map(|it| nodes[it].position()));
                    SampledHop { packet, time: round.time, to, ends }
                }));
            }
        }
    }
}
