//! PRoPHET (Lindgren, Doria and Schelén, 2003), with the constants of The ONE's router.
//!
//! Each node a keeps a *delivery predictability* P(a, c) for every other. When its link to b comes up,
//!
//! ```text
//! P(a, b) += (1 − P(a, b)) · 0.75
//! P(a, c) += (1 − P(a, c)) · P(a, b) · P(b, c) · 0.25    for every other c
//! ```
//!
//! and all of them age by a factor of 0.98 every 30 s. A node copies its packets to each linked node
//! with a higher P for a destination. Meetings in one round are taken in order of the nodes' ids.

use super::flooding::Flooding;
use crate::Error;
use crate::delivery::outcomes::Outcomes;
use crate::delivery::protocol::{Protocol, ProtocolFailure, Router, Workload};
use crate::delivery::rounds::{Role, Round};
use crate::message::{message, option};

const ON_MEETING: f64 = 0.75;
const TRANSITIVITY: f64 = 0.25;
const AGEING: f64 = 0.98;
const AGEING_SECONDS: f64 = 30.0;
/// The table then takes 200 MB.
const MOST_NODES: usize = 5000;
/// Predictabilities within this share of each other are equal, but for rounding.
const TIE: f64 = 1e-9;

pub(super) struct Prophet;

impl Protocol for Prophet {
    fn name(&self) -> &str {
        "prophet"
    }

    fn router<'a>(
        &'a self,
        workload: &Workload<'a>,
    ) -> Result<Box<dyn Router + 'a>, ProtocolFailure> {
        let Workload { nodes, destinations, .. } = *workload;
        if nodes > MOST_NODES {
            let reason = format!(
                "prophet keeps a number for every pair of nodes, so it has a limit of {MOST_NODES} nodes, and here are {nodes}"
            );
            return Err(Error::unsupported(
                reason,
                message!["leave it out of ", option("protocol")],
            )
            .into());
        }
        let table = PredictabilityTable {
            nodes,
            values: vec![0.0; nodes * nodes],
            aged_until: vec![0.0; nodes],
        };
        Ok(Box::new(ProphetRouter {
            table,
            destinations,
            flooding: Flooding::new(self.name(), workload)?,
        }))
    }
}

struct ProphetRouter<'a> {
    table: PredictabilityTable,
    destinations: &'a [usize],
    flooding: Flooding,
}

impl Router for ProphetRouter<'_> {
    fn play(&mut self, round: &Round, outcomes: &mut Outcomes) {
        self.learn_from_meetings(round);
        let nodes = round.nodes();
        let chances: Vec<f64> = nodes
            .iter()
            .map(|node| self.table.best(node.id(), self.destinations, round.time))
            .collect();
        let is_higher = |a: usize, b: usize| chances[a] > chances[b] * (1.0 + TIE);
        // A sensor gives up its packets to the best of its neighbours, and the nearest of equal ones.
        let best_neighbour = |sensor: usize| {
            let relays = round
                .links(sensor)
                .iter()
                .map(|link| link.to())
                .filter(|&it| nodes[it].role() == Role::Relay);
            relays.reduce(|best, other| if is_higher(other, best) { other } else { best })
        };
        self.flooding.play(round, outcomes, |from, to| match nodes[from].role() {
            Role::Sensor => best_neighbour(from) == Some(to),
            _ => is_higher(to, from),
        });
        nodes
            .iter()
            .filter(|node| node.role() == Role::Sensor)
            .for_each(|it| self.flooding.clear(it.id()));
    }
}

impl ProphetRouter<'_> {
    fn learn_from_meetings(&mut self, round: &Round) {
        let (nodes, mut meetings) = (round.nodes(), Vec::new());
        for (index, node) in
            nodes.iter().enumerate().filter(|(_, node)| node.role() != Role::Sensor)
        {
            let neighbours =
                round.links(index).iter().map(|link| (link.is_new(), &nodes[link.to()]));
            let met = neighbours
                .clone()
                .filter(|(is_new, other)| *is_new && other.role() != Role::Sensor);
            if met.clone().next().is_some() {
                // Its predictability changes, so copies may now go to it, or from it.
                self.flooding.serve_again(node.id());
                neighbours.for_each(|(_, other)| self.flooding.serve_again(other.id()));
            }
            meetings.extend(met.map(|(_, other)| [node.id(), other.id()]).filter(|[a, b]| a < b));
        }
        meetings.sort_unstable();
        for [a, b] in meetings {
            [a, b].into_iter().for_each(|id| self.table.age(id, round.time));
            self.table.meet(a, b);
            self.table.meet(b, a);
        }
    }
}

/// P, row by row. A row is aged only when it changes.
struct PredictabilityTable {
    nodes: usize,
    values: Vec<f64>,
    aged_until: Vec<f64>,
}

impl PredictabilityTable {
    fn ageing(&self, id: usize, time: f64) -> f64 {
        AGEING.powf((time - self.aged_until[id]) / AGEING_SECONDS)
    }

    fn age(&mut self, id: usize, time: f64) {
        let factor = self.ageing(id, time);
        self.values[id * self.nodes..][..self.nodes].iter_mut().for_each(|value| *value *= factor);
        self.aged_until[id] = time;
    }

    /// What `a` learns from meeting `b`. P(b, b) is always zero, so P(a, b) rises only once.
    fn meet(&mut self, a: usize, b: usize) {
        let rows = [a, b].map(|id| id * self.nodes..(id + 1) * self.nodes);
        let [own, other] = self.values.get_disjoint_mut(rows).expect("no node meets itself");
        own[b] += (1.0 - own[b]) * ON_MEETING;
        let through_b = own[b] * TRANSITIVITY;
        own.iter_mut()
            .zip(&*other)
            .for_each(|(own, other)| *own += (1.0 - *own) * through_b * other);
        own[a] = 0.0;
    }

    /// A node's highest predictability for a destination.
    fn best(&self, id: usize, destinations: &[usize], time: f64) -> f64 {
        let values =
            destinations.iter().map(|destination| self.values[id * self.nodes + destination]);
        values.fold(0.0, f64::max) * self.ageing(id, time)
    }
}
