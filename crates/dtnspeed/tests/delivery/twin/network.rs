//! Every node and every link of every round.

use std::f64::consts::PI;

use dtnspeed::{Endpoint, TraceNode};

use super::chance;
use crate::case::{Case, Point};

pub struct Network {
    /// By id: the trace's nodes, then source places, then destination places.
    pub nodes: Vec<Node>,
    /// By round and by id. An absent node has no links.
    pub rounds: Vec<Vec<Snapshot>>,
    /// The time of the first fix, in seconds.
    pub epoch: f64,
    /// In ticks.
    pub duration: i64,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Relay,
    FixedSource,
    Destination,
}

pub struct Node {
    pub name: String,
    pub role: Role,
    pub is_source: bool,
    /// Each is fixes, at ticks since the epoch.
    tracks: Vec<Vec<(i64, Point)>>,
}

/// One node in one round.
#[derive(Clone, Default)]
pub struct Snapshot {
    pub is_present: bool,
    pub has_link_down: bool,
    pub sees_no_destination: bool,
    pub theta: f64,
    pub speed: f64,
    pub distance: f64,
    /// Its links to relays, nearest first.
    pub relays: Vec<Link>,
    /// Its links to destinations, nearest first.
    pub destinations: Vec<Link>,
}

#[derive(Clone, Copy)]
pub struct Link {
    pub from: usize,
    pub to: usize,
    pub length: f64,
    /// In the sender's axes.
    pub offset: Point,
    pub cost: f64,
}

impl Node {
    /// Its position, and its velocity per tick, if it is present.
    pub fn motion_at(&self, tick: i64) -> Option<(Point, Point)> {
        let mut segments = self.tracks.iter().flat_map(|track| track.windows(2));
        let segment = segments.find(|it| it[0].0 <= tick && tick < it[1].0)?;
        let ((start, from), (end, to)) = (segment[0], segment[1]);
        let velocity = minus(to, from).map(|it| it / (end - start) as f64);
        Some(([0, 1].map(|axis| from[axis] + velocity[axis] * (tick - start) as f64), velocity))
    }
}

impl Network {
    pub fn new(case: &Case) -> Self {
        let fixes = || case.trace.each_node().flat_map(|node| node.tracks().flatten());
        let epoch = fixes().map(|fix| fix.time()).fold(f64::INFINITY, f64::min);
        let ticks = |time: f64| ((time - epoch) * case.ticks_per_second as f64).round() as i64;
        let duration = fixes().map(|fix| ticks(fix.time())).max().unwrap();

        let of_trace = |node: TraceNode| {
            let endpoint = Endpoint::Node(node.name().to_owned());
            let role = if case.to.contains(&endpoint) { Role::Destination } else { Role::Relay };
            let is_asked = case.from.is_empty() || case.from.contains(&endpoint);
            let tracks = (node.tracks())
                .map(|fixes| fixes.iter().map(|fix| (ticks(fix.time()), fix.position())).collect())
                .collect();
            Node {
                name: node.name().into(),
                role,
                is_source: is_asked && role == Role::Relay,
                tracks,
            }
        };
        let mut nodes: Vec<_> = case.trace.each_node().map(of_trace).collect();
        for (endpoints, role) in [(&case.from, Role::FixedSource), (&case.to, Role::Destination)] {
            for endpoint in endpoints {
                let &Endpoint::Place(place) = endpoint else { continue };
                let name = format!("place-{}", nodes.len() + 1 - case.trace.names().len());
                let tracks = vec![vec![(0, place), (duration + 1, place)]];
                nodes.push(Node { name, role, is_source: role == Role::FixedSource, tracks });
            }
        }

        let mut network = Self { nodes, rounds: Vec::new(), epoch, duration };
        let mut last_seen: Vec<_> = network.nodes.iter().map(|node| node.tracks[0][0].1).collect();
        for round in 0..=duration / case.beacon {
            let snapshots = network.snapshots(case, round as usize, &mut last_seen);
            network.rounds.push(snapshots);
        }
        network
    }

    pub fn ids(&self, role: Role) -> impl Iterator<Item = usize> {
        (0..self.nodes.len()).filter(move |&id| self.nodes[id].role == role)
    }

    fn snapshots(&self, case: &Case, round: usize, last_seen: &mut [Point]) -> Vec<Snapshot> {
        let motions: Vec<_> =
            self.nodes.iter().map(|node| node.motion_at(round as i64 * case.beacon)).collect();
        for (place, motion) in last_seen.iter_mut().zip(&motions) {
            *place = motion.map_or(*place, |(position, _)| position);
        }
        let sees_no_destination = self.ids(Role::Destination).all(|id| motions[id].is_none());
        let targets: Vec<_> = (self.ids(Role::Destination))
            .filter(|&id| sees_no_destination || motions[id].is_some())
            .map(|id| last_seen[id])
            .collect();

        let snapshot = |from: usize| {
            let Some((position, velocity)) = motions[from] else { return Snapshot::default() };
            let lines = targets.iter().map(|&target| minus(target, position));
            let line = lines.min_by(|a, b| length(*a).total_cmp(&length(*b))).unwrap();
            let [ahead, left] = in_axes(velocity, line);
            let speed = length(velocity) * case.ticks_per_second as f64;
            let mut snapshot = Snapshot {
                is_present: true,
                sees_no_destination,
                theta: if speed == 0.0 { PI } else { left.atan2(ahead) },
                speed,
                distance: length(line),
                ..Snapshot::default()
            };
            for (to, other) in motions.iter().enumerate().filter(|&(to, _)| to != from) {
                let Some((other, _)) = *other else { continue };
                let (length, offset) = (length(minus(other, position)), minus(other, position));
                if length > case.range {
                    continue;
                }
                let draw = chance::of_link(case.seed, round, from.min(to), from.max(to));
                if draw < (case.loss.eval)(length) {
                    snapshot.has_link_down = true;
                    continue;
                }
                let offset = in_axes(offset, line);
                let link = Link { from, to, length, offset, cost: (case.cost.eval)(offset) };
                match (self.nodes[from].role, self.nodes[to].role) {
                    (_, Role::FixedSource) | (Role::Destination, Role::Destination) => (),
                    (_, Role::Relay) => snapshot.relays.push(link),
                    (_, Role::Destination) => snapshot.destinations.push(link),
                }
            }
            for links in [&mut snapshot.relays, &mut snapshot.destinations] {
                links.sort_by_key(|link| nearness(case.seed, link.length, link.to));
            }
            snapshot
        };
        (0..self.nodes.len()).map(snapshot).collect()
    }
}

/// A key that puts the nearest node first. Floats that are not negative sort as their bits do.
pub fn nearness(seed: u64, length: f64, id: usize) -> (u64, u64) {
    (length.to_bits(), chance::tie_break(seed, id))
}

fn minus(a: Point, b: Point) -> Point {
    [a[0] - b[0], a[1] - b[1]]
}

fn length([x, y]: Point) -> f64 {
    x.hypot(y)
}

/// A vector in axes whose x is along `line`.
fn in_axes([x, y]: Point, line: Point) -> Point {
    let (sin, cos) = line[1].atan2(line[0]).sin_cos();
    [x * cos + y * sin, y * cos - x * sin]
}
