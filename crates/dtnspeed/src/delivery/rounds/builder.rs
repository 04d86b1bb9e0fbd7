//! Builds the rounds in order: moves the nodes, finds the links that are up, and lists them by node.

use std::ops::ControlFlow;

use super::grid::NeighbourGrid;
use super::movers::Movers;
use super::{EDGE, Link, NodeState, Role, Round};
use crate::Error;
use crate::delivery::setup::DeliverySetup;
use crate::model::key::RANGE;
use crate::model::{Rounds, SeededChance, Vector};
use crate::wording::exact;

/// The most links in one round, which then takes some 400 MB.
const MOST_LINKS: usize = 5_000_000;

pub(in crate::delivery) struct RoundBuilder<'a> {
    setup: &'a DeliverySetup<'a>,
    chance: SeededChance,
    radio: Rounds,
    next_round: u32,
    movers: Movers<'a>,
    grid: NeighbourGrid,
    /// By id: where the node was last, and the round after that one.
    last_seen: Vec<(Vector, u32)>,
    /// The destinations that nodes aim at.
    targets: Vec<Vector>,
    pairs: Vec<LinkedPair>,
    /// For each mover, its number of links, and then its index in the round.
    slots: Vec<u32>,
    /// Whether any node has had a link to a destination.
    pub has_met_destination: bool,
}

struct LinkedPair {
    movers: [u32; 2],
    is_new: bool,
    squared_length: f64,
}

impl<'a> RoundBuilder<'a> {
    pub fn new(setup: &'a DeliverySetup<'a>) -> Self {
        let mut last_seen = vec![(Vector::ZERO, u32::MAX); setup.endpoints.roles.len()];
        for &id in &setup.endpoints.destinations {
            last_seen[id].0 = setup.endpoints.first_position(setup.trace, id);
        }
        Self {
            setup,
            chance: SeededChance::new(setup.seed),
            radio: Rounds::of(&setup.radio, 1.0, 1.0).expect("delivery always has a beacon"),
            next_round: 0,
            movers: Movers::new(setup),
            grid: NeighbourGrid::default(),
            last_seen,
            targets: Vec::new(),
            pairs: Vec::new(),
            slots: Vec::new(),
            has_met_destination: false,
        }
    }

    /// Replaces `batch` by the next rounds, until their sizes and their present nodes add up to
    /// `size`. It is empty after the last round.
    pub fn fill(&mut self, batch: &mut Vec<Round>, size: usize) -> Result<(), Error> {
        let (mut count, mut filled) = (0, 0);
        while filled < size && self.next_round < self.setup.packets.end_round() {
            if count == batch.len() {
                batch.push(Round::default());
            }
            self.build(&mut batch[count])?;
            filled += batch[count].size() + self.movers.present.len() + 16;
            (count, self.next_round) = (count + 1, self.next_round + 1);
        }
        batch.truncate(count);
        Ok(())
    }

    /// Reuses the round's memory.
    fn build(&mut self, round: &mut Round) -> Result<(), Error> {
        let (setup, index) = (self.setup, self.next_round);
        (round.index, round.time) = (index, setup.rounds.time_of(index.into()));
        round.steps = self.radio.most_hops.unwrap_or(usize::MAX);
        round.first_live = setup.packets.first_live(index);
        round.new_packets.clear();
        round.new_packets.extend(setup.packets.new_in(index));

        self.movers.move_to(index.into());
        self.find_pairs()?;
        for (mover, &position) in self.movers.present.iter().zip(&self.movers.positions) {
            self.last_seen[mover.id as usize] = (position, index + 1);
        }
        self.choose_targets();
        self.list_nodes(round);
        self.list_links(round);
        self.order_links(round);
        self.has_met_destination |= !round.handovers.is_empty();
        Ok(())
    }

