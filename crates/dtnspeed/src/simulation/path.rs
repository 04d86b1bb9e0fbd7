//! One packet's journey, stage by stage.

use serde::Serialize;

use super::draw::Stream;
use super::packet::Packet;
use super::step::{Cause, End};
use super::world::World;
use crate::model::{Network, Vector};

/// The stages of a path that has no distance to cover, and the most of one that has.
const STAGES: usize = 1000;
pub(super) const MOST_STAGES: usize = 100_000;

/// A ride on one carrier between turns, or one hop, in the scenario's units.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Stage {
    /// A ride or a hop.
    pub kind: StageKind,
    /// `None` for a ride.
    pub cause: Option<Cause>,
    /// When the stage starts.
    pub time: f64,
    /// Zero for a hop.
    pub duration: f64,
    /// Where the stage starts, along the direction of the destination.
    pub x: f64,
    /// Where it starts, to the left of that direction.
    pub y: f64,
    /// The progress that it makes.
    pub dx: f64,
    /// How far it moves the packet to the left.
    pub dy: f64,
    /// The heading of the carrier, or of a hop's receiver.
    pub theta: f64,
    /// The speed of that node.
    pub v: f64,
    /// Zero for a ride.
    pub cost: f64,
}

/// How the packet moves in a [`Stage`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum StageKind {
    /// With its carrier.
    Ride,
    /// By radio.
    Hop,
}

/// The path of a packet that starts on a random node, as far as the stage that covers `distance`,
/// which is in engine units.
pub(super) fn path(
    network: &Network,
    world: &World,
    stream: Stream,
    distance: Option<f64>,
) -> Vec<Stage> {
    let (units, drift) = (network.units, world.kinds.drift());
    let (mut time, mut place) = (0.0, Vector::ZERO);
    let mut stages = Vec::new();
    let mut record = |cause: Option<Cause>, duration: f64, shift: Vector, velocity: Vector| {
        stages.push(Stage {
            kind: if cause.is_some() { StageKind::Hop } else { StageKind::Ride },
            cause,
            time: time * units.time(),
            duration: duration * units.time(),
            x: place.x * units.length,
            y: place.y * units.length,
            dx: shift.x * units.length,
            dy: shift.y * units.length,
            theta: velocity.angle(),
            v: velocity.length() * units.speed,
            cost: if cause.is_some() { network.cost(shift) } else { 0.0 },
        });
        time += duration;
        place += shift;
        distance.map_or(stages.len() >= STAGES, |end| place.x >= end || stages.len() >= MOST_STAGES)
    };
    let mut packet = Packet::unforgetting(world, stream);
    loop {
        let step = packet.step(pulp::Scalar::new(), world, f64::INFINITY);
        let velocity = step.velocity + drift;
        if step.duration > 0.0 && record(None, step.duration, velocity * step.duration, velocity) {
            break;
        }
        if let End::Hop { offset, cause } = step.end
            && record(Some(cause), 0.0, offset, packet.velocity() + drift)
        {
            break;
        }
    }
    stages
}
