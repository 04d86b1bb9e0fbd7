//! Makes tracks of a node's waypoints, parted where the node jumps.

use super::builder::{Builder, Node};
use crate::trace::motion::Fix;

/// Waypoints closer than these, in seconds and in metres, differ only by the file's rounding.
const INSTANT: f64 = 1e-6;
const SPOT: f64 = 1e-3;
/// A leg that outruns any satellite, in m/s, is a file's way to write a jump.
const JUMP_SPEED: f64 = 2e4;

/// Adds waypoints that are in time order.
pub(super) fn add(builder: &mut Builder, node: Node, waypoints: &[Fix]) {
    let mut previous: Option<Fix> = None;
    for instant in waypoints.chunk_by(|a, b| b.time - a.time < INSTANT) {
        let (arrival, departure) = (instant[0], instant[instant.len() - 1]);
        if let Some(previous) = previous {
            let distance = (arrival.place - previous.place).length();
            if distance > JUMP_SPEED * (arrival.time - previous.time) {
                builder.break_track(node, previous.time.next_up());
            }
            if (departure.place - arrival.place).length() > SPOT {
                let just_before = (arrival.time - INSTANT / 1e3).next_down();
                builder.push(node, just_before, arrival.place.x, arrival.place.y);
                builder.break_track(node, departure.time);
            }
        }
        builder.push(node, departure.time, departure.place.x, departure.place.y);
        previous = Some(departure);
    }
}
