//! The former carriers near the packet. Each is left where it was last seen, until it could have
//! reached the region at full speed; only then is it *followed*, turn by turn, for one step.

use pulp::Simd;

use super::block::{Block, WIDTH};
use super::horizon::Absence;
use crate::simulation::draw::Stream;
use crate::simulation::rule::Rule;
use crate::simulation::track::{Event, Kind, Span, Track};
use crate::simulation::world::World;

#[derive(Clone, Debug, Default)]
pub struct Nearby {
    /// The span of each track starts when the node was last seen on it.
    tracks: Vec<Block>,
    pub(super) absences: Vec<Absence>,
    followed: Vec<usize>,
}

/// The former carrier that becomes eligible first. Among those that are eligible from the start,
/// it is the one with the highest gain.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Entry {
    pub index: usize,
    pub time: f64,
    pub gain: f64,
}

impl Nearby {
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.absences.len()
    }

    /// How many are being followed.
    #[inline(always)]
    pub fn followed(&self) -> usize {
        self.followed.len()
    }

    #[inline(always)]
    pub(super) fn track(&self, index: usize) -> Track {
        self.tracks[index / WIDTH].track(index % WIDTH)
    }

    #[inline(always)]
    pub(super) fn last_seen(&self, index: usize) -> Event {
        let time = self.tracks[index / WIDTH].span(index % WIDTH).from;
        Event { time, place: self.track(index).at(time) }
    }

    #[inline(always)]
    pub(super) fn push(&mut self, track: &Track, seen: f64, absence: Absence) {
        let index = self.len();
        if index == self.tracks.len() * WIDTH {
            self.tracks.push(Block::EMPTY);
        }
        self.absences.push(absence);
        self.set_track(index, track);
        self.set_seen(index, seen);
    }

    #[inline(always)]
    pub(super) fn remove(&mut self, index: usize) -> Absence {
        let last = self.len() - 1;
        self.set_track(index, &self.track(last));
        self.set_seen(index, self.last_seen(last).time);
        self.tracks[last / WIDTH].set_span(last % WIDTH, Span::NEVER);
        self.absences.swap_remove(index)
    }

    pub(super) fn recentre(&mut self, zero: Event) {
        self.tracks.iter_mut().for_each(|block| block.recentre(zero));
    }

    /// Starts to follow those that could reach the holder's region during `span`, and returns their
    /// first entry if none of them turns.
    #[inline(always)]
    pub fn follow<S: Simd>(
        &mut self,
        simd: S,
        holder: &Track,
        span: Span,
        world: &World,
        stream: &mut Stream,
    ) -> Option<Entry> {
        for (number, block) in self.tracks[..self.len().div_ceil(WIDTH)].iter().enumerate() {
            for lane in block.able_to_reach(simd, holder, span, &world.reach) {
                self.followed.push(number * WIDTH + lane);
            }
        }
        for nth in 0..self.followed.len() {
            let index = self.followed[nth];
            let (track, seen) = (self.track(index), self.last_seen(index).time);
            self.set_track(
                index,
                &world.diffusion.advance(track, seen, span.from, &world.kinds, stream),
            );
        }
        self.first_entry(holder, span, &world.rule)
    }

    /// Stops following them, at time `now`.
    #[inline(always)]
    pub fn let_go(&mut self, now: f64) {
        while let Some(index) = self.followed.pop() {
            self.set_seen(index, now);
        }
    }

    /// Turns the `nth` of those that are followed, at the start of `span`. Given the first entry as
    /// it stood before, returns it as it stands now.
    #[inline(always)]
    pub fn turn(
        &mut self,
        nth: usize,
        kind: Kind,
        first: Option<Entry>,
        holder: &Track,
        span: Span,
        rule: &Rule,
    ) -> Option<Entry> {
        let index = self.followed[nth];
        self.set_track(index, &self.track(index).turned(span.from, kind));
        if first.is_some_and(|first| first.index == index) {
            self.first_entry(holder, span, rule)
        } else {
            self.earlier_entry(first, index, holder, span, rule)
        }
    }

    #[inline(always)]
    fn first_entry(&self, holder: &Track, span: Span, rule: &Rule) -> Option<Entry> {
        let mut first = None;
        for &index in &self.followed {
            first = self.earlier_entry(first, index, holder, span, rule);
        }
        first
    }

    /// The earlier of `first` and the entry of one former carrier.
    #[inline(always)]
    fn earlier_entry(
        &self,
        first: Option<Entry>,
        index: usize,
        holder: &Track,
        span: Span,
        rule: &Rule,
    ) -> Option<Entry> {
        let node = self.track(index).seen_from(holder);
        let Some(time) = rule.entry(&node, span) else { return first };
        let gain = rule.gain(node.level, node.at(time));
        first.filter(|first| (first.time, -first.gain) < (time, -gain)).or(Some(Entry {
            index,
            time,
            gain,
        }))
    }

    #[inline(always)]
    fn set_track(&mut self, index: usize, track: &Track) {
        self.tracks[index / WIDTH].set_track(index % WIDTH, track);
    }

    #[inline(always)]
    fn set_seen(&mut self, index: usize, time: f64) {
        self.tracks[index / WIDTH].set_span(index % WIDTH, Span { from: time, to: time });
    }
}
