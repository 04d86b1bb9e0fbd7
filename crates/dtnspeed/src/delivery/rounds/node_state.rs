//! One node in one round, and how it stands to the destination.

use std::f64::consts::PI;
use std::ops::Range;

use crate::model::Vector;

/// A heading within this angle of the line to the destination lies on it, but for rounding.
const ON_THE_LINE: f64 = 1e-12;

/// What a node does with packets.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// A node of the trace, which takes packets and passes them on.
    Relay,
    /// A source at a fixed place, which takes no packets.
    Sensor,
    /// A node or a place at which packets end.
    Destination,
}

/// What a node knows of itself in a round. Lengths are the trace's metres.
#[derive(Clone, Debug)]
pub struct NodeState {
    pub(super) id: u32,
    pub(super) role: Role,
    pub(super) time: f64,
    pub(super) position: Vector,
    pub(super) velocity: Vector,
    /// A unit vector towards the nearest destination; +x for a node that is exactly there.
    pub(super) line: Vector,
    pub(super) distance: f64,
    /// Among the round's links.
    pub(super) links: Range<u32>,
    pub(super) handover: Option<u32>,
}

impl NodeState {
    /// For a node of the trace, its place in [`Trace::names`](crate::Trace::names).
    #[inline]
    pub fn id(&self) -> usize {
        self.id as usize
    }

    /// What it does with packets.
    #[inline]
    pub fn role(&self) -> Role {
        self.role
    }

    /// The time of the round, on the file's own clock.
    pub fn time(&self) -> f64 {
        self.time
    }

    /// To the east and to the north.
    pub fn position(&self) -> [f64; 2] {
        [self.position.x, self.position.y]
    }

    /// That of the segment ahead.
    pub fn velocity(&self) -> [f64; 2] {
        [self.velocity.x, self.velocity.y]
    }

    /// v.
    #[inline]
    pub fn speed(&self) -> f64 {
        self.velocity.length()
    }

    /// d, to the nearest destination.
    #[inline]
    pub fn distance(&self) -> f64 {
        self.distance
    }

    /// θ, anticlockwise from its line to that destination. It is π for a node that stands still.
    #[inline]
    pub fn theta(&self) -> f64 {
        // Adding zero keeps the heading straight back at +π.
        let heading = Vector::new(self.closing_speed(), self.crossing_speed() + 0.0);
        if heading == Vector::ZERO { PI } else { heading.angle() }
    }

    /// v cos θ, the rate at which it nears that destination.
    #[inline]
    pub fn closing_speed(&self) -> f64 {
        self.velocity.dot(self.line)
    }

    /// v sin θ, the rate at which it moves to the left of that line.
    #[inline]
    pub fn crossing_speed(&self) -> f64 {
        let heading = self.facing_destination(self.velocity);
        if heading.y.abs() > ON_THE_LINE * heading.x.abs() { heading.y } else { 0.0 }
    }

    /// The offset of another node, in axes whose x points from this one to its destination.
    #[inline]
    pub(crate) fn offset_of(&self, other: &Self) -> Vector {
        self.facing_destination(other.position - self.position)
    }

    #[inline]
    fn facing_destination(&self, vector: Vector) -> Vector {
        Vector::new(vector.dot(self.line), self.line.cross(vector))
    }
}
