//! The table that kinds are drawn from, best first, with no trigonometry or formula in the loop.

use std::f64::consts::TAU;

use super::Stream;
use super::alias::{self, Alias};
use super::cells::{Cell, cells};
use super::lottery::Lottery;
use super::mirror::folded;
use super::staircase::Staircase;
use crate::model::{Bounds, Network, Vector};
use crate::simulation::track::Kind;

/// Merits this close, relative to their size, differ by rounding alone.
const TIE: f64 = 1e-12;
/// What is left of a zero such as cos(π/2), relative to the largest merit.
const ZERO: f64 = 1e-15;
/// How far an infinitely bad merit lies below the others: more than any region is long.
const ABYSS: f64 = 4.0;
/// The sign bit of a float.
const SIGN: u64 = 1 << 63;

/// A *rank* is the share of all nodes that come earlier in the table.
///
/// The rule sees only relative motion, so the simulator works in the frame of the crowd.
#[derive(Clone, Debug)]
pub struct Kinds {
    entries: Vec<Entry>,
    /// For draws by rank.
    lottery: Lottery,
    /// For draws of any kind.
    alias: Alias,
    /// For counting those above a level.
    staircase: Staircase,
    /// For each count of entries, a box round their velocities.
    velocities: Vec<Bounds>,
    /// Whether a level is minus a rank, as it is without a pull.
    ranked: bool,
    /// Whether entries share an interval of ranks.
    has_ties: bool,
    /// The sign bit if each entry also stands for its mirror image, and otherwise zero.
    mirror: u64,
    drift: Vector,
}

/// Nodes with this velocity have a level that is uniform between `top − spread` and `top`.
#[derive(Clone, Copy, Debug)]
#[repr(align(32))]
struct Entry {
    velocity: Vector,
    top: f64,
    spread: f64,
}

impl Kinds {
    pub fn new(network: &Network) -> Self {
        let cells = cells(network);
        let (cells, mirror) = folded(&cells).map_or((cells, 0), |half| (half, SIGN));
        let mean = cells.iter().fold(Vector::ZERO, |sum, cell| sum + cell.velocity() * cell.weight);
        let drift = Vector::new(mean.x, if mirror == 0 { mean.y } else { 0.0 });
        let ranked = network.pull == 0.0 && network.offset_gain.is_none();
        let weighted = if ranked { by_rank(&cells, network) } else { by_merit(&cells, network) };
        let (mut entries, weights): (Vec<Entry>, Vec<f64>) = weighted.into_iter().unzip();
        let has_ties = ranked && entries.windows(2).any(|pair| pair[0].top == pair[1].top);
        entries.iter_mut().for_each(|entry| entry.velocity += -drift);

        let mut velocities = vec![Bounds::around([entries[0].velocity])];
        for entry in &entries {
            let so_far = velocities[velocities.len() - 1];
            velocities.push(entry.images(mirror).into_iter().fold(so_far, Bounds::including));
        }
        let (alias, lottery) = (Alias::new(&weights), Lottery::new(weights));
        let tops = entries.iter().map(|entry| entry.top).collect();
        let staircase = Staircase::new(tops, |count| lottery.before(count));
        Self { entries, lottery, alias, staircase, velocities, ranked, has_ties, mirror, drift }
    }

    /// The mean velocity of the crowd, which the velocities in the table are relative to.
    pub fn drift(&self) -> Vector {
        self.drift
    }

    /// The highest level.
    #[inline]
    pub fn top(&self) -> f64 {
        self.entries[0].top
    }

    /// How far apart two levels can be.
    pub fn spread(&self) -> f64 {
        self.entries.iter().map(|entry| self.top() - entry.top + entry.spread).fold(0.0, f64::max)
    }

    /// The highest value of a function of the velocity.
    pub fn highest(&self, of: impl Fn(Vector) -> f64) -> f64 {
        let velocities = self.entries.iter().flat_map(|entry| entry.images(self.mirror));
        velocities.map(of).fold(f64::NEG_INFINITY, f64::max)
    }

    /// The mean over all nodes of a function of the velocity.
    pub fn mean(&self, of: impl Fn(Vector) -> f64) -> f64 {
        let weight = |item| self.lottery.before(item + 1) - self.lottery.before(item);
        let mean = |entry: &Entry| entry.images(self.mirror).map(&of).iter().sum::<f64>() / 2.0;
        self.entries.iter().enumerate().map(|(item, entry)| weight(item) * mean(entry)).sum()
    }

    /// The kind that a word of random bits stands for.
    #[inline(always)]
    pub fn of_bits(&self, bits: u64) -> Kind {
        const REST: u32 = u64::BITS - alias::BITS - 1;
        let entry = &self.entries[self.alias.item(bits >> (REST + 1))];
        let within = (f64::from(bits as u32 & ((1 << REST) - 1)) + 0.5) / f64::from(1 << REST);
        let velocity = entry.flipped((bits << alias::BITS) & self.mirror);
        Kind { velocity, level: entry.top - entry.spread * within }
    }

