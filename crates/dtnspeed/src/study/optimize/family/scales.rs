//! The lengths and speeds that matter in a scenario, in its own units.

use std::f64::consts::TAU;

use super::Constraint;
use crate::Scenario;
use crate::model::{ConvexSet, Piece, Vector};

/// A front spans these multiples of the nodes' speed.
const FRONT_SPAN: [f64; 2] = [0.4, 4.0];
/// Within this many spacings, a node all but always finds a better one.
const MOST_SPACINGS: f64 = 4.0;
/// The directions in which the edge of the range is sampled.
const BEARINGS: u32 = 64;
/// Hop lengths are scanned downwards from the range, by this factor and this many times.
const SCAN: (f64, i32) = (0.8, 200);

pub(super) struct Scales<'a> {
    pub base: &'a Scenario,
    /// The radio's range.
    pub range: ConvexSet,
    /// The longest hop towards the destination that the range allows.
    pub farthest: Vector,
    /// The distance between neighbours, 1/√λ.
    pub spacing: f64,
    /// The nodes' mean speed, weighted by the distance they cover, so parked nodes do not count.
    pub speed: f64,
    pub turn_rate: f64,
    constraint: Option<Constraint>,
}

impl<'a> Scales<'a> {
    pub fn new(base: &'a Scenario, constraint: Option<Constraint>) -> Self {
        let (network, range) = (base.network(), base.range());
        let mean = |power: i32| {
            let part = |piece: &Piece| piece.weight * piece.at(0.5).powi(power);
            network.speeds.iter().map(part).sum::<f64>()
        };
        // Of hops that gain as much, the straightest.
        let progress = |hop: &Vector| hop.x - 1e-6 * hop.y.abs();
        let farthest = edge(&range).max_by(|a, b| progress(a).total_cmp(&progress(b)));
        Self {
            base,
            farthest: farthest.filter(|hop| hop.x > 0.0).unwrap_or_else(|| longest(&range)),
            range,
            spacing: network.units.length / network.density.sqrt(),
            speed: network.units.speed * mean(2) / mean(1),
            turn_rate: network.turn_rate / network.units.time(),
            constraint,
        }
    }

    pub fn cost(&self, hop: Vector) -> f64 {
        let network = self.base.network();
        network.cost(hop * (1.0 / network.units.length))
    }

    /// The hop of this length towards the destination.
    pub fn ahead(&self, length: f64) -> Vector {
        self.farthest * (length / self.farthest.length())
    }

    pub fn front_span(&self) -> [f64; 2] {
        FRONT_SPAN.map(|multiple| multiple * self.speed)
    }

    /// The speeds of the slowest and of the fastest packet that the search is after.
    pub fn wanted_speeds(&self) -> [f64; 2] {
        match self.constraint {
            Some(Constraint::MinSpeed(speed)) => [speed; 2],
            _ => self.front_span(),
        }
    }

    /// The shortest and the longest reach that are worth a try, were the range no limit.
    pub fn reaches(&self) -> [f64; 2] {
        // A region this wide meets one node between turns. With straight paths, that is enough.
        let sweep = self.spacing.powi(2) * self.turn_rate / self.speed;
        let haste = (self.wanted_speeds()[0] / self.speed).clamp(0.01, 1.0);
        let shortest = 0.1 * haste * self.spacing.min(sweep);
        let longest = MOST_SPACINGS * self.spacing;
        // Where each hop has a fixed cost, long hops are the cheap ones.
        let usual = longest.min(self.farthest.length());
        let longest = longest.max(self.longest_within(self.cost_per_length(usual)).unwrap_or(0.0));
        match self.constraint {
            Some(Constraint::MaxCost(cost)) => self
                .longest_within(cost)
                .map_or([shortest, longest], |it| [shortest.min(0.2 * it), longest.max(3.0 * it)]),
            _ => [shortest, longest],
        }
    }

    fn cost_per_length(&self, length: f64) -> f64 {
        self.cost(self.ahead(length)) / length
    }

    /// The longest hop that costs less than `limit` for each unit of its length.
    fn longest_within(&self, limit: f64) -> Option<f64> {
        let mut lengths = (0..SCAN.1).map(|step| self.farthest.length() * SCAN.0.powi(step));
        lengths.find(|&length| self.cost_per_length(length) < 0.99 * limit)
    }
}

/// Points all round the edge of a range.
pub(super) fn edge(range: &ConvexSet) -> impl Iterator<Item = Vector> {
    let (ellipse, corners) = match range {
        ConvexSet::Polygon(polygon) => (0, polygon.vertices()),
        ConvexSet::Ellipse { .. } => (BEARINGS, [].as_slice()),
    };
    let on_bearing = |step: u32| {
        let direction = Vector::polar(1.0, TAU * f64::from(step) / f64::from(BEARINGS));
        Some(direction * range.chord(Vector::ZERO, direction)?.1)
    };
    let ahead = Vector::new(1.0, 0.0);
    let straight = range.chord(Vector::ZERO, ahead).map(|(_, reach)| ahead * reach);
    (0..ellipse).filter_map(on_bearing).chain(corners.iter().copied()).chain(straight)
}

fn longest(range: &ConvexSet) -> Vector {
    edge(range).max_by(|a, b| a.length().total_cmp(&b.length())).expect("a region has an edge")
}
