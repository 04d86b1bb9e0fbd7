//! The packet's past, against which a proposed node's past is tested.

use std::collections::VecDeque;

use super::block::{Block, WIDTH};
use super::reach::Reach;
use super::trail::Trail;
use crate::model::Vector;
use crate::simulation::track::{Event, Span, Track};
use crate::simulation::world::World;

/// Chapters kept at first. More are kept once pasts are seen to reach back that far.
const FEWEST_CHAPTERS: usize = 8;
/// This bounds the memory, at about half a megabyte for each packet.
pub(super) const MOST_CHAPTERS: usize = 1024;
/// The most steps that a packet can remember.
pub const MOST_STEPS: usize = MOST_CHAPTERS * WIDTH;

/// A list of *legs*. Each is a holder's track, with a *bar* for its level: while the leg lasted, no
/// unknown node was eligible against that bar. A holder that passes the packet on at once leaves
/// a leg of no length.
#[derive(Clone, Debug)]
pub struct History {
    /// The chapter being written. Its other lanes still hold the end of the one before, so that
    /// most pasts need no other.
    open: Chapter,
    /// Its own legs.
    filled: usize,
    /// Newest first.
    closed: VecDeque<Chapter>,
    /// Round the legs of the closed chapters.
    trail: Trail,
    /// How many closed chapters to keep.
    depth: usize,
}

/// A block of legs, and the *checkpoint* at which it starts.
#[derive(Clone, Debug)]
pub(super) struct Chapter {
    pub legs: Block,
    pub checkpoint: Event,
}

impl History {
    /// Of a packet that starts at the origin, at time zero.
    pub fn new() -> Self {
        let checkpoint = Event { time: 0.0, place: Vector::ZERO };
        Self {
            open: Chapter { legs: Block::UNKNOWN, checkpoint },
            filled: 0,
            closed: VecDeque::new(),
            trail: Trail::new(MOST_CHAPTERS),
            depth: FEWEST_CHAPTERS,
        }
    }

    /// Whether the next leg needs a new chapter.
    #[inline(always)]
    pub fn is_full(&self) -> bool {
        self.filled == WIDTH
    }

    #[inline(always)]
    pub fn open_chapter(&mut self, checkpoint: Event) {
        self.trail.push(self.open.legs.bounds());
        self.closed.truncate(self.depth - 1);
        self.closed.push_front(self.open.clone());
        (self.open.checkpoint, self.filled) = (checkpoint, 0);
    }

    /// Makes room for pasts that reach back twice as many chapters as this, within the limit.
    #[inline(always)]
    pub fn keep(&mut self, chapters: usize) {
        self.depth = self.depth.max((2 * chapters).min(MOST_CHAPTERS - 1));
    }

    #[inline(always)]
    pub fn push(&mut self, leg: &Track, span: Span, reach: &Reach) {
        let lead = reach.lead(Event { time: span.from, place: leg.at(span.from) });
        let (legs, lane) = (&mut self.open.legs, self.filled % WIDTH);
        legs.record[lane] = lead.max(legs.record[(lane + WIDTH - 1) % WIDTH]);
        legs.set_track(lane, leg);
        legs.set_span(lane, span);
        self.filled += 1;
    }

    /// Corrects the end and the bar of the newest leg.
    #[inline(always)]
    pub fn amend(&mut self, end: f64, bar: f64) {
        let (legs, lane) = (&mut self.open.legs, (self.filled - 1) % WIDTH);
        (legs.to[lane], legs.level[lane]) = (end, bar);
    }

    pub fn recentre(&mut self, zero: Event, reach: &Reach) {
        for Chapter { legs, checkpoint } in self.closed.iter_mut().chain([&mut self.open]) {
            legs.recentre(zero, reach);
            *checkpoint = checkpoint.recentred(zero);
        }
        self.trail.shift(-zero.place);
    }

    /// The latest legs, in no order, and where the oldest of them starts.
    #[inline(always)]
    pub(super) fn latest(&self) -> (&Block, Event) {
        let (legs, lane) = (&self.open.legs, self.filled % WIDTH);
        let time = legs.span(lane).from;
        (legs, Event { time, place: legs.track(lane).at(time) })
    }

    /// The chapter that lies so many before the open one, one or more, if it is still kept.
    #[inline(always)]
    pub(super) fn chapter(&self, age: usize) -> Option<&Chapter> {
        self.closed.get(age - 1)
    }

    /// For a node that is `seen` at the start of the chapter of this `age`: how many chapters before
    /// that it all but cannot have been near the packet in, and the oldest of them.
    #[inline]
    pub(super) fn longest_leap(
        &self,
        age: usize,
        seen: Event,
        world: &World,
    ) -> Option<(usize, &Chapter)> {
        let clear = |(chapters, path)| {
            let oldest = self.chapter(age + chapters)?;
            let distance = world.rule.distance_from_path(seen.place, path);
            world
                .diffusion
                .stays_within(distance, seen.time - oldest.checkpoint.time)
                .then_some((chapters, oldest))
        };
        self.trail.runs_before(age).map_while(clear).last()
    }
}
