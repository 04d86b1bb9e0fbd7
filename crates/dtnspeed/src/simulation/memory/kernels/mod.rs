//! The SIMD kernels: conservative filters that compare one node or carrier with a block of eight.
//!
//! Each computes, without a branch, a margin that is negative where a meeting is impossible. Only
//! the few lanes that are left get the rule's exact test.

use pulp::Simd;

use super::block::{LegBlock, PositionBlock, WIDTH};
use super::lanes::{LaneSet, Lanes};
use crate::model::Vector;
use crate::model::{Eligibility, Envelope};
use crate::simulation::cutoff::Excursion;
use crate::simulation::draw::Diffusion;
use crate::simulation::reach::{ReachBound, WIDENING};
use crate::simulation::trajectory::{Span, TimedPoint, Trajectory};

impl LegBlock {
    /// The carriers for which [`may_enter`] holds, for a node that is on `trajectory` during `span`.
    #[inline(always)]
    pub fn may_be_entered_by<S: Simd>(
        &self,
        simd: S,
        trajectory: &Trajectory,
        span: Span,
        rule: &Eligibility,
    ) -> LaneSet {
        // A branch inside the kernel would force its registers out to memory.
        if rule.slope == 0.0 {
            self.approached_by::<S, false>(simd, trajectory, span, rule)
        } else {
            self.approached_by::<S, true>(simd, trajectory, span, rule)
        }
    }

    #[inline(always)]
    fn approached_by<S: Simd, const IS_PULLED: bool>(
        &self,
        simd: S,
        trajectory: &Trajectory,
        span: Span,
        rule: &Eligibility,
    ) -> LaneSet {
        let mut lanes = LaneSet::EMPTY;
        for index in 0..WIDTH / S::F64_LANES {
            let [x, y, vx, vy, level, from, to] = self.load(simd, index);
            let origin = [trajectory.origin.x - x, trajectory.origin.y - y];
            let velocity = [trajectory.velocity.x - vx, trajectory.velocity.y - vy];
            let (from, to) = (from.max(from.all(span.from)), to.min(to.all(span.to)));
            let margin =
                approach(origin, velocity, trajectory.level - level, [from, to], rule, IS_PULLED);
            lanes.add_where_not_negative(index, margin.min(to - from));
        }
        lanes
    }

    /// The carriers whose region, during their span, could have held a node that is later `seen`.
    #[inline(always)]
    pub fn in_reach_before<S: Simd>(
        &self,
        simd: S,
        seen: TimedPoint,
        reach: &ReachBound,
    ) -> LaneSet {
        let mut lanes = LaneSet::EMPTY;
        for index in 0..WIDTH / S::F64_LANES {
            let [x, y, vx, vy, _, from, _] = self.load(simd, index);
            let offset = [seen.position.x - (x + vx * from), seen.position.y - (y + vy * from)];
            let time = seen.time - from;
            lanes.add_where_not_negative(index, reach.margin(offset, time).min(time));
        }
        lanes
    }

    /// Whether the region was behind a node at all times before it was `seen`, whatever turns the
    /// node made. This ends most tests where the packet outruns the nodes. The block's oldest leg
    /// must start no later than `seen`.
    #[inline(always)]
    pub fn was_always_behind<S: Simd>(
        &self,
        simd: S,
        seen: TimedPoint,
        reach: &ReachBound,
    ) -> bool {
        let (comoving_x, mut in_doubt) = (reach.comoving_x(seen) - reach.max_x, 0);
        for index in 0..WIDTH / S::F64_LANES {
            let since = seen.time - Lanes::load(simd, &self.from, index);
            in_doubt |= since
                .min(Lanes::load(simd, &self.max_comoving_x, index) - comoving_x)
                .not_negative();
        }
        in_doubt == 0
    }

    #[inline(always)]
    fn load<S: Simd>(&self, simd: S, index: usize) -> [Lanes<S>; 7] {
        [
            Lanes::load(simd, &self.x, index),
            Lanes::load(simd, &self.y, index),
            Lanes::load(simd, &self.vx, index),
            Lanes::load(simd, &self.vy, index),
            Lanes::load(simd, &self.level, index),
            Lanes::load(simd, &self.from, index),
            Lanes::load(simd, &self.to, index),
        ]
    }
}

impl PositionBlock {
    /// The nodes that could get into the region of a carrier on its way to `end`. There must be no
    /// more of them than a [`LaneSet`] can hold.
    #[inline(always)]
    pub fn able_to_reach<S: Simd>(
        simd: S,
        blocks: &[Self],
        end: TimedPoint,
        reach: &ReachBound,
    ) -> LaneSet {
        let (mut lanes, registers) = (LaneSet::EMPTY, WIDTH / S::F64_LANES);
        for (number, block) in blocks.iter().enumerate() {
            for index in 0..registers {
                let x = Lanes::load(simd, &block.x, index) - end.position.x;
                let y = Lanes::load(simd, &block.y, index) - end.position.y;
                let time = end.time - Lanes::load(simd, &block.time, index);
                lanes
                    .add_where_not_negative(number * registers + index, reach.margin([x, y], time));
            }
        }
        lanes
    }

