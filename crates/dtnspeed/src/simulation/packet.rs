//! One packet's journey, step by step.

use pulp::Simd;

use super::draw::{Crossings, Proposal, Stream};
use super::luck::Luck;
use super::memory::{Entry, Formers, History, MOST_STEPS, Past, Returns};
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

#[derive(Clone, Debug)]
pub(super) struct Packet {
    pub log: Log,
    /// Since it was last collected.
    pub luck: Luck,
    stream: Stream,
    now: f64,
    holder: Track,
    /// No node in the region has a potential above this; infinite where nothing is known.
    known_bar: f64,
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
            known_bar: f64::INFINITY,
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
            self.pass_checkpoint(world);
        } else if self.formers.has_hopped_far() {
            self.log.work += self.formers.wake(self.here(), world, &mut self.stream);
        }
        let (start, velocity) = (self.now, self.holder.velocity);
        let to_turn = world.leg_duration(&mut self.stream);
        let ride = Span { from: start, to: start + to_turn.min(time_limit) };
        let entry = self.formers.nearby.follow(simd, &self.holder, ride, world, &mut self.stream);
        self.log.work +=
            4 + (self.formers.nearby.followed() + self.formers.nearby.len() / 16) as u64;

        if let Some((receiver, gain)) = self.look(world, entry.filter(|entry| entry.time == start))
        {
            let bar = Track { level: self.holder.level + gain, ..self.holder };
            self.history.push(&bar, Span { from: start, to: start });
            let cause = if self.known_bar.is_finite() { Cause::CarrierTurn } else { Cause::Relay };
            return Step { duration: 0.0, velocity, end: self.hop(receiver, cause) };
        }

        self.history.push(&self.holder, ride);
        if let Some((receiver, cause)) = self.ride(world, ride, entry) {
            self.history.amend(Span { from: start, to: self.now });
            return Step { duration: self.now - start, velocity, end: self.hop(receiver, cause) };
        }
        self.formers.nearby.let_go(self.now);
        self.known_bar = self.holder.level;
        if time_limit < to_turn {
            return Step { duration: time_limit, velocity, end: End::Pause };
        }
        self.holder = self.holder.turned(self.now, self.stream.kind(&world.kinds));
        Step { duration: to_turn, velocity, end: End::Turn(self.holder.velocity) }
    }

    /// The best node that is eligible at this moment, with its gain. `former` is the best of the
    /// former carriers.
    #[inline(always)]
    fn look(&mut self, world: &World, former: Option<Entry>) -> Option<(Receiver, f64)> {
        let (neighbours, level) = (&world.neighbours, self.holder.level);
        let mut best = former.map(|entry| Receiver::Former(entry.index));
        let mut best_gain = former.map_or(0.0, |entry| entry.gain);
        let mut mass = neighbours.start_of(self.known_bar);
        let mut end = neighbours.end_of(level + best_gain);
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
            if self.known_bar.is_finite() {
                world.odds.note_inside(&mut self.luck, node.offset);
            }
            let gain = world.rule.gain(node.kind.level - level, node.offset);
            if gain > best_gain
                && gain <= self.known_bar - level
                && self.is_unnoticed(world, node.offset, node.kind, self.now)
            {
                (best, best_gain) = (Some(Receiver::Stranger(node)), gain);
                end = neighbours.end_of(level + gain);
            }
        }
    }

    /// Moves the clock to the first node that becomes eligible during `ride`, or else to its end.
    /// `entry` is the first that a former carrier makes if none of them turns.
    #[inline(always)]
    fn ride(
        &mut self,
        world: &World,
        ride: Span,
        mut entry: Option<Entry>,
    ) -> Option<(Receiver, Cause)> {
        let (rule, kinds) = (&world.rule, &world.kinds);
        let crossings = Crossings::new(&self.holder, world.density, rule, kinds);
        // Turns are counted in nodes, which is to say in units of the turn rate.
        let formers = self.formers.nearby.followed() as f64;
        let turners = formers + world.neighbours.end_of(self.holder.level);
        let total = turners + crossings.rate * world.mean_leg;
        let mean_gap = 1.0 / (total * world.turn_rate);
        loop {
            let next = self.now + self.stream.exponential() * mean_gap;
            let end = entry.map_or(ride.to, |entry| entry.time);
            if next >= end || total == 0.0 {
                let cause = if end == self.now { Cause::NeighbourTurn } else { Cause::Entry };
                self.now = end;
                return entry.map(|entry| (Receiver::Former(entry.index), cause));
            }
            self.now = next;
            self.log.work += 2;
            let pick = total * self.stream.uniform();
            if pick < formers {
                let (kind, rest) = (self.stream.kind(kinds), Span { from: self.now, ..ride });
                entry =
                    self.formers.nearby.turn(pick as usize, kind, entry, &self.holder, rest, rule);
                continue;
            }
            let stranger = if pick < turners {
                self.turning_stranger(world, pick - formers)
            } else {
                self.crossing_stranger(world, &crossings, ride.from)
            };
            if let Some(node) = stranger {
                let cause = if pick < turners { Cause::NeighbourTurn } else { Cause::Entry };
                return Some((Receiver::Stranger(node), cause));
            }
        }
    }

    /// A node in the region that becomes eligible by turning (family C), if it can exist.
    #[inline(always)]
    fn turning_stranger(&mut self, world: &World, mass: f64) -> Option<Proposal> {
        let node = world.neighbours.draw(mass, &world.kinds, &mut self.stream)?;
        let before = self.stream.kind(&world.kinds);
        let gains = |kind: Kind| world.rule.gain(kind.level - self.holder.level, node.offset) > 0.0;
        if !gains(node.kind) || gains(before) {
            return None;
        }
        world.odds.note_inside(&mut self.luck, node.offset);
        self.is_unnoticed(world, node.offset, before, self.now).then_some(node)
    }

    /// A node that becomes eligible by moving (family D), if it can exist.
    #[inline(always)]
    fn crossing_stranger(
        &mut self,
        world: &World,
        crossings: &Crossings,
        ride_start: f64,
    ) -> Option<Proposal> {
        let node = crossings.draw(&self.holder, &world.rule, &world.kinds, &mut self.stream)?;
        let velocity = node.kind.velocity - self.holder.velocity;
        world.odds.note_crossing(&mut self.luck, node.offset, velocity, &world.rule);
        // A line enters a convex set once, so its present leg is clear of this ride.
        self.is_unnoticed(world, node.offset, node.kind, ride_start).then_some(node)
    }

    /// Whether a node that has just arrived at `offset`, as this kind, can have escaped notice.
    /// Its present leg is known to have done so since `clear_since`.
    #[inline(always)]
    fn is_unnoticed(
        &mut self,
        world: &World,
        offset: Vector,
        kind: Kind,
        clear_since: f64,
    ) -> bool {
        let track = Track::through(self.holder.at(self.now) + offset, self.now, kind);
        let Past { noticed, absence, work } =
            Past::grow(track, self.now, clear_since, &self.history, world, &mut self.stream);
        self.history.keep(absence.chapters);
        self.log.work += work;
        if noticed {
            self.log.returns.record(absence);
        }
        !noticed
    }

    #[inline(always)]
    fn hop(&mut self, receiver: Receiver, cause: Cause) -> End {
        self.formers.nearby.let_go(self.now);
        let (sender, place) = (self.holder, self.holder.at(self.now));
        let offset = match receiver {
            Receiver::Stranger(Proposal { kind, offset }) => {
                self.log.strangers += 1;
                self.holder = Track::through(place + offset, self.now, kind);
                offset
            }
            Receiver::Former(index) => {
                let (track, absence) = self.formers.take(index);
                self.log.returns.record(absence);
                self.holder = track;
                self.holder.at(self.now) - place
            }
        };
        self.formers.push(&sender, self.now, offset);
        self.known_bar = f64::INFINITY;
        End::Hop { offset, cause }
    }

    fn here(&self) -> Event {
        Event { time: self.now, place: self.holder.at(self.now) }
    }

    fn pass_checkpoint(&mut self, world: &World) {
        let here = self.here();
        if here.time.max(here.place.largest_coordinate()) > RECENTRE_AT {
            self.history.recentre(here);
            self.formers.recentre(here);
            self.holder = self.holder.recentred(here);
            self.now = 0.0;
        }
        self.log.work += self.formers.pass(self.here(), world, &mut self.stream);
        self.history.open_chapter(self.here());
    }
}
