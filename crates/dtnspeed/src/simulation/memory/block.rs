//! Eight tracks side by side, as the SIMD kernels want them.

use crate::model::{Bounds, Vector};
use crate::simulation::track::{Event, Span, Track};

/// Tracks in a block. It is the same on every processor, since results depend on it.
pub const WIDTH: usize = 8;

/// Each track holds during a span of time. An unused lane has an empty span.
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
}

impl Block {
    pub const EMPTY: Self = Self {
        x: [0.0; WIDTH],
        y: [0.0; WIDTH],
        vx: [0.0; WIDTH],
        vy: [0.0; WIDTH],
        level: [0.0; WIDTH],
        from: [Span::NEVER.from; WIDTH],
        to: [Span::NEVER.to; WIDTH],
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

    /// A box round the tracks of a full block, during their spans.
    pub fn bounds(&self) -> Bounds {
        (0..WIDTH).fold(Bounds::around([]), |bounds, lane| {
            let (track, span) = (self.track(lane), self.span(lane));
            bounds.including(track.at(span.from)).including(track.at(span.to))
        })
    }

    pub fn recentre(&mut self, zero: Event) {
        for lane in 0..WIDTH {
            self.set_track(lane, &self.track(lane).recentred(zero));
            self.from[lane] -= zero.time;
            self.to[lane] -= zero.time;
        }
    }
}
