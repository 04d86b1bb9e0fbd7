//! The SIMD kernels. Each compares a block of nodes with one more, and picks out the few that
//! deserve an exact test.

use pulp::Simd;

use super::block::{Block, Sightings, WIDTH};
use super::horizon::Absence;
use super::lanes::{LaneSet, Lanes};
use super::reach::{Reach, WIDENING};
use crate::model::Vector;
use crate::simulation::rule::{Envelope, Rule};
use crate::simulation::track::{Event, Span, Track};

impl Block {
    /// The holders for which [`may_enter`] holds, for a node that is on `track` during `span`.
    #[inline(always)]
    pub fn passed_by<S: Simd>(&self, simd: S, track: &Track, span: Span, rule: &Rule) -> LaneSet {
        let mut lanes = LaneSet::EMPTY;
        for index in 0..WIDTH / S::F64_LANES {
            let [x, y, vx, vy, level, from, to] = self.load(simd, index);
            let origin = [track.origin.x - x, track.origin.y - y];
            let velocity = [track.velocity.x - vx, track.velocity.y - vy];
            let (from, to) = (from.max(from.all(span.from)), to.min(to.all(span.to)));
            let margin = approach(origin, velocity, track.level - level, [from, to], rule);
            lanes.add_where_not_negative(index, margin.min(to - from));
        }
        lanes
    }

    /// The holders whose region, during their span, could have held a node that is later `seen`.
    #[inline(always)]
    pub fn in_reach_before<S: Simd>(&self, simd: S, seen: Event, reach: &Reach) -> LaneSet {
        let mut lanes = LaneSet::EMPTY;
        for index in 0..WIDTH / S::F64_LANES {
            let [x, y, vx, vy, _, from, _] = self.load(simd, index);
            let offset = [seen.place.x - (x + vx * from), seen.place.y - (y + vy * from)];
            let time = seen.time - from;
            lanes.add_where_not_negative(index, reach.margin(offset, time).min(time));
        }
        lanes
    }

    /// Whether the region was behind a node at all times before it was `seen`, whatever turns that
    /// made. This ends most pasts of a packet that outruns the nodes. The oldest leg must start by
    /// then.
    #[inline(always)]
    pub fn was_always_behind<S: Simd>(&self, simd: S, seen: Event, reach: &Reach) -> bool {
        let (lead, mut in_doubt) = (reach.lead(seen) - reach.tip, 0);
        for index in 0..WIDTH / S::F64_LANES {
            let since = seen.time - Lanes::load(simd, &self.from, index);
            in_doubt |= since.min(Lanes::load(simd, &self.record, index) - lead).not_negative();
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

impl Sightings {
    /// The nodes that could get into the region of a holder on its way to `end`. There must be no
    /// more of them than a set can hold.
    #[inline(always)]
    pub fn able_to_reach<S: Simd>(simd: S, blocks: &[Self], end: Event, reach: &Reach) -> LaneSet {
        let (mut lanes, registers) = (LaneSet::EMPTY, WIDTH / S::F64_LANES);
        for (number, block) in blocks.iter().enumerate() {
            for index in 0..registers {
                let x = Lanes::load(simd, &block.x, index) - end.place.x;
                let y = Lanes::load(simd, &block.y, index) - end.place.y;
                let time = end.time - Lanes::load(simd, &block.time, index);
                lanes
                    .add_where_not_negative(number * registers + index, reach.margin([x, y], time));
            }
        }
        lanes
    }

    /// Adds a checkpoint at `place` to each absence, and picks out the nodes that are as far or as
    /// old as `limits`. Unused lanes are among them.
    #[inline(always)]
    pub fn pass<S: Simd>(
        &mut self,
        simd: S,
        place: Vector,
        rule: &Rule,
        limits: Absence,
    ) -> LaneSet {
        let (centre, axes) = (place + rule.envelope.centre, rule.envelope.axes);
        let mut lanes = LaneSet::EMPTY;
        for index in 0..WIDTH / S::F64_LANES {
            let x = (Lanes::load(simd, &self.x, index) - centre.x).abs() - axes.x;
            let y = (Lanes::load(simd, &self.y, index) - centre.y).abs() - axes.y;
            let (distance, chapters) = (x.max(y), Lanes::load(simd, &self.chapters, index) + 1.0);
            distance.max(Lanes::load(simd, &self.strayed, index)).store(&mut self.strayed, index);
            chapters.store(&mut self.chapters, index);
            let excess = (distance - limits.strayed).max(chapters - limits.chapters);
            lanes.add_where_not_negative(index, excess);
        }
        lanes
    }
}

/// Whether a node, as a holder sees it, touches the envelope or keeps pace during `span`, and at
/// some moment of it has a gain. That holds wherever [`Rule::entry`] finds an entry, and takes no
/// branch to find out.
#[inline(always)]
pub(super) fn may_enter(node: &Track, span: Span, rule: &Rule) -> bool {
    let origin = [node.origin.x, node.origin.y].map(Lanes::one);
    let velocity = [node.velocity.x, node.velocity.y].map(Lanes::one);
    let span = [span.from, span.to].map(Lanes::one);
    approach(origin, velocity, Lanes::one(node.level), span, rule).not_negative() != 0
}

/// Negative where [`may_enter`] does not hold.
#[inline(always)]
fn approach<S: Simd>(
    [x, y]: [Lanes<S>; 2],
    [vx, vy]: [Lanes<S>; 2],
    rise: Lanes<S>,
    [from, to]: [Lanes<S>; 2],
    rule: &Rule,
) -> Lanes<S> {
    let mut gain = rise + rule.headroom;
    if rule.slope != 0.0 {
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

impl Reach {
    /// Negative where a node at this offset from a holder cannot get to its region in `time`.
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
