//! The search for the node that wins the packet next.

use pulp::Simd;

use super::Packet;
use crate::model::Vector;
use crate::simulation::draw::{Crossings, Proposal};
use crate::simulation::luck::Sweep;
use crate::simulation::memory::{Entry, Past};
use crate::simulation::rule::Rule;
use crate::simulation::step::Cause;
use crate::simulation::track::{Kind, Span, Track};
use crate::simulation::world::World;

/// A node that the packet hops to.
#[derive(Clone, Copy, Debug)]
pub(super) enum Receiver {
    Stranger(Proposal),
    Former(usize),
}

/// What the last step showed: no unknown node is eligible against this level, for its holder.
#[derive(Clone, Copy, Debug)]
pub(super) struct Bar {
    pub level: f64,
    /// The hop that has been made since, if any.
    pub hop: Option<Vector>,
}

impl Packet {
    /// The best node that is eligible at this moment, with its gain. Where no stranger competes, a
    /// former carrier is left for the ride to find.
    #[inline(always)]
    pub(super) fn look<S: Simd>(&mut self, simd: S, world: &World) -> Option<(Receiver, f64)> {
        let (rule, neighbours, level) = (&world.rule, &world.neighbours, self.holder.level);
        let (mut best, mut best_gain, mut knows_formers) = (None, 0.0, false);
        let start =
            if self.last.hop.is_some() { 0.0 } else { neighbours.start_of(self.last.level) };
        let (mut mass, mut end, mut sweep) = (start, neighbours.end_of(level), Sweep::from(start));
        loop {
            let next = mass + self.stream.exponential();
            if next >= end {
                let hop = self.last.hop.map(|hop| hop.stretched(rule.envelope.inverse_axes));
                self.luck.note_look(sweep, if end > mass { end } else { mass }, hop);
                return best.map(|receiver| (receiver, best_gain));
            }
            mass = next;
            sweep.note(mass);
            self.log.work += 2;
            let Some(node) = neighbours.draw(mass, &world.kinds, &mut self.stream) else {
                continue;
            };
            // After a hop, too many proposals are rejected for their places to matter.
            if self.last.hop.is_none() {
                self.luck.note_place(node.offset, &world.odds);
            }
            let gain = rule.gain(node.kind.level - level, node.offset);
            if gain <= best_gain || self.last.rules_out(&node, rule) {
                continue;
            }
            if !std::mem::replace(&mut knows_formers, true)
                && let Some(former) = self.follow(simd, world, self.now)
            {
                (best, best_gain) = (Some(Receiver::Former(former.index)), former.gain);
            }
            if gain > best_gain && self.is_unnoticed(simd, world, node.offset, node.kind, self.now)
            {
                (best, best_gain) = (Some(Receiver::Stranger(node)), gain);
            }
            end = neighbours.end_of(level + best_gain);
        }
    }

    pub(super) fn cause_of_look(&self) -> Cause {
        if self.last.hop.is_some() { Cause::Relay } else { Cause::CarrierTurn }
    }

