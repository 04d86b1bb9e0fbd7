//! The former carriers near the packet, and the first of them to become eligible again.
//!
//! Each is left at its last known position until it could have reached the region at top speed.
//! Only then is its motion drawn, turn by turn. Turns are memoryless, so drawing them late is
//! exact.

use pulp::Simd;

use super::carrier_set::CarrierSet;
use super::kernels::may_enter;
use super::lanes::LaneSet;
use crate::model::{Eligibility, Vector};
use crate::simulation::context::SimulationContext;
use crate::simulation::counters::PacketCounters;
use crate::simulation::draw::RandomStream;
use crate::simulation::trajectory::{Span, TimedPoint, Trajectory};

/// The nearby former carriers, by index.
#[derive(Clone, Debug, Default)]
pub struct NearbyCarriers {
    pub set: CarrierSet,
    /// The legs of the latest call to [`Self::follow`], in case an entry cuts them short.
    legs: Vec<FollowedLeg>,
}

/// A leg that was drawn for the former carrier with this index, from this time on.
#[derive(Clone, Copy, Debug)]
struct FollowedLeg {
    index: usize,
    trajectory: Trajectory,
    from: f64,
}

/// A former carrier that becomes eligible.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Reentry {
    pub index: usize,
    pub time: f64,
    pub gain: f64,
    /// Whether it does so at the very start of a leg, rather than by moving.
    pub by_turning: bool,
}

impl NearbyCarriers {
    /// Moves the former carriers through `span`, up to the first that becomes eligible. Among those
    /// that are eligible from the start, that is the one with the highest gain.
    #[inline(always)]
    pub fn follow<S: Simd>(
        &mut self,
        simd: S,
        carrier: &Trajectory,
        mut span: Span,
        context: &SimulationContext,
        stream: &mut RandomStream,
        counters: &mut PacketCounters,
    ) -> Option<Reentry> {
        let end = TimedPoint { time: span.to, position: carrier.at(span.to) };
        let mut first: Option<Reentry> = None;
        self.legs.clear();
        let mut start = 0;
        while start < self.set.len() {
            for lane in self.set.able_to_reach(simd, start, end, &context.reach) {
                if let Some(entry) =
                    self.walk(start + lane, carrier, span, context, stream, counters)
                    && first.is_none_or(|first| entry.time < first.time || entry.gain > first.gain)
                {
                    (first, span.to) = (Some(entry), entry.time);
                }
            }
            start += LaneSet::CAPACITY;
        }
        counters.work += (self.legs.len() + self.set.len() / 16) as u64;
        if first.is_some() {
            self.rewind(span.to);
        }
        first
    }

    /// Moves up to the present those that could be in the region of a carrier that is `here`, and
    /// gives `see` the index, the level and the offset of each. Returns the work done.
    #[inline(always)]
    pub fn visit<S: Simd>(
        &mut self,
        simd: S,
        here: TimedPoint,
        context: &SimulationContext,
        stream: &mut RandomStream,
        mut see: impl FnMut(usize, f64, Vector, &mut RandomStream),
    ) -> u64 {
        let mut work = self.set.len() as u64 / 16;
        for start in (0..self.set.len()).step_by(LaneSet::CAPACITY) {
            for lane in self.set.able_to_reach(simd, start, here, &context.reach) {
                let index = start + lane;
                let (mut node, seen) =
                    (self.set.trajectories[index], self.set.last_seen(index).time);
                if seen < here.time {
                    (node, _) =
                        context.diffusion.advance(node, seen, here.time, &context.kinds, stream);
                    self.set.set_track(index, node, here.time);
                }
                see(index, node.level, node.at(here.time) - here.position, stream);
                work += 1;
            }
        }
        work
    }

    /// Moves one to the end of `span`, unless it becomes eligible on the way.
    #[inline(always)]
    fn walk(
        &mut self,
        index: usize,
        carrier: &Trajectory,
        span: Span,
        context: &SimulationContext,
        stream: &mut RandomStream,
        counters: &mut PacketCounters,
    ) -> Option<Reentry> {
        let (trajectory, seen) = (self.set.trajectories[index], self.set.last_seen(index).time);
        let (mut trajectory, mut turn) =
            context.diffusion.advance(trajectory, seen, span.from, &context.kinds, stream);
        let mut from = span.from;
        loop {
            self.legs.push(FollowedLeg { index, trajectory, from });
            let (node, leg) = (trajectory.seen_from(carrier), span.until(turn).since(from));
            if context.reveals_region && node.level <= 0.0 {
                // Any visit to a revealed region is a meeting, whether or not the node is eligible.
                let visitor = Trajectory { level: 1.0, ..node };
                if self.set.is_on_excursion(index) && entry(&visitor, leg, &context.rule).is_some()
                {
                    counters.returns.record(self.set.end_excursion(index));
                }
            } else if let Some(time) = entry(&node, leg, &context.rule) {
                let gain = context.rule.gain(node.level, node.at(time));
                return Some(Reentry { index, time, gain, by_turning: time == from });
            }
            if turn >= span.to {
                self.set.set_track(index, trajectory, span.to);
                return None;
            }
            (trajectory, from) = (trajectory.turned(turn, stream.kind(&context.kinds)), turn);
            turn += trajectory.leg_duration(stream);
        }
    }

    /// Discards what the carriers just followed did after `time`. The packet hops then, and by the
    /// Markov property their later motion can be drawn afresh.
    #[inline(never)]
    fn rewind(&mut self, time: f64) {
        for nth in 0..self.legs.len() {
            let FollowedLeg { index, trajectory, from } = self.legs[nth];
            if from <= time {
                self.set.set_track(index, trajectory, time);
            }
        }
    }
}

/// The first moment of `leg` at which a node, as the carrier sees it, is eligible.
#[inline(always)]
fn entry(node: &Trajectory, leg: Span, rule: &Eligibility) -> Option<f64> {
    if may_enter(node, leg, rule) { node.entry(rule, leg) } else { None }
}
