//! One step of a simulated packet: a ride, and the turn or hop that ends it.

use serde::Serialize;

use super::trajectory::Trajectory;
use crate::model::Vector;

/// A ride, which may take no time, and what ended it. Velocities are relative to the nodes' mean.
#[derive(Clone, Copy, Debug)]
pub(super) struct PacketStep {
    pub duration: f64,
    pub velocity: Vector,
    /// The carrier's mean time between turns.
    pub mean_leg: f64,
    pub end: StepEnd,
}

impl PacketStep {
    #[inline(always)]
    pub fn of(carrier: &Trajectory, duration: f64, end: StepEnd) -> Self {
        Self { duration, velocity: carrier.velocity, mean_leg: carrier.mean_leg, end }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) enum StepEnd {
    /// The carrier turned, to this velocity.
    Turn(Vector),
    Hop {
        offset: Vector,
        cause: Cause,
    },
    /// Neither, as when the time allowed for the step ran out.
    Pause,
}

/// Why a hop happened. It serialises as the name of its rate in [`Causes`](crate::Causes).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub enum Cause {
    /// The carrier turned: the paper's family B.
    #[serde(rename = "carrier_turns")]
    CarrierTurn,
    /// A node in the region turned: family C.
    #[serde(rename = "neighbour_turns")]
    NeighbourTurn,
    /// A better node came into the region, or overtook the carrier: family D.
    #[serde(rename = "entries")]
    Entry,
    /// The packet had just arrived by another hop.
    #[serde(rename = "relays")]
    Relay,
    /// A round came, and this is its first hop.
    #[serde(rename = "beacons")]
    Beacon,
}
