//! One packet's journey, step by step.

mod search;

use pulp::Simd;

use super::draw::{Crossings, Proposal, Stream};
use super::luck::Luck;
use super::memory::{Former, Formers, History, MOST_STEPS, Returns};
use super::step::{Cause, End, Step};
use super::track::{Event, Span, Track};
use super::world::World;
use crate::model::Vector;
use search::{Bar, Receiver};

/// Coordinates and the clock are recentred past this size, which keeps rounding below 1e-11.
const RECENTRE_AT: f64 = 32_768.0;
/// A ride pauses after about this many proposals of crossings, so that no step takes long.
const MOST_CROSSINGS: f64 = 1000.0;

/// What a packet notes about the simulation itself, to steer the run.
#[derive(Clone, Debug)]
pub(super) struct Log {
    /// A count of elementary operations, each some twenty nanoseconds. Unlike a clock, it repeats.
    pub work: u64,
    /// Hops to nodes that the packet did not remember.
    pub strangers: u64,
    pub returns: Returns,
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
            last: Bar::NONE,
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

    /// Begins such a journey in a fresh network. The log and the luck run on.
    pub fn start_over(&mut self, world: &World) {
        self.holder = Track::through(Vector::ZERO, 0.0, self.stream.kind(&world.kinds));
        (self.now, self.last) = (0.0, Bar::NONE);
        (self.history, self.formers) = (History::new(), Formers::default());
        self.history.keep(MOST_STEPS);
    }

    /// The holder's velocity, relative to the crowd.
    pub fn velocity(&self) -> Vector {
        self.holder.velocity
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
    pub fn step<S: Simd>(&mut self, simd: S, world: &World, mut time_limit: f64) -> Step {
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
        let crossings = Crossings::new(&self.holder, world.density, &world.rule, &world.kinds);
        if crossings.rate * to_turn > MOST_CROSSINGS {
            time_limit = time_limit.min(MOST_CROSSINGS / crossings.rate);
        }
        let ride = Span { from: start, to: start + to_turn }.until(start + time_limit);
        self.history.push(&self.holder, ride, &world.reach);
        if let Some((receiver, gain, cause)) = self.ride(simd, world, ride, &crossings) {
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
