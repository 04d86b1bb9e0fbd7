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

#[derive(Clone, Copy, Debug)]
pub struct Past {
    /// Whether the node would have been eligible before, in which case it cannot exist.
    pub noticed: bool,
    pub absence: Absence,
    pub work: u64,
}

impl Past {
    /// The past of a node that is on `track` at time `now`, as far as it is noticed or strays beyond
    /// the horizon. Its present leg is known to have escaped notice since `clear_since`.
    #[inline]
    pub fn grow(
        track: Track,
        now: f64,
        clear_since: f64,
        history: &History,
        world: &World,
        stream: &mut Stream,
    ) -> Self {
        let leg = Span { from: now - world.leg_duration(stream), to: clear_since };
        let past = Self { noticed: false, absence: Absence::default(), work: 0 };
        world.simd.dispatch(Growth { past, track, leg, history, world, stream })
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

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) -> Past {
        let (history, world) = (self.history, self.world);
        let Some(mut chapter) = history.chapter(0) else { return self.past };
        let (mut passed, mut is_in_reach) = (1, true);
        loop {
            let checkpoint = chapter.checkpoint;
            if is_in_reach && self.is_noticed_in(simd, &chapter.legs, checkpoint.time) {
                return Past { noticed: true, ..self.past };
            }
            let mut seen = self.last_seen(checkpoint.time);
            let distance = world.rule.distance(seen.place - checkpoint.place);
            self.past.absence.pass(passed, distance);
            self.past.work += 1;
            let next = self.past.absence.chapters;
            let Some(older) =
                history.chapter(next).filter(|_| distance <= world.horizon.distance())
            else {
                return self.past;
            };
            if world.diffusion.stays_within(distance, world.diffusion.shortest_leap()) {
                seen = self.go_back_to(checkpoint.time);
                if let Some((chapters, landing)) = history.longest_leap(next - 1, seen.place, world)
                {
                    (chapter, passed, is_in_reach) = (landing, chapters, false);
                    continue;
                }
            }
            let newest_in_reach = older.legs.in_reach_before(simd, seen, &world.reach).highest();
            if let Some(lane) = newest_in_reach {
                self.go_back_to(older.legs.span(lane).to);
            }
            (chapter, passed, is_in_reach) = (older, 1, newest_in_reach.is_some());
        }
    }
}

impl Growth<'_> {
    /// Draws legs back to `start`, and says whether one was eligible for any of these holders.
    #[inline(always)]
    fn is_noticed_in<S: Simd>(&mut self, simd: S, holders: &Block, start: f64) -> bool {
        let Self { track, leg, world, stream, .. } = self;
        loop {
            self.past.work += 1;
            for lane in holders.passed_by(simd, track, *leg, &world.rule) {
                let node = track.seen_from(&holders.track(lane));
                if world.rule.entry(&node, leg.overlap(holders.span(lane))).is_some() {
                    return true;
                }
            }
            if leg.from < start {
                return false;
            }
            *track = track.turned(leg.from, stream.kind(&world.kinds));
            *leg = Span { from: leg.from - world.leg_duration(stream), to: leg.from };
        }
    }

    /// Where the node is known to have been, as near to `time` as its past has been drawn.
    #[inline(always)]
    fn last_seen(&self, time: f64) -> Event {
        let time = time.max(self.leg.from);
        Event { time, place: self.track.at(time) }
    }

    /// Draws the past back to `time` without testing it.
    #[inline(always)]
    fn go_back_to(&mut self, time: f64) -> Event {
        let Self { track, leg, world, stream, .. } = self;
        if leg.from > time {
            let before = track.turned(leg.from, stream.kind(&world.kinds));
            *track = world.diffusion.advance(before, leg.from, time, &world.kinds, stream);
            *leg = Span { from: time - world.leg_duration(stream), to: time };
            self.past.work += 1;
        }
        self.last_seen(time)
    }
}
