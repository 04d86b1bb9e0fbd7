//! Sums over blocks of space and time, and the estimates that they give.
//!
//! Packets that meet share their carriers from then on, so they are not independent. A step is
//! counted where and when it happens, which puts all its copies into one block.

use std::ops::AddAssign;

use super::schedule::Schedule;
use super::setup::ReplaySetup;
use crate::Estimate;
use crate::model::{Bounds, Vector};
use crate::stats::Blocks;

/// A block is at least this many ranges long and wide, so that adjacent ones are nearly independent.
const SMALLEST: Vector = Vector::new(8.0, 8.0);
/// There are at most this many blocks along each axis of space.
const MOST_ACROSS: usize = 4;
/// Time is cut finer if there would be fewer blocks than this.
const FEWEST: usize = 8;
const MOST: usize = 128;
/// The scatter between fewer places than this says too little.
const FEWEST_PLACES: f64 = 3.0;

#[derive(Clone, Copy, Default)]
pub(super) struct BlockTotals {
    pub time: f64,
    pub progress: f64,
    pub cost: f64,
    pub hops: f64,
}

impl AddAssign for BlockTotals {
    fn add_assign(&mut self, other: Self) {
        self.time += other.time;
        self.progress += other.progress;
        self.cost += other.cost;
        self.hops += other.hops;
    }
}

#[derive(Clone)]
pub(super) struct BlockGrid {
    bounds: Bounds,
    span: [f64; 2],
    /// Along x, y and time.
    counts: [usize; 3],
    /// Whether the blocks had to be cut shorter than the time in which a packet forgets its past.
    too_short: bool,
    blocks: Vec<BlockTotals>,
}

impl BlockGrid {
    pub fn new(setup: &ReplaySetup, schedule: &Schedule) -> Self {
        let mut bounds = setup.segments.bounds;
        if setup.area.chords.x.is_finite() {
            bounds = Bounds::around(schedule.packets.iter().map(|packet| packet.place()));
        }
        let ranges = bounds.half_extent() * (2.0 / setup.rule.range);
        let [columns, rows] = [ranges.x / SMALLEST.x, ranges.y / SMALLEST.y]
            .map(|count| (count as usize).clamp(1, MOST_ACROSS));
        let span = [schedule.warm_up, setup.segments.duration];
        let fitting = ((span[1] - span[0]) / (2.0 * schedule.settling)) as usize;
        let fewest = FEWEST.div_ceil(columns * rows);
        let periods = fitting.clamp(fewest, MOST / (columns * rows));
        let blocks = vec![BlockTotals::default(); columns * rows * periods];
        let too_short = periods > (2 * fitting).max(1);
        Self { bounds, span, counts: [columns, rows, periods], too_short, blocks }
    }

    pub fn add(&mut self, place: Vector, time: f64, totals: BlockTotals) {
        let Bounds { low, high } = self.bounds;
        let axes = [(place.x, [low.x, high.x]), (place.y, [low.y, high.y]), (time, self.span)];
        let block =
            axes.into_iter().zip(self.counts).fold(0, |block, ((at, [from, to]), count)| {
                block * count + (((at - from) / (to - from) * count as f64) as usize).min(count - 1)
            });
        self.blocks[block] += totals;
    }

    pub fn merge(&mut self, other: &Self) {
        self.blocks.iter_mut().zip(&other.blocks).for_each(|(sum, &totals)| *sum += totals);
    }

    /// Whether there are too few independent blocks for the errors to be more than a guide.
    pub fn are_few(&self) -> bool {
        self.too_short || by_time(&self.blocks).effective_count < FEWEST as f64 / 2.0
    }

    /// The ratio of two totals. Some time must have been counted.
    pub fn ratio(
        &self,
        above: fn(&BlockTotals) -> f64,
        below: fn(&BlockTotals) -> f64,
    ) -> Estimate {
        // A chance cluster of nodes outlasts many blocks, so whole places may scatter more.
        let over_time = |periods: &[BlockTotals]| {
            let mut sum = BlockTotals::default();
            periods.iter().for_each(|&totals| sum += totals);
            sum
        };
        let places: Vec<_> = self.blocks.chunks(self.counts[2]).map(over_time).collect();
        let [fine, coarse] = [&self.blocks, &places].map(|blocks| {
            let [above, below] = [above, below].map(|of| Vec::from_iter(blocks.iter().map(of)));
            by_time(blocks).ratio(&above, &below)
        });
        let has_places = by_time(&places).effective_count >= FEWEST_PLACES;
        let ratio = if has_places && coarse.error > fine.error { coarse } else { fine };
        Estimate::sampled(ratio.value, ratio.error, ratio.margin())
    }
}

/// A block's size is the packet time in it.
fn by_time(blocks: &[BlockTotals]) -> Blocks {
    Blocks::of_sizes(&Vec::from_iter(blocks.iter().map(|totals| totals.time)))
}
