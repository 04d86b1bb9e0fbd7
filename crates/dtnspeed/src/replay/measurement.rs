//! What one packet adds to the totals, weighted so that the area's edge does not bias them.

use super::blocks::{BlockGrid, BlockTotals};
use super::packet::{StopReason, TracePacket};
use super::schedule::Schedule;
use super::setup::ReplaySetup;
use crate::model::{Bounds, Vector};

/// The segments that one packet may examine.
const MOST_WORK: u64 = 1_500_000;
/// Along each axis, no path is taken to be less likely than this to fit, which bounds the weights.
const LEAST_CHANCE: f64 = 0.2;

pub(super) struct PacketMeasurement {
    pub blocks: BlockGrid,
    /// How long the packet was measured.
    pub time: f64,
    pub work: u64,
    pub ending: StopReason,
}

impl PacketMeasurement {
    /// Every step after the warm-up counts, however soon the packet leaves the trace.
    pub fn new(
        setup: &ReplaySetup,
        schedule: &Schedule,
        mut packet: TracePacket,
        mut blocks: BlockGrid,
    ) -> Self {
        let (start, mut time) = (packet.time, 0.0);
        let mut path = Bounds::around([packet.place()]);
        let mut ending =
            packet.travel(setup, start + schedule.warm_up, MOST_WORK, |before, step, _| {
                path = path.including(before.place() + step.shift);
            });
        if ending == StopReason::TimeUp {
            ending = packet.travel(setup, start + schedule.life, MOST_WORK, |before, step, _| {
                // A hop is weighed at its start, as it may land outside; a ride at its midpoint.
                let place =
                    before.place() + step.shift * if step.cost.is_some() { 0.0 } else { 0.5 };
                let weight = weight(path.including(place), setup.area.chords);
                let totals = BlockTotals {
                    time: weight * step.duration,
                    progress: weight * step.shift.x,
                    cost: weight * step.cost.unwrap_or(0.0),
                    hops: if step.cost.is_some() { weight } else { 0.0 },
                };
                blocks.add(place, before.time + step.duration / 2.0, totals);
                path = path.including(before.place() + step.shift);
                time += step.duration;
            });
        }
        Self { blocks, time, work: packet.work, ending }
    }
}

/// Fast packets reach the edge first, so the survivors are slower than packets at large. Each
/// therefore stands for one over the chance that its path so far, started anywhere in the inner area,
/// would have stayed inside.
fn weight(path: Bounds, chords: Vector) -> f64 {
    let extent = path.high - path.low;
    let chance = |extent: f64, chord: f64| (1.0 - extent / chord).max(LEAST_CHANCE);
    1.0 / (chance(extent.x, chords.x) * chance(extent.y, chords.y))
}
