//! Former carriers: the only nodes whose past is known, and which can win the packet back.

use pulp::{Simd, WithSimd};

use super::History;
use super::block::{Block, Role, WIDTH};
use crate::simulation::packet::World;
use crate::simulation::rule::Rule;
use crate::simulation::track::{Event, Span, Track};

#[derive(Clone, Debug, Default)]
pub struct Formers {
    tracks: Vec<Block>,
    absences: Vec<Absence>,
}

/// What has become of a former carrier since it gave up the packet.
#[derive(Clone, Copy, Debug, Default)]
struct Absence {
    /// The farthest that it has been from the region at a checkpoint.
    strayed: f64,
    chapters: usize,
}

/// The former carrier that becomes eligible first. Among those that are eligible from the start,
/// it is the one with the highest gain.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Entry {
    pub index: usize,
    pub time: f64,
    pub gain: f64,
}

/// How many former carriers a checkpoint let go.
#[derive(Clone, Copy, Debug, Default)]
pub struct Forgotten {
    pub in_all: u64,
    /// Those that were still within the horizon, but older than the history may be.
    pub too_old: u64,
}

impl Formers {
    #[inline]
    pub fn len(&self) -> usize {
        self.absences.len()
    }

    #[inline]
    pub fn track(&self, index: usize) -> Track {
        self.tracks[index / WIDTH].track(index % WIDTH)
    }

    #[inline]
    pub fn set_track(&mut self, index: usize, track: &Track) {
        self.tracks[index / WIDTH].set_track(index % WIDTH, track);
    }

    #[inline]
    pub fn push(&mut self, track: &Track) {
        let index = self.len();
        if index == self.tracks.len() * WIDTH {
            self.tracks.push(Block::EMPTY);
        }
        self.absences.push(Absence::default());
        self.set_track(index, track);
        self.tracks[index / WIDTH].set_span(index % WIDTH, Span::ALWAYS);
    }

    /// Takes a former carrier out, and says how far it had strayed.
    #[inline]
    pub fn remove(&mut self, index: usize) -> f64 {
        let last = self.len() - 1;
        self.set_track(index, &self.track(last));
        self.tracks[last / WIDTH].set_span(last % WIDTH, Span::NEVER);
        self.absences.swap_remove(index).strayed
    }

    /// Forgets those that are beyond the horizon, exactly where a past would end.
    pub fn pass(&mut self, checkpoint: Event, world: &World) -> Forgotten {
        let mut forgotten = Forgotten::default();
        for index in (0..self.len()).rev() {
            let offset = self.track(index).at(checkpoint.time) - checkpoint.place;
            let distance = world.rule.distance(offset);
            let absence = &mut self.absences[index];
            absence.strayed = absence.strayed.max(distance);
            absence.chapters += 1;
            let is_near = distance <= world.horizon.distance();
            if !is_near || History::is_too_old(absence.chapters) {
                self.remove(index);
                forgotten.in_all += 1;
                forgotten.too_old += u64::from(is_near);
            }
        }
        forgotten
    }

    pub fn recentre(&mut self, zero: Event) {
        self.tracks.iter_mut().for_each(|block| block.recentre(zero));
    }

    /// The first entry during `span`, if nobody turns.
    #[inline]
    pub fn first_entry(&self, holder: &Track, span: Span, world: &World) -> Option<Entry> {
        world.simd.dispatch(FirstEntry { formers: self, holder, span, rule: &world.rule })
    }

    /// The earlier of `first` and the entry of one former carrier.
    #[inline]
    pub fn earlier_entry(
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
}

struct FirstEntry<'a> {
    formers: &'a Formers,
    holder: &'a Track,
    span: Span,
    rule: &'a Rule,
}

impl WithSimd for FirstEntry<'_> {
    type Output = Option<Entry>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Option<Entry> {
        let Self { formers, holder, span, rule } = self;
        let mut first = None;
        for (number, block) in formers.tracks[..formers.len().div_ceil(WIDTH)].iter().enumerate() {
            for lane in block.screen(simd, Role::Candidates, holder, span, rule) {
                first = formers.earlier_entry(first, number * WIDTH + lane, holder, span, rule);
            }
        }
        first
    }
}
