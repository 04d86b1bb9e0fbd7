//! The twin of `simulate`: every node of a square torus, event by event, with no time step.
//!
//! A packet that lapped the torus would meet its own former carriers. So the part farthest from the packet,
//! the rim, gets fresh nodes before any node can cross it. The one departure from the infinite
//! plane is that a node is forgotten beyond 3/8 of the side. That makes a slow packet too fast,
//! so where the two disagree, try a larger side before blaming the simulator.

use rand::RngExt;

use crate::case::Case;
use crate::mobility::{Kind, Random, poisson, uniform, wait};
use crate::region::{dot, length, moved};
use crate::rule::Neighbour;
use crate::tally::{Effort, Journey, LONGEST_CASCADE, Metrics, Tally, measure};

/// The width of the rim on each side of the seam, as a share of the torus's side.
const RIM: f64 = 0.125;

pub fn sample(case: &Case, side: f64, effort: Effort) -> Metrics {
    assert!(case.region.reach <= RIM * side, "a hop could jump the rim of so small a torus");
    measure(case, effort, |random| Torus::new(case, side, random))
}

/// A node other than the carrier. Time and place count from where the current ride began.
struct Node {
    kind: Kind,
    /// Where it was at time zero, had it always moved as it does now, as seen from the carrier.
    start: [f64; 2],
    /// When it becomes eligible if nobody turns; infinite if not during this ride.
    entry: f64,
}

impl Node {
    fn seen_at(&self, time: f64, carrier: &Kind) -> Neighbour {
        let offset = moved(self.start, self.kind.velocity_from(carrier), time);
        Neighbour { offset, kind: self.kind }
    }

    /// Sets `entry` for a node that is not eligible now.
    fn forecast(&mut self, case: &Case, carrier: &Kind, now: f64, until: f64) {
        let seen = self.seen_at(now, carrier);
        let range = case.region.reach + 2.0 * case.speeds.fastest() * (until - now);
        let near = dot(seen.offset, seen.offset) <= range * range;
        let delay = if near { case.entry_time(carrier, &seen) } else { None };
        self.entry = now + delay.filter(|&delay| delay > 0.0).unwrap_or(f64::INFINITY);
    }
}

struct Torus<'a> {
    case: &'a Case,
    side: f64,
    carrier: Kind,
    nodes: Vec<Node>,
    /// How far any node can have moved, as seen from the packet, since the rim was renewed.
    odometer: f64,
    /// The time left until the next round; infinite with the ideal radio.
    until_round: f64,
    random: Random,
    tally: Tally,
}

impl Journey for Torus<'_> {
    fn follow(&mut self, mut time: f64) -> Tally {
        let closing_speed = 2.0 * self.case.speeds.fastest();
        while time > 0.0 {
            // Turns have no memory, so a ride may be cut short and the next turn drawn afresh.
            let turn = wait(self.carrier.turn_rate, &mut self.random);
            let pause = time.min((RIM * self.side - self.odometer) / closing_speed);
            let pause = pause.min(self.until_round);
            let (duration, receiver) = self.ride(turn.min(pause));
            time -= duration;
            self.until_round -= duration;
            self.odometer += closing_speed * duration;
            self.tally.ride(&self.carrier, duration);
            self.shift(duration, [0.0; 2]);
            if receiver.is_some() {
                self.cascade(receiver);
            } else if turn < pause {
                self.carrier = Kind::draw(self.case, &mut self.random);
                if self.case.radio.is_none() {
                    self.look();
                }
            } else if let Some(radio) = self.case.radio.as_ref().filter(|_| self.until_round <= 0.0)
            {
                self.until_round = radio.beacon;
                self.look();
            }
            self.renew_rim_if_due();
        }
        std::mem::take(&mut self.tally)
    }
}

impl<'a> Torus<'a> {
    fn new(case: &'a Case, side: f64, mut random: Random) -> Self {
        let carrier = Kind::met(case, &mut random);
        // At a random phase, any stretch of time holds its fair share of rounds.
        let until_round =
            case.radio.as_ref().map_or(f64::INFINITY, |it| uniform(0.0, it.beacon, &mut random));
        let (nodes, tally) = (Vec::new(), Tally::default());
        let mut torus =
            Self { case, side, carrier, nodes, odometer: 0.0, until_round, random, tally };
        torus.resample(|_| true);
        torus.look();
        torus
    }

