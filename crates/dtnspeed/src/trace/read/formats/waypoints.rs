//! Makes tracks of a node's waypoints, cut where the node jumps.

use crate::trace::motion::Fix;
use crate::trace::read::builder::TraceBuilder;
use crate::trace::read::node::NodeId;

/// Waypoints closer than these, in seconds and in metres, differ only by the file's rounding.
const SAME_TIME: f64 = 1e-6;
const SAME_PLACE: f64 = 1e-3;
/// A leg faster than this, in m/s, beats any satellite, and is the file's way to write a jump.
const JUMP_SPEED: f64 = 2e4;

/// Adds waypoints that are in time order.
pub(super) fn add(builder: &mut TraceBuilder, node: NodeId, waypoints: &[Fix]) {
    let mut previous: Option<Fix> = None;
    for instant in waypoints.chunk_by(|a, b| b.time - a.time < SAME_TIME) {
        let (arrival, departure) = (instant[0], instant[instant.len() - 1]);
        if let Some(previous) = previous {
            let distance = (arrival.place - previous.place).length();
            if distance > JUMP_SPEED * (arrival.time - previous.time) {
                builder.break_track(node, previous.time.next_up());
            }
            if (departure.place - arrival.place).length() > SAME_PLACE {
                // A jump in no time. A node has one fix at a time, so its arrival is moved just
                // before it.
                let just_before = (arrival.time - SAME_TIME / 1e3).next_down();
                builder.push(node, just_before, arrival.place.x, arrival.place.y);
                builder.break_track(node, departure.time);
            }
        }
        builder.push(node, departure.time, departure.place.x, departure.place.y);
        previous = Some(departure);
    }
}
