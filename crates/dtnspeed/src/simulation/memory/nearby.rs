//! The former carriers near the packet. Each is left where it was last seen, until it could have
//! reached the region at full speed; only then is it *followed*, turn by turn.

use pulp::Simd;

use super::block::{Sightings, WIDTH};
use super::horizon::Absence;
use super::kernels::may_enter;
use super::lanes::LaneSet;
use crate::model::Vector;
use crate::simulation::draw::Stream;
use crate::simulation::rule::Rule;
use crate::simulation::track::{Event, Span, Track};
use crate::simulation::world::World;

#[derive(Clone, Debug, Default)]
pub struct Nearby {
    /// As they were when last seen.
    tracks: Vec<Track>,
    sightings: Vec<Sightings>,
    /// The legs of the latest call to [`Self::follow`], in case an entry cuts them short.
    legs: Vec<Leg>,
}

#[derive(Clone, Copy, Debug)]
pub struct Former {
    pub track: Track,
    pub last_seen: Event,
    pub absence: Absence,
}

#[derive(Clone, Copy, Debug)]
struct Leg {
    index: usize,
    track: Track,
    from: f64,
}

/// A former carrier that becomes eligible.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Entry {
    pub index: usize,
    pub time: f64,
    pub gain: f64,
    /// Whether that is at the very start of its leg.
    pub by_turning: bool,
}

impl Nearby {
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.tracks.len()
    }

    #[inline(always)]
    pub(super) fn push(&mut self, former: Former) {
        let index = self.len();
        if index == self.sightings.len() * WIDTH {
            self.sightings.push(Sightings::NONE);
        }
        self.tracks.push(former.track);
        self.set_seen(index, former.last_seen);
        self.sightings[index / WIDTH].set_absence(index % WIDTH, former.absence);
    }

    /// The last one takes its index.
    #[inline(always)]
    pub fn remove(&mut self, index: usize) -> Former {
        let (former, last) = (self.get(index), self.len() - 1);
        let Former { last_seen, absence, .. } = self.get(last);
        self.set_seen(index, last_seen);
        self.sightings[index / WIDTH].set_absence(index % WIDTH, absence);
        self.sightings[last / WIDTH].clear(last % WIDTH);
        self.tracks.swap_remove(index);
        former
    }

    /// Notes a checkpoint at `place`, and removes those that `leaves` says to. It is asked only about
    /// those that are as far or as old as `limits`.
    #[inline(always)]
    pub(super) fn pass<S: Simd>(
        &mut self,
        simd: S,
        place: Vector,
        rule: &Rule,
        limits: Absence,
        mut leaves: impl FnMut(Former) -> bool,
    ) {
        // From the last down, so that a removal moves none that is still to come.
        for start in (0..self.len()).step_by(LaneSet::CAPACITY).rev() {
            let (count, mut lanes) = ((self.len() - start).min(LaneSet::CAPACITY), LaneSet::EMPTY);
            for first in (0..count).step_by(WIDTH) {
                let block = &mut self.sightings[(start + first) / WIDTH];
                lanes.add_from(first, block.pass(simd, place, rule, limits));
            }
            for lane in lanes.below(count).rev() {
                if leaves(self.get(start + lane)) {
                    self.remove(start + lane);
                }
            }
        }
    }

    pub(super) fn recentre(&mut self, zero: Event) {
        for index in 0..self.len() {
            self.tracks[index] = self.tracks[index].recentred(zero);
            self.set_seen(index, self.last_seen(index).recentred(zero));
        }
    }

    /// Moves them through `span`, as far as the first that becomes eligible. Among those that are
    /// eligible from the start, that is the one with the highest gain. Adds to the `work` done.
    #[inline(always)]
    pub fn follow<S: Simd>(
        &mut self,
        simd: S,
        holder: &Track,
        mut span: Span,
        world: &World,
        stream: &mut Stream,
        work: &mut u64,
    ) -> Option<Entry> {
        let end = Event { time: span.to, place: holder.at(span.to) };
        let mut first: Option<Entry> = None;
        self.legs.clear();
        let mut start = 0;
        while start < self.len() {
            let blocks = start / WIDTH..self.len().min(start + LaneSet::CAPACITY).div_ceil(WIDTH);
            for lane in Sightings::able_to_reach(simd, &self.sightings[blocks], end, &world.reach) {
                if let Some(entry) = self.walk(start + lane, holder, span, world, stream)
                    && first.is_none_or(|first| entry.time < first.time || entry.gain > first.gain)
                {
                    (first, span.to) = (Some(entry), entry.time);
                }
            }
            start += LaneSet::CAPACITY;
        }
        *work += (self.legs.len() + self.len() / 16) as u64;
        if first.is_some() {
            self.rewind(span.to);
        }
        first
    }

    /// Moves one to the end of `span`, unless it becomes eligible on the way.
    #[inline(always)]
    fn walk(
        &mut self,
        index: usize,
        holder: &Track,
        span: Span,
        world: &World,
        stream: &mut Stream,
    ) -> Option<Entry> {
        let (track, seen) = (self.tracks[index], self.last_seen(index).time);
        let (mut track, mut turn) =
            world.diffusion.advance(track, seen, span.from, &world.kinds, stream);
        let mut from = span.from;
        loop {
            self.legs.push(Leg { index, track, from });
            let (node, leg) = (track.seen_from(holder), span.until(turn).since(from));
            if may_enter(&node, leg, &world.rule)
                && let Some(time) = world.rule.entry(&node, leg)
            {
                let gain = world.rule.gain(node.level, node.at(time));
                return Some(Entry { index, time, gain, by_turning: time == from });
            }
            if turn >= span.to {
                self.place(index, track, span.to);
                return None;
            }
            (track, from) = (track.turned(turn, stream.kind(&world.kinds)), turn);
            turn += world.leg_duration(stream);
        }
    }

    /// Forgets what those just followed did after `time`, which has no bearing on what went before.
    #[inline(never)]
    fn rewind(&mut self, time: f64) {
        for nth in 0..self.legs.len() {
            let Leg { index, track, from } = self.legs[nth];
            if from <= time {
                self.place(index, track, time);
            }
        }
    }

    #[inline(always)]
    fn place(&mut self, index: usize, track: Track, time: f64) {
        self.tracks[index] = track;
        self.set_seen(index, Event { time, place: track.at(time) });
    }

    #[inline(always)]
    fn get(&self, index: usize) -> Former {
        let absence = self.sightings[index / WIDTH].absence(index % WIDTH);
        Former { track: self.tracks[index], last_seen: self.last_seen(index), absence }
    }

    #[inline(always)]
    fn last_seen(&self, index: usize) -> Event {
        self.sightings[index / WIDTH].get(index % WIDTH)
    }

    #[inline(always)]
    fn set_seen(&mut self, index: usize, seen: Event) {
        self.sightings[index / WIDTH].set(index % WIDTH, seen);
    }
}
