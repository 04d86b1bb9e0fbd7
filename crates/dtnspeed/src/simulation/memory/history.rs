//! The packet's history, against which the past of a proposed node is tested.
//!
//! It is a list of *legs*. Each is a carrier's trajectory over a span of time, with a *threshold* as its
//! level, and records one fact: in that span, no new node in the region had a gain over the
//! threshold. For a ride, the threshold is the carrier's level. A carrier that passes the packet on
//! at once leaves a leg of no duration, whose threshold is raised by the receiver's gain. So does a
//! round of a radio with a beacon. If that leg is *lossy*, its fact holds only for the nodes whose link
//! was up.
//!
//! Legs are stored in blocks of eight. The start of each block is a *checkpoint*, at which nodes
//! may be forgotten.

use std::collections::VecDeque;

use super::block::{LegBlock, WIDTH};
use super::path_bounds::PathBounds;
use crate::model::Vector;
use crate::simulation::context::SimulationContext;
use crate::simulation::reach::ReachBound;
use crate::simulation::trajectory::{Span, TimedPoint, Trajectory};

/// The blocks kept at first. More are kept once the pasts of proposals reach back that far.
const FEWEST_BLOCKS: usize = 8;

/// The most recent blocks of legs.
#[derive(Clone, Debug)]
pub struct PacketHistory {
    /// The block being written. Its other lanes still hold the end of the block before, so it
    /// always has the latest eight legs, which decide most tests.
    open: HistoryBlock,
    /// How many of its lanes have been written.
    filled: usize,
    /// Newest first.
    closed: VecDeque<HistoryBlock>,
    /// Boxes round the legs of the closed blocks.
    path_bounds: PathBounds,
    /// How many closed blocks to keep.
    depth: usize,
    /// The most blocks, with the open one.
    age_limit: usize,
}

/// A block of legs, and the checkpoint at which it starts.
#[derive(Clone, Copy, Debug)]
pub(super) struct HistoryBlock {
    pub legs: LegBlock,
    pub checkpoint: TimedPoint,
    /// A bit for each lane whose leg is lossy.
    pub lossy: u8,
}

impl PacketHistory {
    /// The empty history of a packet that starts at the origin, at time zero.
    pub fn new(age_limit: usize) -> Self {
        let checkpoint = TimedPoint { time: 0.0, position: Vector::ZERO };
        Self {
            open: HistoryBlock { legs: LegBlock::UNKNOWN, checkpoint, lossy: 0 },
            filled: 0,
            closed: VecDeque::new(),
            path_bounds: PathBounds::new(age_limit),
            depth: FEWEST_BLOCKS,
            age_limit,
        }
    }

    /// Whether the next leg needs a new block.
    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.filled == WIDTH
    }

    #[inline(always)]
    pub fn open_block(&mut self, checkpoint: TimedPoint) {
        self.path_bounds.push(self.open.legs.bounds());
        self.closed.truncate(self.depth - 1);
        self.closed.push_front(self.open);
        (self.open.checkpoint, self.filled) = (checkpoint, 0);
    }

    /// From now on keeps at least twice this many blocks, up to the limit.
    #[inline(always)]
    pub fn keep(&mut self, blocks: usize) {
        self.depth = self.depth.max((2 * blocks).min(self.age_limit - 1));
    }

    #[inline(always)]
    pub fn push(&mut self, leg: &Trajectory, span: Span, reach: &ReachBound) {
        let comoving_x =
            reach.comoving_x(TimedPoint { time: span.from, position: leg.at(span.from) });
        let (legs, lane) = (&mut self.open.legs, self.filled % WIDTH);
        legs.max_comoving_x[lane] = comoving_x.max(legs.max_comoving_x[(lane + WIDTH - 1) % WIDTH]);
        legs.set_track(lane, leg);
        legs.set_span(lane, span);
        self.open.lossy &= !(1 << lane);
        self.filled += 1;
    }

    /// Adds the leg of a look. The ride before it may have left no leg, but a block must start
    /// where its first leg does.
    #[inline(always)]
    pub fn push_look(&mut self, carrier: &Trajectory, time: f64, reach: &ReachBound) {
        if self.filled == 0 {
            self.open.checkpoint = TimedPoint { time, position: carrier.at(time) };
        }
        self.push(carrier, Span { from: time, to: time }, reach);
    }

    /// Says that the newest leg is lossy.
    #[inline(always)]
    pub fn mark_as_lossy(&mut self) {
        self.open.lossy |= 1 << ((self.filled - 1) % WIDTH);
    }

    /// Corrects the end and the threshold of the newest leg, after a hop.
    #[inline(always)]
    pub fn amend(&mut self, end: f64, threshold: f64) {
        let (legs, lane) = (&mut self.open.legs, (self.filled - 1) % WIDTH);
        (legs.to[lane], legs.level[lane]) = (end, threshold);
    }

    pub fn recentre(&mut self, zero: TimedPoint, reach: &ReachBound) {
        for HistoryBlock { legs, checkpoint, .. } in self.closed.iter_mut().chain([&mut self.open])
        {
            legs.recentre(zero, reach);
            *checkpoint = checkpoint.recentred(zero);
        }
        self.path_bounds.shift(-zero.position);
    }

    /// The latest legs, in no order, and where the oldest of them starts.
    #[inline(always)]
    pub(super) fn latest(&self) -> (&HistoryBlock, TimedPoint) {
        let (legs, lane) = (&self.open.legs, self.filled % WIDTH);
        let time = legs.span(lane).from;
        (&self.open, TimedPoint { time, position: legs.trajectory(lane).at(time) })
    }

    /// The closed block of this age, where the newest has age 1, if it is still kept.
    #[inline(always)]
    pub(super) fn block(&self, age: usize) -> Option<&HistoryBlock> {
        self.closed.get(age - 1)
    }

    /// The longest run of blocks that can be skipped, for a node that is `seen` at the start of the
    /// block of this `age`: those just before it in which the node is very unlikely to have been
    /// near the packet. Returns their number, and the oldest of them.
    #[inline(always)]
    pub(super) fn longest_skip(
        &self,
        age: usize,
        seen: TimedPoint,
        context: &SimulationContext,
    ) -> Option<(usize, &HistoryBlock)> {
        let mut longest = None;
        for (blocks, path) in self.path_bounds.runs_before(age) {
            let Some(oldest) = self.block(age + blocks) else { break };
            let distance = context.rule.envelope.distance_from_path(seen.position, path);
            if !context.diffusion.stays_within(distance, seen.time - oldest.checkpoint.time) {
                break;
            }
            longest = Some((blocks, oldest));
        }
        longest
    }
}
