//! The packet's past, against which a proposed node's past is tested.

use std::collections::VecDeque;

use super::block::{Block, WIDTH};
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
    /// Newest first.
    chapters: VecDeque<Chapter>,
    /// Round the legs of every chapter but the newest.
    trail: Trail,
    /// Legs in the newest chapter.
    filled: usize,
    /// How many chapters to keep.
    depth: usize,
}

/// A block of legs, and the *checkpoint* at which it starts.
#[derive(Clone, Debug)]
pub(super) struct Chapter {
    pub legs: Block,
    pub checkpoint: Event,
}

impl History {
    pub fn new() -> Self {
        Self {
            chapters: VecDeque::new(),
            trail: Trail::new(MOST_CHAPTERS),
            filled: WIDTH,
            depth: FEWEST_CHAPTERS,
        }
    }

    /// Whether the next leg needs a new chapter.
    pub fn is_full(&self) -> bool {
        self.filled == WIDTH
    }

    pub fn open_chapter(&mut self, checkpoint: Event) {
        if let Some(finished) = self.chapters.front() {
            self.trail.push(finished.legs.bounds());
        }
        self.chapters.truncate(self.depth - 1);
        self.chapters.push_front(Chapter { legs: Block::EMPTY, checkpoint });
        self.filled = 0;
    }

    /// Makes room for pasts that reach back twice as many chapters as this, within the limit.
    pub fn keep(&mut self, chapters: usize) {
        self.depth = self.depth.max((2 * chapters).min(MOST_CHAPTERS));
    }

    #[inline]
    pub fn push(&mut self, leg: &Track, span: Span) {
        let legs = &mut self.chapters[0].legs;
        legs.set_track(self.filled, leg);
        legs.set_span(self.filled, span);
        self.filled += 1;
    }

    /// Corrects the span of the newest leg.
    #[inline]
    pub fn amend(&mut self, span: Span) {
        self.chapters[0].legs.set_span(self.filled - 1, span);
    }

    pub fn recentre(&mut self, zero: Event) {
        for Chapter { legs, checkpoint } in &mut self.chapters {
            legs.recentre(zero);
            *checkpoint = checkpoint.recentred(zero);
        }
        self.trail.shift(-zero.place);
    }

    /// The chapter that lies so many before the newest, if it is still kept.
    #[inline]
    pub(super) fn chapter(&self, index: usize) -> Option<&Chapter> {
        self.chapters.get(index)
    }

    /// For a node that is at `place` at the checkpoint of chapter `index`: how many chapters before
    /// that it all but cannot have been near the packet in, and the oldest of them.
    #[inline]
    pub(super) fn longest_leap(
        &self,
        index: usize,
        place: Vector,
        world: &World,
    ) -> Option<(usize, &Chapter)> {
        let now = self.chapters[index].checkpoint.time;
        let clear = |(chapters, path)| {
            let oldest: &Chapter = self.chapters.get(index + chapters)?;
            let distance = world.rule.distance_from_path(place, path);
            world
                .diffusion
                .stays_within(distance, now - oldest.checkpoint.time)
                .then_some((chapters, oldest))
        };
        self.trail.runs_before(index).map_while(clear).last()
    }
}
