//! Eight tracks or sightings side by side, as the SIMD kernels want them.

use super::horizon::Absence;
use super::reach::Reach;
use crate::model::{Bounds, Vector};
use crate::simulation::track::{Event, Span, Track};

/// Tracks in a block. It is the same on every processor, since results depend on it.
pub const WIDTH: usize = 8;

/// Legs of the packet's journey. Each track holds during a span of time.
#[derive(Clone, Debug)]
#[repr(align(64))]
pub(super) struct Block {
    pub x: [f64; WIDTH],
    pub y: [f64; WIDTH],
    pub vx: [f64; WIDTH],
    pub vy: [f64; WIDTH],
    pub level: [f64; WIDTH],
    pub from: [f64; WIDTH],
    pub to: [f64; WIDTH],
    /// The packet's highest [lead](Reach::lead) up to the end of each leg.
    pub record: [f64; WIDTH],
}

/// Where and when nodes were last seen.
#[derive(Clone, Debug)]
#[repr(align(64))]
pub(super) struct Sightings {
    pub x: [f64; WIDTH],
    pub y: [f64; WIDTH],
    pub time: [f64; WIDTH],
    /// The two parts of each one's [`Absence`].
    pub strayed: [f64; WIDTH],
    pub chapters: [f64; WIDTH],
}

impl Block {
    /// Legs at time zero, with a bar that no node is above.
    pub const UNKNOWN: Self = Self {
        x: [0.0; WIDTH],
        y: [0.0; WIDTH],
        vx: [0.0; WIDTH],
        vy: [0.0; WIDTH],
        level: [f64::INFINITY; WIDTH],
        from: [0.0; WIDTH],
        to: [0.0; WIDTH],
        record: [0.0; WIDTH],
    };

    #[inline]
    pub fn track(&self, lane: usize) -> Track {
        Track {
            origin: Vector::new(self.x[lane], self.y[lane]),
            velocity: Vector::new(self.vx[lane], self.vy[lane]),
            level: self.level[lane],
        }
    }

    #[inline]
    pub fn span(&self, lane: usize) -> Span {
        Span { from: self.from[lane], to: self.to[lane] }
    }

    #[inline]
    pub fn set_track(&mut self, lane: usize, track: &Track) {
        (self.x[lane], self.y[lane]) = (track.origin.x, track.origin.y);
        (self.vx[lane], self.vy[lane]) = (track.velocity.x, track.velocity.y);
        self.level[lane] = track.level;
    }

    #[inline]
    pub fn set_span(&mut self, lane: usize, span: Span) {
        (self.from[lane], self.to[lane]) = (span.from, span.to);
    }

    /// A box round the tracks, during their spans.
    #[inline(always)]
    pub fn bounds(&self) -> Bounds {
        let (x, y) = (self.range(&self.x, &self.vx), self.range(&self.y, &self.vy));
        Bounds { low: Vector::new(x.0, y.0), high: Vector::new(x.1, y.1) }
    }

    #[inline(always)]
    fn range(&self, origin: &[f64; WIDTH], velocity: &[f64; WIDTH]) -> (f64, f64) {
        let (mut low, mut high) = ([f64::INFINITY; 4], [f64::NEG_INFINITY; 4]);
        // Four at a time, and without `min` and `max`, which look out for NaN.
        for times in [&self.from, &self.to] {
            for lane in 0..WIDTH {
                let (place, nth) = (origin[lane] + velocity[lane] * times[lane], lane % 4);
                low[nth] = if place < low[nth] { place } else { low[nth] };
                high[nth] = if place > high[nth] { place } else { high[nth] };
            }
        }
        (low.into_iter().fold(low[0], f64::min), high.into_iter().fold(high[0], f64::max))
    }

    pub fn recentre(&mut self, zero: Event, reach: &Reach) {
        for lane in 0..WIDTH {
            self.set_track(lane, &self.track(lane).recentred(zero));
            self.from[lane] -= zero.time;
            self.to[lane] -= zero.time;
            self.record[lane] -= reach.lead(zero);
        }
    }
}

impl Sightings {
    /// An unused lane is out of everyone's reach.
    pub const NONE: Self = Self {
        x: [f64::INFINITY; WIDTH],
        y: [0.0; WIDTH],
        time: [0.0; WIDTH],
        strayed: [0.0; WIDTH],
        chapters: [0.0; WIDTH],
    };

    #[inline(always)]
    pub fn clear(&mut self, lane: usize) {
        self.x[lane] = f64::INFINITY;
    }

    #[inline(always)]
    pub fn absence(&self, lane: usize) -> Absence {
        Absence { strayed: self.strayed[lane], chapters: self.chapters[lane] }
    }

    #[inline(always)]
    pub fn set_absence(&mut self, lane: usize, absence: Absence) {
        (self.strayed[lane], self.chapters[lane]) = (absence.strayed, absence.chapters);
    }

    #[inline(always)]
    pub fn get(&self, lane: usize) -> Event {
        Event { time: self.time[lane], place: Vector::new(self.x[lane], self.y[lane]) }
    }

    #[inline(always)]
    pub fn set(&mut self, lane: usize, seen: Event) {
        (self.x[lane], self.y[lane], self.time[lane]) = (seen.place.x, seen.place.y, seen.time);
    }
}