    /// The nodes for which [`Diffusion::stays_within`] fails: those that may come within `margin` of
    /// the region of a carrier that stays at the position of `end` until its time.
    #[inline(always)]
    pub fn may_diffuse_to<S: Simd>(
        &self,
        simd: S,
        end: TimedPoint,
        margin: f64,
        rule: &Eligibility,
        diffusion: &Diffusion,
    ) -> LaneSet {
        let (centre, axes) = (end.position + rule.envelope.centre, rule.envelope.axes);
        let mut lanes = LaneSet::EMPTY;
        for index in 0..WIDTH / S::F64_LANES {
            let x = (Lanes::load(simd, &self.x, index) - centre.x).abs() - axes.x;
            let y = (Lanes::load(simd, &self.y, index) - centre.y).abs() - axes.y;
            let room = x.max(y) - (margin + diffusion.persistence());
            let duration = end.time - Lanes::load(simd, &self.time, index);
            let excess = duration * diffusion.squared_range_rate() - room * room.abs();
            lanes.add_where_not_negative(index, excess);
        }
        lanes
    }

    /// Adds a checkpoint, with the packet at `position`, to each excursion. Returns the nodes that
    /// are at least as far or as old as `limits`, and any unused lanes.
    #[inline(always)]
    pub fn record_checkpoint<S: Simd>(
        &mut self,
        simd: S,
        position: Vector,
        rule: &Eligibility,
        limits: Excursion,
    ) -> LaneSet {
        let (centre, axes) = (position + rule.envelope.centre, rule.envelope.axes);
        let mut lanes = LaneSet::EMPTY;
        for index in 0..WIDTH / S::F64_LANES {
            let x = (Lanes::load(simd, &self.x, index) - centre.x).abs() - axes.x;
            let y = (Lanes::load(simd, &self.y, index) - centre.y).abs() - axes.y;
            let (distance, blocks) = (x.max(y), Lanes::load(simd, &self.blocks, index) + 1.0);
            distance
                .max(Lanes::load(simd, &self.max_distance, index))
                .store(&mut self.max_distance, index);
            blocks.store(&mut self.blocks, index);
            let excess = (distance - limits.max_distance).max(blocks - limits.blocks);
            lanes.add_where_not_negative(index, excess);
        }
        lanes
    }
}

/// A necessary condition for [`Eligibility::entry`] to find an entry, computed without a branch. The node,
/// on a trajectory relative to the carrier, must touch the envelope during `span` (or be at rest), and
/// must have a gain at some moment of the span.
#[inline(always)]
pub(super) fn may_enter(node: &Trajectory, span: Span, rule: &Eligibility) -> bool {
    let origin = [node.origin.x, node.origin.y].map(Lanes::one);
    let velocity = [node.velocity.x, node.velocity.y].map(Lanes::one);
    let span = [span.from, span.to].map(Lanes::one);
    approach(origin, velocity, Lanes::one(node.level), span, rule, rule.slope != 0.0).not_negative()
        != 0
}

/// Negative where [`may_enter`] does not hold.
#[inline(always)]
fn approach<S: Simd>(
    [x, y]: [Lanes<S>; 2],
    [vx, vy]: [Lanes<S>; 2],
    rise: Lanes<S>,
    [from, to]: [Lanes<S>; 2],
    rule: &Eligibility,
    is_pulled: bool,
) -> Lanes<S> {
    let mut gain = rise + rule.headroom;
    if is_pulled {
        // The gain is linear in time, so it peaks at an end of the span.
        let growth = vx * rule.slope;
        gain = gain + x * rule.slope + (growth * from).max(growth * to);
    }

    // The closest approach, with the envelope stretched to a disk. Every term is multiplied through
    // by the squared speed, since a division would be the slowest step.
    let Envelope { centre, axes, inverse_axes } = rule.envelope;
    let (stretch, radius) = (axes.x * inverse_axes.y, axes.x * WIDENING);
    let (x, y, vy) = (x - centre.x, (y - centre.y) * stretch, vy * stretch);
    let (square, along, across) = (vx * vx + vy * vy, x * vx + y * vy, x * vy - y * vx);
    let along = (along + square * from).max(x.all(0.0)).min(along + square * to);
    gain.min(square * (radius * radius) - across * across - along * along)
}

impl ReachBound {
    /// Negative where a node at this offset from a carrier cannot get to its region in `time`.
    #[inline(always)]
    fn margin<S: Simd>(&self, [x, y]: [Lanes<S>; 2], time: Lanes<S>) -> Lanes<S> {
        let x = ((x - self.centre.x).abs() - self.half_segment.x).max(x.all(0.0));
        let y = ((y - self.centre.y).abs() - self.half_segment.y).max(x.all(0.0));
        let radius = time * self.speed + self.radius;
        radius * radius - (x * x + y * y)
    }
}

#[cfg(test)]
mod tests;