    /// The kind of a node that is known to have this rank.
    #[inline(always)]
    pub fn draw_at(&self, rank: f64, stream: &mut Stream) -> Kind {
        let (chance, mut entry) = (stream.signed(), self.entry(rank));
        let level = entry.top - entry.spread * chance.abs();
        if self.has_ties {
            // The rank among tied nodes says nothing about the velocity, so that is drawn afresh.
            entry = self.entry(-level);
        }
        let velocity = entry.flipped(chance.to_bits() & self.mirror);
        Kind { velocity, level: if self.ranked { -rank } else { level } }
    }

    /// A rank past which no node has a level above `level`, and a box round the velocities up to it.
    #[inline(always)]
    pub fn above(&self, level: f64) -> (f64, &Bounds) {
        let count = self.staircase.above(level);
        (if self.ranked { -level } else { self.lottery.before(count) }, &self.velocities[count])
    }

    /// The highest level at this rank or after it.
    pub fn ceiling(&self, rank: f64) -> f64 {
        self.entry(rank).top
    }

    #[inline(always)]
    fn entry(&self, rank: f64) -> &Entry {
        &self.entries[self.lottery.find(rank)]
    }
}

impl Entry {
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
fn by_rank(cells: &[Cell], network: &Network) -> Vec<(Entry, f64)> {
    // Only on the axes does rounding part merits that should both be zero. Elsewhere, tiny merits
    // such as those of exp(−100 θ²) keep their order.
    let on_axes = network.headings.pieces().iter().any(|piece| piece.is_atom());
    let zero = if on_axes { ZERO * largest_merit(cells) } else { 0.0 };
    let ties = |a: &Cell, b: &Cell| {
        a.merit == b.merit || a.merit - b.merit <= zero + TIE * a.merit.abs().min(b.merit.abs())
    };
    let mut entries = Vec::with_capacity(cells.len());
    let mut rank = 0.0;
    for tied in cells.chunk_by(ties) {
        let (top, spread) = (-rank, tied.iter().map(|cell| cell.weight).sum());
        entries.extend(
            tied.iter().map(|cell| (Entry { velocity: cell.velocity(), top, spread }, cell.weight)),
        );
        rank += spread;
    }
    entries
}

/// Each cell keeps its spread of merits; or else a weak pull would decide within the cell.
fn by_merit(cells: &[Cell], network: &Network) -> Vec<(Entry, f64)> {
    let finite = &cells[..cells.partition_point(|cell| cell.merit.is_finite())];
    let median = finite.get(finite.len() / 2).map_or(0.0, |cell| cell.merit);
    // The floor only keeps the levels finite: a pull that weak does no more than break ties.
    let by_pull = network.pull.abs().max(1e-100 * largest_merit(cells));
    let scale = network.offset_gain.as_ref().map_or(by_pull, |bonus| bonus.scale);
    let entry = |cell: &Cell| {
        let (level, mut spread) = ((cell.merit - median) / scale, cell.spread() / scale);
        if network.offset_gain.is_some() && level.is_finite() {
            // Under a toll alone, equal merits give equal gains, which chance must order.
            spread = spread.max(TIE * (1.0 + level.abs()));
        }
        Entry { velocity: cell.velocity(), top: level + spread / 2.0, spread }
    };
    let lowest = finite.iter().map(entry).map(|entry| entry.top - entry.spread).fold(0.0, f64::min);
    let abyss = 2.0 * lowest - ABYSS - fall_among_the_nearest(network);
    let mut entries: Vec<(Entry, f64)> = cells
        .iter()
        .map(|cell| {
            let entry = entry(cell);
            (Entry { top: entry.top.max(abyss), ..entry }, cell.weight)
        })
        .collect();
    entries.sort_by(|a, b| b.0.top.total_cmp(&a.0.top));
    entries
}

/// How low a priced rule's bonus falls among the hundred or so nearest nodes. A carrier that is
/// infinitely bad takes the best node in range, which is all but surely one of those.
fn fall_among_the_nearest(network: &Network) -> f64 {
    let Some(bonus) = &network.offset_gain else { return 0.0 };
    let (region, heart) = (&network.region, network.region.interior_point());
    let share = (100.0 / (network.density * region.area())).sqrt().min(0.999);
    let ways = (0..32).map(|step| Vector::polar(1.0, TAU * f64::from(step) / 32.0));
    let rim = ways.filter_map(|way| Some(heart + way * region.chord(heart, way)?.1));
    rim.map(|place| -bonus.at(place * share)).fold(0.0, f64::max)
}

fn largest_merit(cells: &[Cell]) -> f64 {
    cells.iter().map(|cell| cell.merit.abs()).filter(|merit| merit.is_finite()).fold(0.0, f64::max)
}
