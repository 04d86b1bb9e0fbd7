//! A node between two turns.

use crate::model::Vector;

/// What a node draws when it turns.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Kind {
    pub velocity: Vector,
    /// Its merit, on the scale of [`super::rule::Rule`].
    pub level: f64,
}

/// A straight motion, continued over all time.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Track {
    /// The position at time zero.
    pub origin: Vector,
    pub velocity: Vector,
    pub level: f64,
}

/// A closed interval of time. It is empty when `from > to`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Span {
    pub from: f64,
    pub to: f64,
}

/// A place at a moment.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Event {
    pub time: f64,
    pub place: Vector,
}

impl Track {
    #[inline]
    pub fn through(place: Vector, time: f64, kind: Kind) -> Self {
        Self { origin: place - kind.velocity * time, velocity: kind.velocity, level: kind.level }
    }

    #[inline]
    pub fn at(&self, time: f64) -> Vector {
        self.origin + self.velocity * time
    }

    /// The track that follows, or precedes, a turn at `time`.
    #[inline]
    pub fn turned(&self, time: f64, kind: Kind) -> Self {
        Self::through(self.at(time), time, kind)
    }

    /// The position, velocity and level of this node as `holder` sees them.
    #[inline]
    pub fn seen_from(&self, holder: &Self) -> Self {
        Self {
            origin: self.origin - holder.origin,
            velocity: self.velocity - holder.velocity,
            level: self.level - holder.level,
        }
    }

    /// The same motion, with places and times counted from `zero`.
    pub fn recentred(&self, zero: Event) -> Self {
        Self { origin: self.at(zero.time) - zero.place, ..*self }
    }
}

impl Event {
    pub fn recentred(self, zero: Self) -> Self {
        Self { time: self.time - zero.time, place: self.place - zero.place }
    }
}

impl Span {
    #[inline(always)]
    pub fn overlap(self, other: Self) -> Self {
        self.since(other.from).until(other.to)
    }

    /// No time is ever NaN, so these two spare the processor what `max` and `min` do about that.
    #[inline(always)]
    pub fn since(self, time: f64) -> Self {
        Self { from: if time > self.from { time } else { self.from }, ..self }
    }

    #[inline(always)]
    pub fn until(self, time: f64) -> Self {
        Self { to: if time < self.to { time } else { self.to }, ..self }
    }
}
