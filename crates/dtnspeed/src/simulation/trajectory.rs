//! The straight motion of a node between two turns, and intervals of time.

use super::draw::RandomStream;
use crate::model::{Eligibility, Vector};

/// What a node draws when it turns: a velocity, and the merit and the turn rate that go with it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct NodeKind {
    pub velocity: Vector,
    /// Its merit, on the scale on which the routing rule computes gains.
    pub level: f64,
    /// The mean time to its next turn, 1 / r.
    pub mean_leg: f64,
}

/// A straight motion, continued over all time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Trajectory {
    /// The position at time zero.
    pub origin: Vector,
    pub velocity: Vector,
    pub level: f64,
    pub mean_leg: f64,
}

/// A closed interval of time. It is empty when `from > to`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Span {
    pub from: f64,
    pub to: f64,
}

/// A position at a moment in time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct TimedPoint {
    pub time: f64,
    pub position: Vector,
}

impl Trajectory {
    /// The trajectory of a node of this kind that is at `position` at `time`.
    #[inline]
    pub fn through(position: Vector, time: f64, kind: NodeKind) -> Self {
        let NodeKind { velocity, level, mean_leg } = kind;
        Self { origin: position - velocity * time, velocity, level, mean_leg }
    }

    /// Draws the time to the node's next turn, or since its last.
    #[inline(always)]
    pub fn leg_duration(&self, stream: &mut RandomStream) -> f64 {
        stream.exponential() * self.mean_leg
    }

    #[inline]
    pub fn at(&self, time: f64) -> Vector {
        self.origin + self.velocity * time
    }

    /// The trajectory that follows, or precedes, a turn at `time`.
    #[inline]
    pub fn turned(&self, time: f64, kind: NodeKind) -> Self {
        Self::through(self.at(time), time, kind)
    }

    /// The position, velocity and level of this node relative to those of `carrier`.
    #[inline]
    pub fn seen_from(&self, carrier: &Self) -> Self {
        Self {
            origin: self.origin - carrier.origin,
            velocity: self.velocity - carrier.velocity,
            level: self.level - carrier.level,
            ..*self
        }
    }

    /// The first moment of `span` at which this node, as the carrier sees it, is eligible. The span
    /// starts at a finite time.
    #[inline(always)]
    pub fn entry(&self, rule: &Eligibility, span: Span) -> Option<f64> {
        let wait =
            rule.entry(self.level, self.at(span.from), self.velocity, span.to - span.from)?;
        Some(span.from + wait)
    }

    /// The same motion, with positions and times counted from `zero`.
    pub fn recentred(&self, zero: TimedPoint) -> Self {
        Self { origin: self.at(zero.time) - zero.position, ..*self }
    }
}

impl TimedPoint {
    pub fn recentred(self, zero: Self) -> Self {
        Self { time: self.time - zero.time, position: self.position - zero.position }
    }
}

impl Span {
    #[inline(always)]
    pub fn overlap(self, other: Self) -> Self {
        self.since(other.from).until(other.to)
    }

    /// The part from `time` on. No time is NaN, so a comparison serves, and is faster than `max`.
    #[inline(always)]
    pub fn since(self, time: f64) -> Self {
        Self { from: if time > self.from { time } else { self.from }, ..self }
    }

    /// The part up to `time`.
    #[inline(always)]
    pub fn until(self, time: f64) -> Self {
        Self { to: if time < self.to { time } else { self.to }, ..self }
    }
}
