//! Discretises the distribution of headings and speeds into small cells.
//!
//! All the nodes of a cell move with its central velocity. That is a midpoint rule, so the error is
//! of second order: about 1e-5 with one speed, and below 1e-4 with a range of them. Cells are
//! refined where the merit is highest, since those nodes carry the packet most.

use std::f64::consts::TAU;

use crate::model::{Network, Piece, Vector};

/// The number of cells of heading: with a single speed, and the fewest with several speeds.
const HEADING_CELLS: f64 = 512.0;
const FEWEST_HEADING_CELLS: f64 = 192.0;
/// Cells across a range of speeds.
const SPEED_CELLS: usize = 48;
/// A dense network uses only its very best kinds, so a cell is halved until the ranks that it
/// spans are at most this share of its own rank.
const RANK_RESOLUTION: f64 = 1.0 / 32.0;
/// Limits on that halving, for merits that jump or oscillate.
const MOST_HALVINGS: usize = 24;
const MOST_CELLS: usize = 100_000;

/// A rectangle of headings and speeds, with the probability that a node which is met is in it.
#[derive(Clone, Copy, Debug)]
pub(super) struct KindCell {
    heading: [f64; 2],
    speed: [f64; 2],
    pub weight: f64,
    /// Both at the centre.
    pub merit: f64,
    pub turn_rate: f64,
    /// How much the merit changes across the headings, and across the speeds.
    changes: [f64; 2],
}

impl KindCell {
    fn new(network: &Network, heading: [f64; 2], speed: [f64; 2], weight: f64) -> Self {
        let merit = |across_headings, across_speeds| {
            network.rule.merit(between(heading, across_headings), between(speed, across_speeds))
        };
        // Quarter points keep clear of the ends of a piece, where a merit may be infinite.
        let change = |[from, to]: [f64; 2], along: &dyn Fn(f64) -> f64| {
            let change = if from == to { 0.0 } else { 2.0 * (along(0.75) - along(0.25)).abs() };
            if change.is_finite() { change } else { 0.0 }
        };
        let changes = [change(heading, &|at| merit(at, 0.5)), change(speed, &|at| merit(0.5, at))];
        // `max` turns a NaN, which validation can miss at a single point, into the worst merit.
        let merit = merit(0.5, 0.5).max(f64::NEG_INFINITY);
        let turn_rate = network.turn_rate_at(between(heading, 0.5), between(speed, 0.5));
        Self { heading, speed, weight, merit, turn_rate, changes }
    }

    /// Its heading and its speed.
    pub fn centre(&self) -> (f64, f64) {
        (between(self.heading, 0.5), between(self.speed, 0.5))
    }

    pub fn velocity(&self) -> Vector {
        let (heading, speed) = self.centre();
        Vector::polar(speed, heading)
    }

    pub fn with_weight(self, weight: f64) -> Self {
        Self { weight, ..self }
    }

    /// The width of a uniform distribution with the variance of the merit within the cell.
    pub fn merit_width(&self) -> f64 {
        self.changes[0].hypot(self.changes[1])
    }

    /// The two halves, cut across the direction in which the merit changes most.
    fn halves(&self, network: &Network) -> [Self; 2] {
        let mut halves = self.halves_as_drawn(network);
        weigh_by_duration(&mut halves, self.weight, network);
        halves
    }

    fn halves_as_drawn(&self, network: &Network) -> [Self; 2] {
        let halves = |whole: [f64; 2]| {
            let middle = between(whole, 0.5);
            [[whole[0], middle], [middle, whole[1]]]
        };
        if self.changes[1] > self.changes[0] {
            return halves(self.speed)
                .map(|v| Self::new(network, self.heading, v, self.weight / 2.0));
        }
        let shape = |heading| network.headings.shape(between(heading, 0.5));
        let total: f64 = halves(self.heading).map(shape).iter().sum();
        halves(self.heading)
            .map(|half| Self::new(network, half, self.speed, self.weight * shape(half) / total))
    }
}

