//! The table from which a node's kind (its velocity and merit) is drawn.
//!
//! It has a row for each cell of headings and speeds, best first, so that a draw needs no
//! trigonometry or formula. A node's *rank* is the share of all nodes that are better. Its *level*
//! is its merit on the scale of the rule's gains:
//!
//! ```text
//! level = −rank                      if only the order of the merits matters,
//! level = (merit − median) / scale   with a pull or a price.
//! ```

use super::alias::{self, AliasTable};
use super::cells::{KindCell, cells};
use super::inverse_cdf::InverseCdf;
use super::level_index::LevelIndex;
use super::mirror::folded;
use crate::model::{Bounds, Network, Vector};
use crate::simulation::trajectory::NodeKind;

/// Merits this close, relative to their size, differ by rounding alone, unless that is a marked
/// part of their spread.
const TIE: f64 = 1e-12;
/// What is left of a zero such as cos(π/2), relative to the largest merit.
const ZERO: f64 = 1e-15;
/// The gap in level between an infinitely bad merit and the others. It exceeds any region's length.
const INFINITE_GAP: f64 = 4.0;
/// An infinitely bad carrier hops to the best node in range, almost surely one of this many nearest.
const NEAREST_NODES: f64 = 100.0;
/// The sign bit of a float.
const SIGN: u64 = 1 << 63;

/// The rows, with three indexes into them.
///
/// The rule sees only relative motion, so velocities are stored relative to their mean, the
/// *drift*.
#[derive(Clone, Debug)]
pub struct KindTable {
    rows: Vec<KindRow>,
    /// Each row's mean time between turns. It is empty if all have the longest.
    mean_legs: Vec<f64>,
    longest_leg: f64,
    /// For draws by rank, among the nodes that are met.
    inverse_cdf: InverseCdf,
    /// For draws of a node that has just turned.
    alias: AliasTable,
    /// For counting the rows above a level.
    level_index: LevelIndex,
    /// For each n, a box round the velocities of the first n rows.
    velocities: Vec<Bounds>,
    /// Whether a level is minus a rank, as it is without a pull.
    ranked: bool,
    /// Whether several rows share an interval of ranks.
    has_ties: bool,
    /// The sign bit if each row also stands for its mirror image, and otherwise zero.
    mirror: u64,
    drift: Vector,
}

/// Nodes with this velocity have a level that is uniform between `top − width` and `top`.
#[derive(Clone, Copy, Debug)]
#[repr(align(32))]
struct KindRow {
    velocity: Vector,
    top: f64,
    width: f64,
}

impl KindTable {
    pub fn new(network: &Network) -> Self {
        let cells = cells(network);
        let has_one_rate = network.turn_rates.is_none();
        let half = has_one_rate.then(|| folded(&cells, network.widest_tie)).flatten();
        let (cells, mirror) = half.map_or((cells, 0), |half| (half, SIGN));
        let mean = cells.iter().fold(Vector::ZERO, |sum, cell| sum + cell.velocity() * cell.weight);
        let drift = Vector::new(mean.x, if mirror == 0 { mean.y } else { 0.0 });
        let level_unit = network.rule.level_unit(largest_merit(&cells));
        let ranked = level_unit.is_none();
        let weighted = match level_unit {
            None => by_rank(&cells, network),
            Some(unit) => by_merit(&cells, network, unit),
        };
        let (mut rows, cells): (Vec<KindRow>, Vec<&KindCell>) = weighted.into_iter().unzip();
        let weights: Vec<f64> = cells.iter().map(|cell| cell.weight).collect();
        let legs = cells.iter().map(|cell| 1.0 / cell.turn_rate);
        let longest_leg = legs.clone().fold(0.0, f64::max);
        let (mean_legs, alias) = if has_one_rate {
            (Vec::new(), AliasTable::new(&weights))
        } else {
            let turns = cells.iter().map(|cell| cell.weight * cell.turn_rate);
            let total: f64 = turns.clone().sum();
            let turns: Vec<f64> = turns.map(|rate| rate / total).collect();
            (legs.collect(), AliasTable::new(&turns))
        };
        let has_ties = ranked && rows.windows(2).any(|pair| pair[0].top == pair[1].top);
        rows.iter_mut().for_each(|row| row.velocity += -drift);

        let mut velocities = vec![Bounds::around([rows[0].velocity])];
        for row in &rows {
            let so_far = velocities[velocities.len() - 1];
            velocities.push(row.images(mirror).into_iter().fold(so_far, Bounds::including));
        }
        let inverse_cdf = InverseCdf::new(weights);
        let tops = rows.iter().map(|row| row.top).collect();
        let level_index = LevelIndex::new(tops, |count| inverse_cdf.before(count));
        Self {
            rows,
            mean_legs,
            longest_leg,
            inverse_cdf,
            alias,
            level_index,
            velocities,
            ranked,
            has_ties,
            mirror,
            drift,
        }
    }

