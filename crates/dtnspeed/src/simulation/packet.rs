//! One packet's journey, step by step.

use pulp::Simd;

use super::draw::{Crossings, Proposal, Stream};
use super::luck::Luck;
use super::memory::{Entry, Former, Formers, History, MOST_STEPS, Past, Returns};
use super::rule::Rule;
use super::track::{Event, Kind, Span, Track};
use super::world::World;
use crate::model::Vector;

/// Coordinates and the clock are recentred past this size, which keeps rounding below 1e-11.
const RECENTRE_AT: f64 = 32_768.0;

/// A ride, which may take no time, and what ended it. Velocities are relative to the crowd.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub duration: f64,
    pub velocity: Vector,
    pub end: End,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum End {
    /// The carrier turned, to this velocity.
    Turn(Vector),
    Hop {
        offset: Vector,
        cause: Cause,
    },
    /// The time allowed for the step ran out.
    Pause,
}

/// Why a hop happened: the paper's families B, C and D, or the hop before it.
#[derive(Clone, Copy, Debug)]
pub(super) enum Cause {
    CarrierTurn,
    NeighbourTurn,
    Entry,
    Relay,
}

/// What a packet notes about the simulation itself, to steer the run.
#[derive(Clone, Debug)]
pub(super) struct Log {
    /// A count of elementary operations, each some twenty nanoseconds. Unlike a clock, it repeats.
    pub work: u64,
    /// Hops to nodes that the packet did not remember.
    pub strangers: u64,
    pub returns: Returns,
}

/// A node that the packet hops to.
#[derive(Clone, Copy, Debug)]
enum Receiver {
    Stranger(Proposal),
    Former(usize),
}

/// What the last step showed: no unknown node is eligible against this level, for its holder.
#[derive(Clone, Copy, Debug)]
struct Bar {
    level: f64,
    /// The hop that has been made since, if any.
    hop: Option<Vector>,
}

#[derive(Clone, Debug)]
pub(super) struct Packet {
    pub log: Log,
    /// Since it was last collected.
    pub luck: Luck,
    stream: Stream,
    now: f64,
    holder: Track,
    last: Bar,
    history: History,
    formers: Formers,
}

impl Packet {
    /// A packet on a random node of a network that it knows nothing about.
    pub fn new(world: &World, mut stream: Stream) -> Self {
        Self {
            log: Log { work: 0, strangers: 0, returns: Returns::NONE },
            luck: Luck::default(),
            holder: Track::through(Vector::ZERO, 0.0, stream.kind(&world.kinds)),
            stream,
            now: 0.0,
            last: Bar { level: f64::INFINITY, hop: Some(Vector::ZERO) },
            history: History::new(),
            formers: Formers::default(),
        }
    }

    /// The same, for a journey with no warm-up in which to learn how much history it needs.
    pub fn unforgetting(world: &World, stream: Stream) -> Self {
        let mut packet = Self::new(world, stream);
        packet.history.keep(MOST_STEPS);
        packet
    }

    /// The holder's velocity, relative to the crowd.
    pub fn velocity(&self) -> Vector {
        self.holder.velocity
    }

    pub fn stream(&self) -> &Stream {
        &self.stream
    }

    /// How many former carriers the packet remembers.
    pub fn remembered(&self) -> usize {
        self.formers.len()
    }

    /// How many it has forgotten.
    pub fn forgotten(&self) -> u64 {
        self.formers.forgotten
    }

    /// Follows the packet to its next hop or turn, for no longer than `time_limit`.
    #[inline(always)]
    pub fn step<S: Simd>(&mut self, simd: S, world: &World, time_limit: f64) -> Step {
        if self.history.is_full() {
            self.pass_checkpoint(simd, world);
        } else if self.formers.has_hopped_far() {
            self.log.work += self.formers.wake(self.here(), world, &mut self.stream);
        }
        self.log.work += 4;
        let (start, Track { velocity, level, .. }) = (self.now, self.holder);
        if let Some((receiver, gain)) = self.look(simd, world) {
            self.history.push(&self.holder, Span { from: start, to: start }, &world.reach);
            let end = self.hop(receiver, level + gain, self.cause_of_look());
            return Step { duration: 0.0, velocity, end };
        }

        let to_turn = world.leg_duration(&mut self.stream);
        let ride = Span { from: start, to: start + to_turn }.until(start + time_limit);
        self.history.push(&self.holder, ride, &world.reach);
        if let Some((receiver, gain, cause)) = self.ride(simd, world, ride) {
            let end = self.hop(receiver, level + gain, cause);
            return Step { duration: self.now - start, velocity, end };
        }
        self.last = Bar { level, hop: None };
        if time_limit < to_turn {
            return Step { duration: time_limit, velocity, end: End::Pause };
        }
        self.holder = self.holder.turned(self.now, self.stream.kind(&world.kinds));
        Step { duration: to_turn, velocity, end: End::Turn(self.holder.velocity) }
    }