/// The cells of the network's kinds, best first. Their weights sum to one.
pub(super) fn cells(network: &Network) -> Vec<KindCell> {
    let best_first = |cells: &mut Vec<KindCell>| cells.sort_by(|a, b| b.merit.total_cmp(&a.merit));
    let mut cells = even_cells(network);
    weigh_by_duration(&mut cells, 1.0, network);
    best_first(&mut cells);
    for _ in 0..MOST_HALVINGS {
        let coarse = too_coarse(&cells, network.neighbours());
        let extra = coarse.iter().filter(|&&coarse| coarse).count();
        if extra == 0 || cells.len() + extra > MOST_CELLS {
            break;
        }
        for index in (0..coarse.len()).filter(|&index| coarse[index]) {
            let [first, second] = cells[index].halves(network);
            cells[index] = first;
            cells.push(second);
        }
        best_first(&mut cells);
    }
    cells
}

/// From the law w at a turn to the law π ∝ w / r of a node that is met, with this `total` weight.
fn weigh_by_duration(cells: &mut [KindCell], total: f64, network: &Network) {
    if network.turn_rates.is_some() {
        let time: f64 = cells.iter().map(|cell| cell.weight / cell.turn_rate).sum();
        cells.iter_mut().for_each(|cell| cell.weight *= total / (cell.turn_rate * time));
    }
}

/// The cells before refinement: equal parts of each piece of the two distributions.
fn even_cells(network: &Network) -> Vec<KindCell> {
    let speeds: Vec<([f64; 2], f64)> = network
        .speeds
        .iter()
        .flat_map(|piece| {
            let parts = parts(piece, SPEED_CELLS);
            let weight = piece.weight / parts.len() as f64;
            parts.into_iter().map(move |speed| (speed, weight))
        })
        .collect();
    let mut cells = Vec::new();
    for (heading, weight) in heading_cells(network) {
        let cell = |&(speed, share)| KindCell::new(network, heading, speed, weight * share);
        cells.extend(speeds.iter().map(cell));
    }
    cells
}

/// The ends and the weight of each cell of heading before refinement, ascending.
pub fn heading_cells(network: &Network) -> Vec<([f64; 2], f64)> {
    let speeds: usize = network.speeds.iter().map(|piece| parts(piece, SPEED_CELLS).len()).sum();
    let count = (HEADING_CELLS / speeds as f64).max(FEWEST_HEADING_CELLS);
    let mut cells = Vec::new();
    for piece in network.headings.pieces() {
        let share = piece.weight.max((piece.to - piece.from) / TAU);
        let headings = parts(&piece, (share * count).ceil() as usize);
        let shape = |heading: &[f64; 2]| network.headings.shape(between(*heading, 0.5));
        let total: f64 = headings.iter().map(shape).sum();
        cells.extend(headings.iter().map(|ends| (*ends, piece.weight * shape(ends) / total)));
    }
    cells
}

/// Which of the sorted cells span too many ranks for a region with this many nodes in it.
fn too_coarse(cells: &[KindCell], neighbours: f64) -> Vec<bool> {
    let mut ranks = vec![0.0];
    for cell in cells {
        ranks.push(ranks[ranks.len() - 1] + cell.weight);
    }
    let rank = |merit: f64| ranks[cells.partition_point(|cell| cell.merit > merit)];
    cells
        .iter()
        .map(|cell| {
            let half = cell.merit_width() / 2.0;
            let (best, worst) = (rank(cell.merit + half), rank(cell.merit - half));
            worst - best > RANK_RESOLUTION * (best + 0.5 / neighbours)
        })
        .collect()
}

/// A piece in `count` equal parts, or an atom whole.
fn parts(piece: &Piece, count: usize) -> Vec<[f64; 2]> {
    let count = if piece.is_atom() { 1 } else { count };
    (0..count).map(|part| [part, part + 1].map(|end| piece.at(end as f64 / count as f64))).collect()
}

fn between([from, to]: [f64; 2], fraction: f64) -> f64 {
    from + fraction * (to - from)
}