    /// The nodes' mean velocity, which the velocities in the table are relative to.
    pub fn drift(&self) -> Vector {
        self.drift
    }

    pub fn has_one_turn_rate(&self) -> bool {
        self.mean_legs.is_empty()
    }

    /// The shortest and the longest mean time between turns.
    pub fn mean_legs(&self) -> [f64; 2] {
        [
            self.mean_legs.iter().fold(self.longest_leg, |least, &leg| least.min(leg)),
            self.longest_leg,
        ]
    }

    /// The mean velocity of a node that has just turned.
    pub fn mean_after_turns(&self) -> Vector {
        let weight = |item| self.inverse_cdf.before(item + 1) - self.inverse_cdf.before(item);
        let turns = self.mean_legs.iter().enumerate().map(|(item, leg)| (item, weight(item) / leg));
        let total: f64 = turns.clone().map(|(_, rate)| rate).sum();
        turns
            .fold(Vector::ZERO, |sum, (item, rate)| sum + self.rows[item].velocity * (rate / total))
    }

    /// The highest level.
    #[inline]
    pub fn top(&self) -> f64 {
        self.rows[0].top
    }

    /// How far apart two levels can be.
    pub fn level_range(&self) -> f64 {
        self.rows.iter().map(|row| self.top() - row.top + row.width).fold(0.0, f64::max)
    }

    /// The highest value of a function of the velocity.
    pub fn highest(&self, of: impl Fn(Vector) -> f64) -> f64 {
        let velocities = self.rows.iter().flat_map(|row| row.images(self.mirror));
        velocities.map(of).fold(f64::NEG_INFINITY, f64::max)
    }

    /// The mean over all nodes of a function of the velocity.
    pub fn mean(&self, of: impl Fn(Vector) -> f64) -> f64 {
        let weight = |item| self.inverse_cdf.before(item + 1) - self.inverse_cdf.before(item);
        let mean = |row: &KindRow| row.images(self.mirror).map(&of).iter().sum::<f64>() / 2.0;
        self.rows.iter().enumerate().map(|(item, row)| weight(item) * mean(row)).sum()
    }

    /// Fills `kinds` with those after a turn that these words of random bits stand for.
    #[inline(always)]
    pub fn fill<const COUNT: usize>(&self, kinds: &mut [NodeKind; COUNT], words: &[u64; COUNT]) {
        const REST: u32 = u64::BITS - alias::BITS - 1;
        let item = |bits: u64| self.alias.item(bits >> (REST + 1));
        for (kind, &bits) in kinds.iter_mut().zip(words) {
            let row = &self.rows[item(bits)];
            let within = (f64::from(bits as u32 & ((1 << REST) - 1)) + 0.5) / f64::from(1 << REST);
            let velocity = row.flipped((bits << alias::BITS) & self.mirror);
            let level = row.top - row.width * within;
            *kind = NodeKind { velocity, level, mean_leg: self.longest_leg };
        }
        if !self.has_one_turn_rate() {
            for (kind, &bits) in kinds.iter_mut().zip(words) {
                kind.mean_leg = self.mean_legs[item(bits)];
            }
        }
    }

    /// The kind of a node that has this rank. `chance` is uniform on (−1, 1): its size places the
    /// node within its row, and its sign chooses between mirror images.
    #[inline(always)]
    pub fn at_rank(&self, rank: f64, chance: f64) -> NodeKind {
        let mut item = self.inverse_cdf.find(rank);
        let level = self.rows[item].top - self.rows[item].width * chance.abs();
        if self.has_ties {
            // The rank among tied nodes says nothing about the velocity, so that is drawn afresh.
            item = self.inverse_cdf.find(-level);
        }
        let velocity = self.rows[item].flipped(chance.to_bits() & self.mirror);
        let level = if self.ranked { -rank } else { level };
        NodeKind { velocity, level, mean_leg: self.mean_leg(item) }
    }

