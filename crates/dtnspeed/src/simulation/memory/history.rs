//! The packet's past, against which a proposed node's past is tested.

use std::collections::VecDeque;

use pulp::{Simd, WithSimd};

use super::block::{Block, Role, WIDTH};
use crate::simulation::draw::Stream;
use crate::simulation::packet::World;
use crate::simulation::track::{Event, Span, Track};

/// Chapters kept at first. More are kept once pasts are seen to reach back that far.
const FEWEST_CHAPTERS: usize = 8;
/// This bounds the memory, at about half a megabyte for each packet.
const MOST_CHAPTERS: usize = 1024;

/// A list of *legs*. Each is a holder's track, with a *bar* for its level: while the leg lasted, no
/// unknown node was eligible against that bar. A holder that passes the packet on at once leaves
/// a leg of no length.
#[derive(Clone, Debug)]
pub struct History {
    /// Newest first.
    chapters: VecDeque<Chapter>,
    /// Legs in the newest chapter.
    filled: usize,
    /// How many chapters to keep.
    depth: usize,
}

/// A block of legs, and the *checkpoint* at which it starts.
#[derive(Clone, Debug)]
struct Chapter {
    legs: Block,
    checkpoint: Event,
}

/// What growing a node's past backwards showed.
#[derive(Clone, Copy, Debug)]
pub struct Past {
    /// Whether the node would have been eligible before, in which case it cannot exist.
    pub noticed: bool,
    /// The farthest that it was from the region at a checkpoint.
    pub strayed: f64,
    /// How many checkpoints it passed.
    pub chapters: usize,
    /// How many times the kernel ran.
    pub work: u64,
}

impl History {
    pub fn new() -> Self {
        Self { chapters: VecDeque::new(), filled: WIDTH, depth: FEWEST_CHAPTERS }
    }

    /// Whether the next leg needs a new chapter.
    pub fn is_full(&self) -> bool {
        self.filled == WIDTH
    }

    pub fn open_chapter(&mut self, checkpoint: Event) {
        self.chapters.truncate(self.depth - 1);
        self.chapters.push_front(Chapter { legs: Block::EMPTY, checkpoint });
        self.filled = 0;
    }

    /// Makes room for pasts that reach back twice as many chapters as this, within the limit.
    pub fn keep(&mut self, chapters: usize) {
        self.depth = self.depth.max((2 * chapters).min(MOST_CHAPTERS));
    }

    /// Whether something this many chapters old has run into the limit on memory.
    pub fn is_too_old(chapters: usize) -> bool {
        chapters >= MOST_CHAPTERS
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
            *checkpoint =
                Event { time: checkpoint.time - zero.time, place: checkpoint.place - zero.place };
        }
    }

    /// Grows the past of a node that was on `track` during `leg`, until it is noticed or strays
    /// beyond the horizon. The motion is reversible, so a past is drawn like a future.
    #[inline]
    pub fn grow_past(&self, track: Track, leg: Span, world: &World, stream: &mut Stream) -> Past {
        world.simd.dispatch(GrowPast { history: self, track, leg, world, stream })
    }
}

struct GrowPast<'a> {
    history: &'a History,
    track: Track,
    leg: Span,
    world: &'a World,
    stream: &'a mut Stream,
}

impl WithSimd for GrowPast<'_> {
    type Output = Past;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Past {
        let Self { history, mut track, mut leg, world, stream } = self;
        let rule = &world.rule;
        let mut past = Past { noticed: false, strayed: 0.0, chapters: 0, work: 0 };
        for Chapter { legs, checkpoint } in &history.chapters {
            loop {
                past.work += 1;
                for lane in legs.screen(simd, Role::Holders, &track, leg, rule) {
                    let node = track.seen_from(&legs.track(lane));
                    if rule.entry(&node, leg.overlap(legs.span(lane))).is_some() {
                        return Past { noticed: true, ..past };
                    }
                }
                if leg.from < checkpoint.time {
                    break;
                }
                track = track.turned(leg.from, world.kinds.draw(stream));
                leg = Span { from: leg.from - world.leg_duration(stream), to: leg.from };
            }
            past.chapters += 1;
            let distance = rule.distance(track.at(checkpoint.time) - checkpoint.place);
            past.strayed = past.strayed.max(distance);
            if distance > world.horizon.distance() {
                break;
            }
        }
        past
    }
}
