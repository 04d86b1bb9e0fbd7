//! Records one packet's path as a list of rides and hops.

use serde::Serialize;

use super::context::SimulationContext;
use super::draw::RandomStream;
use super::packet::SimulatedPacket;
use super::step::{Cause, StepEnd};
use crate::model::{Network, Vector};

/// The number of stages in a path without a distance to cover, and the limit for a path with one.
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
    context: &SimulationContext,
    stream: RandomStream,
    distance: Option<f64>,
) -> Vec<Stage> {
    let (units, drift) = (network.rule.units, context.kinds.drift());
    let (mut time, mut position) = (0.0, Vector::ZERO);
    let mut stages = Vec::new();
    let mut record = |cause: Option<Cause>, duration: f64, shift: Vector, velocity: Vector| {
        stages.push(Stage {
            kind: if cause.is_some() { StageKind::Hop } else { StageKind::Ride },
            cause,
            time: time * units.time(),
            duration: duration * units.time(),
            x: position.x * units.length,
            y: position.y * units.length,
            dx: shift.x * units.length,
            dy: shift.y * units.length,
            theta: velocity.angle(),
            v: velocity.length() * units.speed,
            cost: if cause.is_some() { network.rule.cost(shift) } else { 0.0 },
        });
        time += duration;
        position += shift;
        distance
            .map_or(stages.len() >= STAGES, |end| position.x >= end || stages.len() >= MOST_STAGES)
    };
    let mut packet = SimulatedPacket::with_full_history(context, stream);
    loop {
        let step = packet.step(context, f64::INFINITY);
        let velocity = step.velocity + drift;
        if step.duration > 0.0 && record(None, step.duration, velocity * step.duration, velocity) {
            break;
        }
        if let StepEnd::Hop { offset, cause } = step.end
            && record(Some(cause), 0.0, offset, packet.velocity() + drift)
        {
            break;
        }
    }
    stages
}
