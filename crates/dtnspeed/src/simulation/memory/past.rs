//! Grows a proposed node's past backwards, and tests it against the packet's history.
//!
//! The motion is reversible, so a past is drawn like a future. Only as much of it is drawn as could
//! have met the packet.

use pulp::{Simd, WithSimd};

use super::block::Block;
use super::history::History;
use super::horizon::Absence;
use crate::simulation::draw::Stream;
use crate::simulation::track::{Event, Span, Track};
use crate::simulation::world::World;

#[derive(Clone, Copy, Debug, Default)]
pub struct Past {
    /// Whether the node would have been eligible before, in which case it cannot exist.
    pub noticed: bool,
    pub absence: Absence,
    /// How many chapters it reaches back.
    pub age: usize,
    pub work: u64,
}

impl Past {
    /// The past of a node that is on `track` at time `now`, as far as it is noticed or strays beyond
    /// the horizon. Its present leg is known to have escaped notice since `clear_since`.
    #[inline(always)]
    pub fn grow<S: Simd>(
        simd: S,
        track: Track,
        [now, clear_since]: [f64; 2],
        history: &History,
        world: &World,
        stream: &mut Stream,
    ) -> Self {
        let leg = Span { from: now - world.leg_duration(stream), to: clear_since };
        let mut growth = Growth { past: Self::default(), track, leg, history, world, stream };
        let (holders, start) = history.latest();
        if growth.is_decided_in(simd, holders, start.time) {
            return growth.past;
        }
        simd.vectorize(growth)
    }
}

struct Growth<'a> {
    past: Past,
    /// The earliest leg drawn so far.
    track: Track,
    leg: Span,
    history: &'a History,
    world: &'a World,
    stream: &'a mut Stream,
}

impl WithSimd for Growth<'_> {
    type Output = Past;

    /// Goes on through the closed chapters.
    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) -> Past {
        let (history, world) = (self.history, self.world);
        let (mut checkpoint, mut passed) = (history.latest().1, 1);
        loop {
            let mut seen = self.last_seen(checkpoint.time);
            let distance = world.rule.distance(seen.place - checkpoint.place);
            self.past.absence.pass(passed, distance);
            self.past.work += 1;
            self.past.age += passed;
            let age = self.past.age;
            let Some(older) = history.chapter(age).filter(|_| distance <= world.horizon.distance())
            else {
                return self.past;
            };
            if world.diffusion.stays_within(distance, world.diffusion.shortest_leap()) {
                seen = self.go_back_to(checkpoint.time);
                if let Some((chapters, landing)) = history.longest_leap(age - 1, seen, world) {
                    (checkpoint, passed) = (landing.checkpoint, chapters);
                    continue;
                }
            }
            (checkpoint, passed) = (older.checkpoint, 1);
            if let Some(lane) = older.legs.in_reach_before(simd, seen, &world.reach).next_back() {
                self.go_back_to(older.legs.span(lane).to);
                if self.is_decided_in(simd, &older.legs, checkpoint.time) {
                    return self.past;
                }
            } else if older.legs.was_always_behind(
                simd,
                self.last_seen(checkpoint.time),
                &world.reach,
            ) {
                return self.past;
            }
        }
    }
}

impl Growth<'_> {
    /// Draws legs back to `start`, and says whether that settles the matter: either one was eligible
    /// for one of these holders, or none before can have been.
    #[inline(always)]
    fn is_decided_in<S: Simd>(&mut self, simd: S, holders: &Block, start: f64) -> bool {
        let world = self.world;
        loop {
            self.past.work += 1;
            for lane in holders.passed_by(simd, &self.track, self.leg, &world.rule) {
                let node = self.track.seen_from(&holders.track(lane));
                if world.rule.entry(&node, self.leg.overlap(holders.span(lane))).is_some() {
                    self.past.noticed = true;
                    return true;
                }
            }
            if holders.was_always_behind(simd, self.last_seen(start), &world.reach) {
                return true;
            }
            let turn = self.leg.from;
            if turn < start {
                return false;
            }
            self.track = self.track.turned(turn, self.stream.kind(&world.kinds));
            self.leg = Span { from: turn - world.leg_duration(self.stream), to: turn };
        }
    }

    /// Where the node is known to have been, as near to `time` as its past has been drawn.
    #[inline(always)]
    fn last_seen(&self, time: f64) -> Event {
        let time = self.leg.since(time).from;
        Event { time, place: self.track.at(time) }
    }

    /// Draws the past back to `time` without testing it.
    #[inline(always)]
    fn go_back_to(&mut self, time: f64) -> Event {
        let Self { track, leg, world, stream, .. } = self;
        if leg.from > time {
            let before = track.turned(leg.from, stream.kind(&world.kinds));
            (*track, leg.from) =
                world.diffusion.advance(before, leg.from, time, &world.kinds, stream);
            leg.to = time;
            self.past.work += 1;
        }
        self.last_seen(time)
    }
}