    /// A rank past which no node is above `level`, and a box round the velocities up to that rank.
    #[inline(always)]
    pub fn above(&self, level: f64) -> (f64, &Bounds) {
        let count = self.level_index.above(level);
        (if self.ranked { -level } else { self.inverse_cdf.before(count) }, &self.velocities[count])
    }

    /// The highest level at this rank or after it.
    pub fn max_level_from(&self, rank: f64) -> f64 {
        self.rows[self.inverse_cdf.find(rank)].top
    }

    #[inline(always)]
    fn mean_leg(&self, item: usize) -> f64 {
        self.mean_legs.get(item).copied().unwrap_or(self.longest_leg)
    }
}

impl KindRow {
    /// The velocity, or its mirror image if `sign` has the sign bit.
    #[inline(always)]
    fn flipped(&self, sign: u64) -> Vector {
        Vector::new(self.velocity.x, f64::from_bits(self.velocity.y.to_bits() ^ sign))
    }

    fn images(&self, mirror: u64) -> [Vector; 2] {
        [self.velocity, self.flipped(mirror)]
    }
}

/// Cells of equal merit share one interval of ranks, where a random number orders their nodes.
fn by_rank<'a>(cells: &'a [KindCell], network: &Network) -> Vec<(KindRow, &'a KindCell)> {
    // Only on the axes does rounding separate merits that should both be zero. Elsewhere, tiny merits
    // such as those of exp(−100 θ²) keep their order.
    let on_axes = network.headings.pieces().iter().any(|piece| piece.is_atom());
    let zero = if on_axes { ZERO * largest_merit(cells) } else { 0.0 };
    let ties = |a: &KindCell, b: &KindCell| {
        let rounding = TIE * a.merit.abs().min(b.merit.abs());
        a.merit == b.merit || a.merit - b.merit <= zero + rounding.min(network.widest_tie)
    };
    let mut rows = Vec::with_capacity(cells.len());
    let mut rank = 0.0;
    for tied in cells.chunk_by(ties) {
        let (top, width) = (-rank, tied.iter().map(|cell| cell.weight).sum());
        rows.extend(
            tied.iter().map(|cell| (KindRow { velocity: cell.velocity(), top, width }, cell)),
        );
        rank += width;
    }
    rows
}

/// Rows whose levels are scaled merits. Each keeps the range of merits within its cell; otherwise
/// even the weakest pull would decide between the nodes of a cell.
fn by_merit<'a>(
    cells: &'a [KindCell],
    network: &Network,
    scale: f64,
) -> Vec<(KindRow, &'a KindCell)> {
    let finite = &cells[..cells.partition_point(|cell| cell.merit.is_finite())];
    let median = finite.get(finite.len() / 2).map_or(0.0, |cell| cell.merit);
    let row = |cell: &KindCell| {
        let (level, mut width) = ((cell.merit - median) / scale, cell.merit_width() / scale);
        if network.rule.is_priced() && level.is_finite() {
            // Under a toll alone, equal merits give equal gains; a tiny width breaks the ties at
            // random.
            width = width.max(TIE * (1.0 + level.abs()));
        }
        KindRow { velocity: cell.velocity(), top: level + width / 2.0, width }
    };
    let lowest = finite.iter().map(row).map(|row| row.top - row.width).fold(0.0, f64::min);
    let lowest_level = 2.0 * lowest
        - INFINITE_GAP
        - network
            .rule
            .worst_offset_loss(NEAREST_NODES / (network.density * network.rule.region.area()));
    let mut rows: Vec<(KindRow, &KindCell)> = cells
        .iter()
        .map(|cell| {
            let row = row(cell);
            (KindRow { top: row.top.max(lowest_level), ..row }, cell)
        })
        .collect();
    rows.sort_by(|a, b| b.0.top.total_cmp(&a.0.top));
    rows
}

fn largest_merit(cells: &[KindCell]) -> f64 {
    cells.iter().map(|cell| cell.merit.abs()).filter(|merit| merit.is_finite()).fold(0.0, f64::max)
}
