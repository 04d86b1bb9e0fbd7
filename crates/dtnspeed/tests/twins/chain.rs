//! The twin of `solve`: samples the paper's Markov chain, stage by stage.

use crate::case::Case;
use crate::mobility::{Kind, Random, poisson, uniform, wait};
use crate::region::{length, moved};
use crate::rule::Neighbour;
use crate::tally::{Effort, Journey, LONGEST_CASCADE, Metrics, Tally, measure};

/// What the chain remembers when it redraws the network.
#[derive(Clone, Copy, PartialEq)]
pub enum Approximation {
    /// The carrier, and that no better node was in the region a moment ago.
    SecondOrder,
    /// The carrier alone.
    FirstOrder,
    /// Not even the kind of a node that has just received the packet.
    Basic,
}

pub fn sample(case: &Case, approximation: Approximation, effort: Effort) -> Metrics {
    assert!(case.price == 0.0 && case.toll == 0.0, "the chain does not cover priced rules");
    assert!(case.radio.is_none(), "the chain does not cover rounds");
    measure(case, effort, |mut random| {
        let carrier = Kind::met(case, &mut random);
        Chain { case, approximation, carrier, random, tally: Tally::default() }
    })
}

struct Chain<'a> {
    case: &'a Case,
    approximation: Approximation,
    carrier: Kind,
    random: Random,
    tally: Tally,
}

impl Journey for Chain<'_> {
    /// Candidate events come at constant rates. Those that make no node eligible change nothing.
    fn follow(&mut self, mut time: f64) -> Tally {
        let case = self.case;
        let other_turns = case.turn_rate_bounds()[1] * self.mean_crowd();
        let passes = case.density * 2.0 * case.region.reach * 2.0 * case.speeds.fastest();
        loop {
            let own_turns = self.carrier.turn_rate;
            let rate = own_turns + other_turns + passes;
            let ride = wait(rate, &mut self.random);
            self.tally.ride(&self.carrier, ride.min(time));
            time -= ride;
            if time <= 0.0 {
                return std::mem::take(&mut self.tally);
            }
            let receiver = match uniform(0.0, rate, &mut self.random) {
                event if event < own_turns => self.carrier_turns(),
                event if event < own_turns + other_turns => self.neighbour_turns(),
                _ => self.node_passes(),
            };
            self.cascade(receiver);
        }
    }
}

impl Chain<'_> {
    /// The mean number of nodes in the square that [`Self::draw_neighbour`] draws from.
    fn mean_crowd(&self) -> f64 {
        self.case.density * (2.0 * self.case.region.reach).powi(2)
    }

    fn draw_neighbour(&mut self) -> Neighbour {
        let reach = self.case.region.reach;
        let offset = [(); 2].map(|()| uniform(-reach, reach, &mut self.random));
        Neighbour { offset, kind: Kind::met(self.case, &mut self.random) }
    }

    /// The winner in a fresh network. The second order first removes the nodes that are ruled out.
    fn redraw(&mut self, ruled_out: impl Fn(&Neighbour) -> bool) -> Option<Neighbour> {
        let (case, carrier) = (self.case, self.carrier);
        let remembers = self.approximation == Approximation::SecondOrder;
        let nodes = (0..poisson(self.mean_crowd(), &mut self.random))
            .map(|_| self.draw_neighbour())
            .filter(|node| !(remembers && ruled_out(node)));
        case.winner(&carrier, nodes.enumerate()).map(|(_, node)| node)
    }

    /// Families A and B.
    fn carrier_turns(&mut self) -> Option<Neighbour> {
        let (case, before) = (self.case, self.carrier);
        self.carrier = Kind::draw(case, &mut self.random);
        self.redraw(|node| case.is_eligible(&before, node))
    }

    /// Family C. Thinning the nodes that are met by their rates leaves the law drawn at a turn.
    fn neighbour_turns(&mut self) -> Option<Neighbour> {
        let before = self.draw_neighbour();
        if !before.kind.takes_turn(self.case, &mut self.random) {
            return None;
        }
        let after = Neighbour { kind: Kind::draw(self.case, &mut self.random), ..before };
        let eligible = |node| self.case.is_eligible(&self.carrier, node);
        (!eligible(&before) && eligible(&after)).then_some(after)
    }

    /// Family D. Nodes of relative speed w pass within reach at the rate λ·2·reach·w, on evenly
    /// spread lines, and one whose line meets the eligible places is received where it enters them.
    fn node_passes(&mut self) -> Option<Neighbour> {
        let case = self.case;
        let kind = Kind::met(case, &mut self.random);
        let velocity = kind.velocity_from(&self.carrier);
        if uniform(0.0, 2.0 * case.speeds.fastest(), &mut self.random) >= length(velocity) {
            return None;
        }
        let miss = uniform(-case.region.reach, case.region.reach, &mut self.random);
        let offset = [-velocity[1], velocity[0]].map(|part| part * miss / length(velocity));
        let entry = case.entry_time(&self.carrier, &Neighbour { offset, kind })?;
        Some(Neighbour { offset: moved(offset, velocity, entry), kind })
    }

    fn cascade(&mut self, mut next: Option<Neighbour>) {
        let case = self.case;
        for _ in 0..LONGEST_CASCADE {
            let Some(mut receiver) = next else { return };
            if self.approximation == Approximation::Basic {
                receiver.kind = Kind::met(case, &mut self.random);
            }
            self.tally.hop(case, &self.carrier, &receiver);
            self.carrier = receiver.kind;
            next = self.redraw(|node| {
                let from_sender = [0, 1].map(|axis| receiver.offset[axis] + node.offset[axis]);
                case.region.contains(from_sender)
            });
        }
        panic!("a cascade did not end");
    }
}
