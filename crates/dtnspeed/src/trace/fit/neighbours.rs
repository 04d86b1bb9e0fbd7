//! Whether nodes are placed, and move, independently of their neighbours, as the model has them.

use std::f64::consts::PI;

use super::Remarks;
use super::presence::Presence;
use super::spells::time_at;
use super::steps::Step;
use super::text::figure;
use crate::model::Vector;
use crate::trace::Trace;
use crate::trace::window::Window;

const SNAPSHOTS: usize = 24;
/// The most nodes in a snapshot whose neighbours are counted.
const CENTRES: usize = 400;

pub(super) fn check(
    trace: &Trace,
    window: &Window,
    presence: &Presence,
    drift: Vector,
    radius: f64,
    remarks: &mut Remarks,
) {
    let (mut pairs, mut expected, mut product, mut square) = (0.0_f64, 0.0, 0.0, 0.0);
    for index in 0..SNAPSHOTS {
        let time = time_at(&presence.spells, (index as f64 + 0.5) / SNAPSHOTS as f64);
        let nodes = snapshot(trace, presence, time);
        for (centre, node) in nodes.iter().enumerate().step_by(nodes.len() / CENTRES + 1) {
            // The part of a disk beyond the edge is empty, which can only hide clusters.
            expected += (nodes.len() - 1) as f64 * PI * radius * radius / presence.area / 2.0;
            // Each pair is met once, from its western end.
            let ahead =
                nodes[centre + 1..].iter().take_while(|o| o.place.x <= node.place.x + radius);
            for other in ahead.filter(|other| (other.place - node.place).length() <= radius) {
                pairs += 1.0;
                if [node, other].iter().all(|n| n.velocity.length() > presence.standstill) {
                    let (a, b) = (node.velocity - drift, other.velocity - drift);
                    product += a.dot(b);
                    square += (a.dot(a) + b.dot(b)) / 2.0;
                }
            }
        }
    }
    if window.area.is_some() && pairs > 1.4 * expected + 4.0 * expected.sqrt() + 4.0 {
        remarks.warnings.push(format!(
            "nodes are clustered: each has {:.1} times as many others within {} m as an even \
             scatter would give; check predictions with replay, or choose a fuller --area",
            pairs / expected,
            figure(radius)
        ));
    }
    let is_varied = square > 1e-12 * pairs * drift.dot(drift);
    if is_varied && product / square > 0.15 + 3.0 / pairs.sqrt() {
        remarks.warnings.push(format!(
            "neighbours move together: velocities within {} m have a correlation of {:.2}, and \
             none in the model; check predictions with replay",
            figure(radius),
            product / square
        ));
    }
}

struct Node {
    place: Vector,
    velocity: Vector,
}

/// The nodes in the area at one time, from west to east.
fn snapshot(trace: &Trace, presence: &Presence, time: f64) -> Vec<Node> {
    let steps = trace.tracks.iter().filter_map(|track| Step::at(trace.fixes_of(track), time));
    let mut nodes: Vec<Node> = steps
        .map(|step| Node { place: step.place(time), velocity: step.velocity() })
        .filter(|node| presence.fence.as_ref().is_none_or(|fence| fence.contains(node.place)))
        .collect();
    nodes.sort_unstable_by(|a, b| a.place.x.total_cmp(&b.place.x));
    nodes
}
