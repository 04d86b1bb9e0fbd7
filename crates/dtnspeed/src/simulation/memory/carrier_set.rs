//! A set of former carriers, with their last known positions laid out for the SIMD kernels.

use pulp::Simd;

use super::block::{PositionBlock, WIDTH};
use super::lanes::LaneSet;
use crate::model::{Eligibility, Vector};
use crate::simulation::cutoff::Excursion;
use crate::simulation::reach::ReachBound;
use crate::simulation::trajectory::{TimedPoint, Trajectory};

/// Former carriers, by index.
#[derive(Clone, Debug, Default)]
pub struct CarrierSet {
    /// Each one's trajectory at its last known position.
    pub(super) trajectories: Vec<Trajectory>,
    pub(super) positions: Vec<PositionBlock>,
}

/// A node that has carried the packet, as it was when last simulated.
#[derive(Clone, Copy, Debug)]
pub struct FormerCarrier {
    pub trajectory: Trajectory,
    pub last_seen: TimedPoint,
    pub excursion: Excursion,
}

impl CarrierSet {
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.trajectories.len()
    }

    #[inline(always)]
    pub(super) fn push(&mut self, former: FormerCarrier) {
        let index = self.len();
        if index == self.positions.len() * WIDTH {
            self.positions.push(PositionBlock::NONE);
        }
        self.trajectories.push(former.trajectory);
        self.set_seen(index, former.last_seen);
        self.positions[index / WIDTH].set_excursion(index % WIDTH, former.excursion);
    }

    /// Removes one, and moves the last into its index.
    #[inline(always)]
    pub fn remove(&mut self, index: usize) -> FormerCarrier {
        let (former, last) = (self.get(index), self.len() - 1);
        let FormerCarrier { last_seen, excursion, .. } = self.get(last);
        self.set_seen(index, last_seen);
        self.positions[index / WIDTH].set_excursion(index % WIDTH, excursion);
        self.positions[last / WIDTH].clear(last % WIDTH);
        self.trajectories.swap_remove(index);
        former
    }

    /// Records a checkpoint with the packet at `position`, and removes those for which `leaves`
    /// holds. It is asked only about those that are at least as far or as old as `limits`.
    #[inline(always)]
    pub(super) fn record_checkpoint<S: Simd>(
        &mut self,
        simd: S,
        position: Vector,
        rule: &Eligibility,
        limits: Excursion,
        mut leaves: impl FnMut(FormerCarrier) -> bool,
    ) {
        // From the last down, so that a removal moves none that is still to come.
        for start in (0..self.len()).step_by(LaneSet::CAPACITY).rev() {
            let (count, mut lanes) = ((self.len() - start).min(LaneSet::CAPACITY), LaneSet::EMPTY);
            for first in (0..count).step_by(WIDTH) {
                let block = &mut self.positions[(start + first) / WIDTH];
                lanes.add_from(first, block.record_checkpoint(simd, position, rule, limits));
            }
            for lane in lanes.below(count).rev() {
                if leaves(self.get(start + lane)) {
                    self.remove(start + lane);
                }
            }
        }
    }

    /// Of those from the index `start` on, and as many as a [`LaneSet`] holds, the ones that could get
    /// into the region of a carrier on its way to `end`.
    #[inline(always)]
    pub(super) fn able_to_reach<S: Simd>(
        &self,
        simd: S,
        start: usize,
        end: TimedPoint,
        reach: &ReachBound,
    ) -> LaneSet {
        let count = self.len() - start;
        if count <= WIDTH {
            // The usual case, which needs no loop.
            let block = std::array::from_ref(&self.positions[start / WIDTH]);
            return PositionBlock::able_to_reach(simd, block, end, reach);
        }
        let blocks =
            &self.positions[start / WIDTH..][..count.min(LaneSet::CAPACITY).div_ceil(WIDTH)];
        PositionBlock::able_to_reach(simd, blocks, end, reach)
    }

    /// Whether one has passed a checkpoint since it last met the packet.
    #[inline(always)]
    pub(super) fn is_on_excursion(&self, index: usize) -> bool {
        self.positions[index / WIDTH].blocks[index % WIDTH] > 0.0
    }

    /// Returns the excursion of one that has met the packet again, and starts its next.
    #[inline(always)]
    pub(super) fn end_excursion(&mut self, index: usize) -> Excursion {
        let (block, lane) = (&mut self.positions[index / WIDTH], index % WIDTH);
        let excursion = block.excursion(lane);
        block.set_excursion(lane, Excursion::default());
        excursion
    }

    pub(super) fn recentre(&mut self, zero: TimedPoint) {
        for index in 0..self.len() {
            self.trajectories[index] = self.trajectories[index].recentred(zero);
            self.set_seen(index, self.last_seen(index).recentred(zero));
        }
    }

    #[inline(always)]
    pub(super) fn set_track(&mut self, index: usize, trajectory: Trajectory, time: f64) {
        self.trajectories[index] = trajectory;
        self.set_seen(index, TimedPoint { time, position: trajectory.at(time) });
    }

    #[inline(always)]
    pub(super) fn get(&self, index: usize) -> FormerCarrier {
        let excursion = self.positions[index / WIDTH].excursion(index % WIDTH);
        FormerCarrier {
            trajectory: self.trajectories[index],
            last_seen: self.last_seen(index),
            excursion,
        }
    }

    #[inline(always)]
    pub(super) fn last_seen(&self, index: usize) -> TimedPoint {
        self.positions[index / WIDTH].get(index % WIDTH)
    }

    #[inline(always)]
    fn set_seen(&mut self, index: usize, seen: TimedPoint) {
        self.positions[index / WIDTH].set(index % WIDTH, seen);
    }
}