    /// The best node that is eligible at this moment, with its gain. Where no stranger competes, a
    /// former carrier is left for the ride to find.
    #[inline(always)]
    fn look<S: Simd>(&mut self, simd: S, world: &World) -> Option<(Receiver, f64)> {
        let (rule, neighbours, level) = (&world.rule, &world.neighbours, self.holder.level);
        let (mut best, mut best_gain, mut knows_formers) = (None, 0.0, false);
        let mut mass =
            if self.last.hop.is_some() { 0.0 } else { neighbours.start_of(self.last.level) };
        let mut end = neighbours.end_of(level);
        loop {
            mass += self.stream.exponential();
            if mass >= end {
                return best.map(|receiver| (receiver, best_gain));
            }
            self.log.work += 2;
            let Some(node) = neighbours.draw(mass, &world.kinds, &mut self.stream) else {
                continue;
            };
            // After a hop, too many proposals are rejected for their places to matter.
            if self.last.hop.is_none() {
                world.odds.note_inside(&mut self.luck, node.offset);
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

    fn cause_of_look(&self) -> Cause {
        if self.last.hop.is_some() { Cause::Relay } else { Cause::CarrierTurn }
    }

    /// Moves the clock to the first node that becomes eligible during `ride`, or else to its end.
    /// The gain is that of a node which is eligible from the start, or zero.
    #[inline(always)]
    fn ride<S: Simd>(
        &mut self,
        simd: S,
        world: &World,
        ride: Span,
    ) -> Option<(Receiver, f64, Cause)> {
        let crossings = Crossings::new(&self.holder, world.density, &world.rule, &world.kinds);
        // Turns are counted in nodes, which is to say in units of the turn rate.
        let turners = world.neighbours.end_of(self.holder.level);
        let total = turners + crossings.rate * world.mean_leg;
        let mut time = ride.from;
        let former = loop {
            let wait = world.leg_duration(&mut self.stream);
            if wait >= (ride.to - time) * total {
                break self.follow(simd, world, ride.to)?;
            }
            time += wait / total;
            self.log.work += 2;
            let pick = total * self.stream.uniform();
            let (node, before, clear_since, cause) = if pick < turners {
                let Some((node, before)) = self.turning_stranger(world, pick) else { continue };
                (node, before, time, Cause::NeighbourTurn)
            } else {
                let Some(node) = self.crossing_stranger(world, &crossings) else { continue };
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
        let node = world.neighbours.draw(mass, &world.kinds, &mut self.stream)?;
        let before = self.stream.kind(&world.kinds);
        let gains = |kind: Kind| world.rule.gain(kind.level - self.holder.level, node.offset) > 0.0;
        if !gains(node.kind) || gains(before) {
            return None;
        }
        world.odds.note_inside(&mut self.luck, node.offset);
        Some((node, before))
    }

    /// A node that becomes eligible by moving (family D).
    #[inline(always)]
    fn crossing_stranger(&mut self, world: &World, crossings: &Crossings) -> Option<Proposal> {
        let node = crossings.draw(&self.holder, &world.rule, &world.kinds, &mut self.stream)?;
        let velocity = node.kind.velocity - self.holder.velocity;
        world.odds.note_crossing(&mut self.luck, node.offset, velocity, &world.rule);
        Some(node)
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

    /// Ends the newest leg, with this `bar`, by a hop.
    #[inline(always)]
    fn hop(&mut self, receiver: Receiver, bar: f64, cause: Cause) -> End {
        self.history.amend(self.now, bar);
        let (sender, place) = (self.holder, self.holder.at(self.now));
        let offset = match receiver {
            Receiver::Stranger(Proposal { kind, offset }) => {
                self.log.strangers += 1;
                self.holder = Track::through(place + offset, self.now, kind);
                offset
            }
            Receiver::Former(index) => {
                let Former { track, absence, .. } = self.formers.nearby.remove(index);
                self.log.returns.record(absence);
                self.holder = track;
                self.holder.at(self.now) - place
            }
        };
        self.formers.push(sender, Event { time: self.now, place }, offset);
        self.last = Bar { level: bar, hop: Some(offset) };
        End::Hop { offset, cause }
    }

    fn here(&self) -> Event {
        Event { time: self.now, place: self.holder.at(self.now) }
    }

    #[inline(always)]
    fn pass_checkpoint<S: Simd>(&mut self, simd: S, world: &World) {
        let here = self.here();
        if here.time.max(here.place.largest_coordinate()) > RECENTRE_AT {
            self.history.recentre(here, &world.reach);
            self.formers.recentre(here);
            self.holder = self.holder.recentred(here);
            self.now = 0.0;
        }
        self.log.work += self.formers.pass(simd, self.here(), world, &mut self.stream);
        self.history.open_chapter(self.here());
    }
}

impl Bar {
    /// Whether a node would have been eligible then. Growing its past would show the same, slowly.
    #[inline(always)]
    fn rules_out(&self, node: &Proposal, rule: &Rule) -> bool {
        let offset = node.offset + self.hop.unwrap_or_default();
        rule.gain(node.kind.level - self.level, offset) > 0.0 && rule.region.contains(offset)
    }
}