    /// Replaces the nodes in a part of the torus with a fresh Poisson sample.
    fn resample(&mut self, in_part: impl Fn([f64; 2]) -> bool) {
        self.nodes.retain(|node| !in_part(node.start));
        for _ in 0..poisson(self.case.density * self.side * self.side, &mut self.random) {
            let start = [(); 2].map(|()| self.side * uniform(-0.5, 0.5, &mut self.random));
            if in_part(start) {
                let kind = Kind::met(self.case, &mut self.random);
                self.nodes.push(Node { kind, start, entry: f64::INFINITY });
            }
        }
    }

    /// A hop overshoots the due point by at most one rim's width, and a node has two to cross.
    fn renew_rim_if_due(&mut self) {
        if self.odometer >= RIM * self.side {
            let core = (0.5 - RIM) * self.side;
            self.resample(|[x, y]| x.abs() > core || y.abs() > core);
            self.odometer = 0.0;
        }
    }

    /// Moves the origin on by a ride of `time` and then a `hop`, and wraps the nodes around it.
    fn shift(&mut self, time: f64, hop: [f64; 2]) {
        for node in &mut self.nodes {
            node.start = moved(node.seen_at(time, &self.carrier).offset, hop, -1.0);
            for part in &mut node.start {
                if part.abs() > self.side / 2.0 {
                    *part -= self.side.copysign(*part);
                }
            }
        }
    }

    /// Turns the other nodes until one is eligible or the time is up. Returns when, and which.
    /// Between rounds, nobody notices an eligible node.
    fn ride(&mut self, until: f64) -> (f64, Option<usize>) {
        let (case, carrier) = (self.case, self.carrier);
        let is_watching = case.radio.is_none();
        if is_watching {
            for node in &mut self.nodes {
                node.forecast(case, &carrier, 0.0, until);
            }
        }
        let candidate_turns = case.turn_rate_bounds()[1] * self.nodes.len() as f64;
        let mut end = self.first_entry(until);
        let mut now = 0.0;
        loop {
            now += wait(candidate_turns, &mut self.random);
            if now >= end.0 {
                return end;
            }
            let index = self.random.random_range(0..self.nodes.len());
            let node = &mut self.nodes[index];
            if !node.kind.takes_turn(case, &mut self.random) {
                continue;
            }
            let offset = node.seen_at(now, &carrier).offset;
            node.kind = Kind::draw(case, &mut self.random);
            node.start = moved(offset, node.kind.velocity_from(&carrier), -now);
            if !is_watching {
                continue;
            }
            if case.is_eligible(&carrier, &Neighbour { offset, kind: node.kind }) {
                return (now, Some(index));
            }
            node.forecast(case, &carrier, now, until);
            if node.entry < end.0 || end.1 == Some(index) {
                end = self.first_entry(until);
            }
        }
    }

    fn first_entry(&self, until: f64) -> (f64, Option<usize>) {
        let entries = self.nodes.iter().enumerate().map(|(index, node)| (node.entry, Some(index)));
        entries.fold((until, None), |first, next| if next.0 < first.0 { next } else { first })
    }

    /// A sender never beats its receiver, but after overtaking they are level and rounding could
    /// say that it does.
    fn winner(&mut self, sender: Option<usize>) -> Option<usize> {
        let nodes = self.nodes.iter().map(|node| node.seen_at(0.0, &self.carrier)).enumerate();
        let others = nodes.filter(|(index, _)| Some(*index) != sender);
        let near = others.filter(|(_, node)| self.case.region.contains(node.offset));
        let radio = self.case.radio.as_ref();
        let linked =
            near.filter(|(_, node)| radio.is_none_or(|it| it.is_up(node.offset, &mut self.random)));
        self.case.winner(&self.carrier, linked).map(|(index, _)| index)
    }

    /// Makes all the hops of this instant.
    fn look(&mut self) {
        let winner = self.winner(None);
        self.cascade(winner);
    }

    fn cascade(&mut self, mut next: Option<usize>) {
        let limit = self.case.radio.as_ref().and_then(|radio| radio.hop_limit);
        for hops in 0..LONGEST_CASCADE {
            let Some(index) = next.filter(|_| Some(hops) != limit) else { return };
            let receiver = self.nodes[index].seen_at(0.0, &self.carrier);
            self.tally.hop(self.case, &self.carrier, &receiver);
            self.nodes[index] = Node { kind: self.carrier, start: [0.0; 2], entry: f64::INFINITY };
            self.carrier = receiver.kind;
            self.shift(0.0, receiver.offset);
            self.odometer += length(receiver.offset);
            // A renewal renumbers the nodes, so the sender goes first, where it stays.
            self.nodes.swap(0, index);
            self.renew_rim_if_due();
            next = self.winner(Some(0));
        }
        panic!("a cascade did not end");
    }
}
