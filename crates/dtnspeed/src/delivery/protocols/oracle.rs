//! The best that any protocol could do if it knew the future: the least delay + weight · cost.
//!
//! Let V(n) be the least arrival time + weight · cost from node n. Going backwards through the rounds,
//! a node may wait, which leaves V as it is, or hop:
//!
//! ```text
//! V(n) = min(V(n), weight · C(n, m) + V(m))    for each link from n to m
//! ```
//!
//! At a destination V is the time of the round. Each step of a round is one pass of this Bellman–Ford
//! relaxation, so a limit on hops holds. One sweep serves all sources and start times. No packet needs
//! more than a deadline of future, so only a few deadlines of rounds are kept at a time.

use std::collections::VecDeque;

use super::frontier::Frontier;
use crate::delivery::outcomes::{Outcomes, PacketRecord};
use crate::delivery::protocol::{Protocol, ProtocolFailure, Router, Workload};
use crate::delivery::rounds::{NewPacket, Role, Round};

/// A sweep waits for this many deadlines of rounds. The last of them must be swept again.
const DEADLINES_PER_SWEEP: f64 = 5.0;
/// Once the rounds hold this many links, some 300 MB, it waits only for the second number of deadlines.
const MANY_LINKS: (usize, f64) = (15_000_000, 1.25);

pub(super) struct Oracle {
    pub weight: f64,
}

impl Protocol for Oracle {
    fn name(&self) -> &str {
        "oracle"
    }

    fn router<'a>(
        &'a self,
        workload: &Workload<'a>,
    ) -> Result<Box<dyn Router + 'a>, ProtocolFailure> {
        let Workload { nodes, deadline, beacon, .. } = *workload;
        Ok(Box::new(OracleRouter {
            weight: self.weight,
            nodes,
            deadline,
            beacon,
            rounds: VecDeque::new(),
            links: 0,
            unsettled: VecDeque::new(),
        }))
    }
}

struct OracleRouter {
    weight: f64,
    nodes: usize,
    deadline: f64,
    beacon: f64,
    /// From the first round of the first unsettled packet.
    rounds: VecDeque<KeptRound>,
    /// In those rounds.
    links: usize,
    /// Each with its first round.
    unsettled: VecDeque<(u32, NewPacket)>,
}

/// What the oracle needs of a round, in little memory.
struct KeptRound {
    index: u32,
    steps: usize,
    /// Each node's id and role, and where its links end.
    nodes: Vec<(u32, Role, u32)>,
    /// For each link, the index of the node at its other end, and its cost.
    ends: Vec<u32>,
    costs: Vec<f64>,
}

/// The best way on from a node. Equal values are ordered by cost, and then by hops.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
struct BestWay {
    value: f64,
    cost: f64,
    hops: u32,
    arrival: u32,
}

impl BestWay {
    const NONE: Self = Self { value: f64::INFINITY, cost: 0.0, hops: 0, arrival: u32::MAX };
}

impl Router for OracleRouter {
    fn play(&mut self, round: &Round, outcomes: &mut Outcomes) {
        self.unsettled.extend(round.new_packets().iter().map(|&new| (round.index, new)));
        if self.unsettled.is_empty() {
            return;
        }
        let kept = KeptRound::of(round);
        self.links += kept.ends.len();
        self.rounds.push_back(kept);
        let deadlines = if self.links > MANY_LINKS.0 { MANY_LINKS.1 } else { DEADLINES_PER_SWEEP };
        if self.rounds.len() as f64 > deadlines * (self.deadline / self.beacon).ceil() {
            self.finish(outcomes);
        }
    }

    /// Settles each packet whose whole life is among the rounds that are kept.
    fn finish(&mut self, outcomes: &mut Outcomes) {
        let Some(last) = self.rounds.back().map(|round| round.index) else { return };
        let settled = self.unsettled.partition_point(|(_, packet)| packet.end_round <= last + 1);
        let mut packets = self.unsettled.range(..settled).rev().peekable();
        let (mut best, mut frontier) = (vec![BestWay::NONE; self.nodes], Frontier::default());
        for round in self.rounds.iter().rev().take_while(|_| settled > 0) {
            self.relax(round, &mut best, &mut frontier);
            while let Some((_, new)) = packets.next_if(|(first, _)| *first == round.index) {
                let BestWay { value, cost, hops, arrival } = best[new.source];
                // A way that is no better than the deadline is not worth its cost.
                if arrival < new.end_round && value - new.time < self.deadline {
                    outcomes.packets[new.packet] =
                        PacketRecord { cost, transmissions: hops, arrival };
                }
            }
        }
        self.unsettled.drain(..settled);
        let first_needed = self.unsettled.front().map_or(u32::MAX, |&(first, _)| first);
        self.rounds.retain(|round| round.index >= first_needed);
        self.links = self.rounds.iter().map(|round| round.ends.len()).sum();
    }
}

impl OracleRouter {
    /// Turns the best ways from the next round on, by id, into those from this round on.
    fn relax(&self, round: &KeptRound, best: &mut [BestWay], frontier: &mut Frontier) {
        frontier.reset(round.nodes.len());
        for (index, &(id, role, _)) in round.nodes.iter().enumerate() {
            if role == Role::Destination {
                let value = f64::from(round.index) * self.beacon;
                best[id as usize] = BestWay { value, cost: 0.0, hops: 0, arrival: round.index };
            } else {
                frontier.add(index);
            }
        }
        let mut improved = Vec::new();
        for _ in 0..round.steps {
            improved.extend(
                frontier
                    .drain()
                    .filter_map(|index| Some((index, self.better_way(round, index, best)?))),
            );
            if improved.is_empty() {
                break;
            }
            for (index, way) in improved.drain(..) {
                best[round.nodes[index].0 as usize] = way;
                round.links(index).for_each(|(neighbour, _)| frontier.add(neighbour));
            }
        }
    }

    #[inline]
    fn better_way(&self, round: &KeptRound, index: usize, best: &[BestWay]) -> Option<BestWay> {
        let (mut to_beat, mut better) = (best[round.nodes[index].0 as usize], None);
        for (neighbour, hop_cost) in round.links(index) {
            let (id, role, _) = round.nodes[neighbour];
            let BestWay { value, cost, hops, arrival } = best[id as usize];
            let way = BestWay {
                value: value + self.weight * hop_cost,
                cost: cost + hop_cost,
                hops: hops + 1,
                arrival,
            };
            if way < to_beat && role != Role::Sensor {
                (to_beat, better) = (way, Some(way));
            }
        }
        better
    }
}

impl KeptRound {
    fn of(round: &Round) -> Self {
        let links = round.size() - round.nodes().len();
        let (mut ends, mut costs) = (Vec::with_capacity(links), Vec::with_capacity(links));
        let nodes = round.nodes().iter().enumerate().map(|(index, node)| {
            for link in round.links(index) {
                ends.push(link.to() as u32);
                costs.push(link.cost());
            }
            (node.id() as u32, node.role(), ends.len() as u32)
        });
        Self { index: round.index, steps: round.steps(), nodes: nodes.collect(), ends, costs }
    }

    #[inline]
    fn links(&self, index: usize) -> impl Iterator<Item = (usize, f64)> {
        let start = index.checked_sub(1).map_or(0, |before| self.nodes[before].2);
        let links = start as usize..self.nodes[index].2 as usize;
        self.ends[links.clone()]
            .iter()
            .zip(&self.costs[links])
            .map(|(&end, &cost)| (end as usize, cost))
    }
}