    fn find_pairs(&mut self) -> Result<(), Error> {
        let Self { setup, chance, radio, movers, last_seen, pairs, .. } = self;
        let (round, range) = (self.next_round, setup.range * (1.0 + EDGE));
        let is_up = |round: u32, ids, square: f64| {
            let chance = || chance.of_link(round.into(), ids);
            !radio.has_losses() || radio.is_up_over(square.sqrt().min(setup.range), chance)
        };
        pairs.clear();
        let search = self.grid.each_pair(&movers.positions, range, |pair, squared_length| {
            let [a, b] = pair.map(|mover| &movers.present[mover as usize]);
            let ids = [a.id, b.id];
            if (a.role == Role::Relay || a.role != b.role) && is_up(round, ids, squared_length) {
                let [(here, a_next), (there, b_next)] = ids.map(|id| last_seen[id as usize]);
                let before = (there - here).dot(there - here);
                let was_up = a_next == round
                    && b_next == round
                    && before <= range * range
                    && is_up(round - 1, ids, before);
                pairs.push(LinkedPair { movers: pair, is_new: !was_up, squared_length });
            }
            if pairs.len() > MOST_LINKS {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        });
        if search.is_break() {
            let problem = format!(
                "with a range of {}, a round has more links than the limit of {MOST_LINKS}",
                exact(setup.range)
            );
            return Err(RANGE.refuse(problem, format!("lower {RANGE}")));
        }
        Ok(())
    }

    /// The destinations that are present; if none is, where they all were last seen.
    fn choose_targets(&mut self) {
        let seen = self.setup.endpoints.destinations.iter().map(|&id| self.last_seen[id]);
        self.targets.clear();
        self.targets.extend(seen.clone().filter(|it| it.1 == self.next_round + 1).map(|it| it.0));
        if self.targets.is_empty() {
            self.targets.extend(seen.map(|it| it.0));
        }
    }

    /// Lists the movers that have links, each with room for them.
    fn list_nodes(&mut self, round: &mut Round) {
        self.slots.clear();
        self.slots.resize(self.movers.present.len(), 0);
        for mover in self.pairs.iter().flat_map(|pair| pair.movers) {
            self.slots[mover as usize] += 1;
        }
        round.nodes.clear();
        let (time, mut first_link) = (self.setup.rounds.epoch + round.time, 0);
        let movers = self.movers.present.iter().zip(&self.movers.positions).zip(&mut self.slots);
        for ((mover, &position), slot) in movers.filter(|(_, links)| **links > 0) {
            let offsets = self.targets.iter().map(|&target| target - position);
            let nearest =
                offsets.reduce(|a, b| if b.dot(b) < a.dot(a) { b } else { a }).unwrap_or_default();
            let distance = nearest.length();
            let line =
                if distance > 0.0 { nearest * (1.0 / distance) } else { Vector::new(1.0, 0.0) };
            let (id, role, velocity, links) =
                (mover.id, mover.role, mover.velocity, first_link..first_link);
            first_link += std::mem::replace(slot, round.nodes.len() as u32);
            round.nodes.push(NodeState {
                id,
                role,
                time,
                position,
                velocity,
                line,
                distance,
                links,
                handover: None,
            });
        }
    }

    fn list_links(&self, round: &mut Round) {
        let (cost, is_directional) = (&self.setup.cost, self.setup.cost.is_directional());
        round.links.resize(2 * self.pairs.len(), Link::default());
        for &LinkedPair { movers, is_new, squared_length } in &self.pairs {
            let ends = movers.map(|mover| self.slots[mover as usize]);
            let [a, b] = ends.map(|index| &round.nodes[index as usize]);
            let costs = match is_directional {
                true => [cost.at(a.offset_of(b)), cost.at(b.offset_of(a))],
                false => [cost.at(b.position - a.position); 2],
            };
            for (near, far) in [(0, 1), (1, 0)] {
                let links = &mut round.nodes[ends[near] as usize].links;
                round.links[links.end as usize] = Link {
                    to: ends[far],
                    is_new,
                    squared_length,
                    cost: costs[near],
                    cost_back: costs[far],
                };
                links.end += 1;
            }
        }
    }

    /// Sorts each node's links, and finds the handovers among them.
    fn order_links(&self, round: &mut Round) {
        let Round { nodes, links, handovers, .. } = round;
        let shorter =
            |nodes: &[NodeState], (a, a_link): (usize, &Link), (b, b_link): (usize, &Link)| {
                let tie_break = |index: usize| self.chance.tie_break(nodes[index].id);
                (a_link.squared_length.total_cmp(&b_link.squared_length))
                    .then_with(|| tie_break(a).cmp(&tie_break(b)))
            };
        let range_of = |node: &NodeState| node.links.start as usize..node.links.end as usize;
        for node in nodes.iter().filter(|node| node.links.len() > 1) {
            links[range_of(node)].sort_unstable_by(|a, b| shorter(nodes, (a.to(), a), (b.to(), b)));
        }
        handovers.clear();
        let destinations = nodes.iter().filter(|node| node.role == Role::Destination);
        handovers.extend(
            destinations.flat_map(|node| &links[range_of(node)]).map(|link| (link.to(), *link)),
        );
        handovers.retain_mut(|(index, handover)| {
            let is_destination = |&link: &usize| nodes[links[link].to()].role == Role::Destination;
            let shortest =
                range_of(&nodes[*index]).find(is_destination).expect("links go both ways");
            *handover = links[shortest];
            nodes[*index].handover.replace(shortest as u32).is_none()
        });
        handovers.sort_unstable_by(|a, b| shorter(nodes, (a.0, &a.1), (b.0, &b.1)));
    }
}
