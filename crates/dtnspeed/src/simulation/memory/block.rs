//! Eight legs, or eight last known positions, as a structure of arrays for the SIMD kernels.

use crate::model::{Bounds, Vector};
use crate::simulation::cutoff::Excursion;
use crate::simulation::reach::ReachBound;
use crate::simulation::trajectory::{Span, TimedPoint, Trajectory};

/// The items in a block. It is the same on every processor, since results depend on it.
pub const WIDTH: usize = 8;

/// Legs of the packet's history: each is a carrier's trajectory, and the span of time for which it held.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub(super) struct LegBlock {
    pub x: [f64; WIDTH],
    pub y: [f64; WIDTH],
    pub vx: [f64; WIDTH],
    pub vy: [f64; WIDTH],
    pub level: [f64; WIDTH],
    pub from: [f64; WIDTH],
    pub to: [f64; WIDTH],
    /// The packet's highest [comoving x](ReachBound::comoving_x) up to the end of each leg.
    pub max_comoving_x: [f64; WIDTH],
}

/// Where and when former carriers were last simulated.
#[derive(Clone, Debug)]
#[repr(align(64))]
pub(super) struct PositionBlock {
    pub x: [f64; WIDTH],
    pub y: [f64; WIDTH],
    pub time: [f64; WIDTH],
    /// The two fields of each one's [`Excursion`].
    pub max_distance: [f64; WIDTH],
    pub blocks: [f64; WIDTH],
}

impl LegBlock {
    /// Legs at time zero with an infinite threshold, which rule out no node.
    pub const UNKNOWN: Self = Self {
        x: [0.0; WIDTH],
        y: [0.0; WIDTH],
        vx: [0.0; WIDTH],
        vy: [0.0; WIDTH],
        level: [f64::INFINITY; WIDTH],
        from: [0.0; WIDTH],
        to: [0.0; WIDTH],
        max_comoving_x: [0.0; WIDTH],
    };

    #[inline]
    pub fn trajectory(&self, lane: usize) -> Trajectory {
        Trajectory {
            origin: Vector::new(self.x[lane], self.y[lane]),
            velocity: Vector::new(self.vx[lane], self.vy[lane]),
            level: self.level[lane],
            // A leg that is over has no next turn.
            mean_leg: f64::INFINITY,
        }
    }

    #[inline]
    pub fn span(&self, lane: usize) -> Span {
        Span { from: self.from[lane], to: self.to[lane] }
    }

    #[inline]
    pub fn set_track(&mut self, lane: usize, trajectory: &Trajectory) {
        (self.x[lane], self.y[lane]) = (trajectory.origin.x, trajectory.origin.y);
        (self.vx[lane], self.vy[lane]) = (trajectory.velocity.x, trajectory.velocity.y);
        self.level[lane] = trajectory.level;
    }

    #[inline]
    pub fn set_span(&mut self, lane: usize, span: Span) {
        (self.from[lane], self.to[lane]) = (span.from, span.to);
    }

    /// A box round the trajectories, during their spans.
    #[inline(always)]
    pub fn bounds(&self) -> Bounds {
        let (x, y) = (self.range(&self.x, &self.vx), self.range(&self.y, &self.vy));
        Bounds { low: Vector::new(x.0, y.0), high: Vector::new(x.1, y.1) }
    }

    #[inline(always)]
    fn range(&self, origin: &[f64; WIDTH], velocity: &[f64; WIDTH]) -> (f64, f64) {
        let (mut low, mut high) = ([f64::INFINITY; 4], [f64::NEG_INFINITY; 4]);
        // Four at a time, and without `min` and `max`, which must handle NaN.
        for times in [&self.from, &self.to] {
            for lane in 0..WIDTH {
                let (position, nth) = (origin[lane] + velocity[lane] * times[lane], lane % 4);
                low[nth] = if position < low[nth] { position } else { low[nth] };
                high[nth] = if position > high[nth] { position } else { high[nth] };
            }
        }
        (low.into_iter().fold(low[0], f64::min), high.into_iter().fold(high[0], f64::max))
    }

    pub fn recentre(&mut self, zero: TimedPoint, reach: &ReachBound) {
        for lane in 0..WIDTH {
            self.set_track(lane, &self.trajectory(lane).recentred(zero));
            self.from[lane] -= zero.time;
            self.to[lane] -= zero.time;
            self.max_comoving_x[lane] -= reach.comoving_x(zero);
        }
    }
}

impl PositionBlock {
    /// Unused lanes lie at infinity, from where nothing can reach the region.
    pub const NONE: Self = Self {
        x: [f64::INFINITY; WIDTH],
        y: [0.0; WIDTH],
        time: [0.0; WIDTH],
        max_distance: [0.0; WIDTH],
        blocks: [0.0; WIDTH],
    };

    #[inline(always)]
    pub fn clear(&mut self, lane: usize) {
        self.x[lane] = f64::INFINITY;
    }

    #[inline(always)]
    pub fn excursion(&self, lane: usize) -> Excursion {
        Excursion { max_distance: self.max_distance[lane], blocks: self.blocks[lane] }
    }

    #[inline(always)]
    pub fn set_excursion(&mut self, lane: usize, excursion: Excursion) {
        (self.max_distance[lane], self.blocks[lane]) = (excursion.max_distance, excursion.blocks);
    }

    #[inline(always)]
    pub fn get(&self, lane: usize) -> TimedPoint {
        TimedPoint { time: self.time[lane], position: Vector::new(self.x[lane], self.y[lane]) }
    }

    #[inline(always)]
    pub fn set(&mut self, lane: usize, seen: TimedPoint) {
        (self.x[lane], self.y[lane], self.time[lane]) =
            (seen.position.x, seen.position.y, seen.time);
    }
}
