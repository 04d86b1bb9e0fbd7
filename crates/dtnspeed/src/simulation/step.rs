//! What a packet's journey is made of.

use crate::model::Vector;

/// A ride, which may take no time, and what ended it. Velocities are relative to the crowd.
#[derive(Clone, Copy, Debug)]
pub(super) struct Step {
    pub duration: f64,
    pub velocity: Vector,
    pub end: End,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum End {
    /// The carrier turned, to this velocity.
    Turn(Vector),
    Hop {
        offset: Vector,
        cause: Cause,
    },
    /// The time allowed for the step ran out.
    Pause,
}

/// Why a hop happened: the paper's families B, C and D, or the hop before it.
#[derive(Clone, Copy, Debug)]
pub(super) enum Cause {
    CarrierTurn,
    NeighbourTurn,
    Entry,
    Relay,
}