    /// Moves the clock to the first node that becomes eligible during `ride`, or else to its end.
    /// The gain is that of a node which is eligible from the start, or zero.
    #[inline(always)]
    pub(super) fn ride<S: Simd>(
        &mut self,
        simd: S,
        world: &World,
        ride: Span,
        crossings: &Crossings,
    ) -> Option<(Receiver, f64, Cause)> {
        // Turns are counted in nodes, which is to say in units of the turn rate.
        let turners = world.neighbours.end_of(self.holder.level);
        let total = turners + crossings.rate * world.mean_leg;
        let fresh_turners = world.odds.fresh_share(self.holder.level) * turners * world.turn_rate;
        let mut time = ride.from;
        let former = loop {
            let wait = world.leg_duration(&mut self.stream);
            if wait >= (ride.to - time) * total {
                self.luck.note_wait(ride.to - time, fresh_turners, crossings.rate);
                break self.follow(simd, world, ride.to)?;
            }
            self.luck.note_wait(wait / total, fresh_turners, crossings.rate);
            time += wait / total;
            self.log.work += 2;
            let pick = total * self.stream.uniform();
            let (node, before, clear_since, cause) = if pick < turners {
                let Some((node, before)) = self.turning_stranger(world, pick) else { continue };
                (node, before, time, Cause::NeighbourTurn)
            } else {
                let Some(node) = self.crossing_stranger(world, crossings) else { continue };
                // A line enters a convex set once, so its present leg is clear of this ride.
                (node, node.kind, ride.from, Cause::Entry)
            };
            if let Some(former) = self.follow(simd, world, time) {
                break former;
            }
            if self.is_unnoticed(simd, world, node.offset, before, clear_since) {
                return Some((Receiver::Stranger(node), 0.0, cause));
            }
        };
        let (gain, cause) = match former {
            Entry { time, gain, .. } if time == ride.from => (gain, self.cause_of_look()),
            Entry { by_turning: true, .. } => (0.0, Cause::NeighbourTurn),
            Entry { .. } => (0.0, Cause::Entry),
        };
        Some((Receiver::Former(former.index), gain, cause))
    }

    /// Moves the clock to `time`, or to the first former carrier that becomes eligible before it.
    #[inline(always)]
    fn follow<S: Simd>(&mut self, simd: S, world: &World, time: f64) -> Option<Entry> {
        let Self { formers, holder, stream, log, .. } = self;
        let span = Span { from: self.now, to: time };
        let entry = formers.nearby.follow(simd, holder, span, world, stream, &mut log.work);
        self.now = entry.map_or(time, |entry| entry.time);
        entry
    }

    /// A node in the region that becomes eligible by turning (family C), and its kind before that.
    #[inline(always)]
    fn turning_stranger(&mut self, world: &World, mass: f64) -> Option<(Proposal, Kind)> {
        let before = self.stream.kind(&world.kinds);
        self.luck.note_turner(before, self.holder.level, &world.odds);
        let node = world.neighbours.draw(mass, &world.kinds, &mut self.stream)?;
        let (rule, level) = (&world.rule, self.holder.level);
        if rule.gain(node.kind.level - level, node.offset) <= 0.0
            || rule.gain(before.level - level, node.offset) > 0.0
        {
            return None;
        }
        self.luck.note_place(node.offset, &world.odds);
        Some((node, before))
    }

    /// A node that becomes eligible by moving (family D).
    #[inline(always)]
    fn crossing_stranger(&mut self, world: &World, crossings: &Crossings) -> Option<Proposal> {
        crossings.draw(&self.holder, &world.rule, &world.kinds, &mut self.stream, &mut self.luck)
    }

    /// Whether a node that has just arrived at `offset`, as this kind, can have escaped notice.
    /// Its present leg is known to have done so since `clear_since`.
    #[inline(always)]
    fn is_unnoticed<S: Simd>(
        &mut self,
        simd: S,
        world: &World,
        offset: Vector,
        kind: Kind,
        clear_since: f64,
    ) -> bool {
        let track = Track::through(self.holder.at(self.now) + offset, self.now, kind);
        let Past { noticed, absence, age, work } = Past::grow(
            simd,
            track,
            [self.now, clear_since],
            &self.history,
            world,
            &mut self.stream,
        );
        self.history.keep(age);
        self.log.work += work;
        if noticed {
            self.log.returns.record(absence);
        }
        !noticed
    }
}

impl Bar {
    /// Before the first step.
    pub const NONE: Self = Self { level: f64::INFINITY, hop: Some(Vector::ZERO) };

    /// Whether a node would have been eligible then. Growing its past would show the same, slowly.
    #[inline(always)]
    fn rules_out(&self, node: &Proposal, rule: &Rule) -> bool {
        let offset = node.offset + self.hop.unwrap_or_default();
        rule.gain(node.kind.level - self.level, offset) > 0.0 && rule.region.contains(offset)
    }
}
