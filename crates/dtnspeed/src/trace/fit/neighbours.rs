//! Tests the model's assumption that nodes are placed, and move, independently of their neighbours.
//!
//! In snapshots of the trace, the pairs within one radius are counted against those of a uniform
//! scatter, as in Ripley's K function, and the correlation of their velocities is measured. Each
//! warning needs an effect that is both large and beyond the sampling error.

use std::f64::consts::PI;

use super::active_periods::time_at;
use super::diagnostics::{FitDiagnostics, four_digits};
use super::occupancy::Occupancy;
use crate::Message;
use crate::message::option;
use crate::model::Vector;
use crate::trace::motion::Trace;
use crate::trace::segment::TrackSegment;
use crate::trace::study_area::StudyArea;

const SNAPSHOTS: usize = 24;
/// The most nodes in a snapshot whose neighbours are counted.
const CENTRES: usize = 400;

pub(super) fn check(
    trace: &Trace,
    study_area: &StudyArea,
    occupancy: &Occupancy,
    drift: Vector,
    radius: f64,
    diagnostics: &mut FitDiagnostics,
) {
    let (mut pairs, mut expected, mut product, mut square) = (0.0_f64, 0.0, 0.0, 0.0);
    for index in 0..SNAPSHOTS {
        let time = time_at(&occupancy.active_periods, (index as f64 + 0.5) / SNAPSHOTS as f64);
        let nodes = snapshot(trace, occupancy, time);
        for (centre, node) in nodes.iter().enumerate().step_by(nodes.len() / CENTRES + 1) {
            // No edge correction: the part of a disk outside the area is empty, so this can miss
            // clustering but not invent it.
            expected += (nodes.len() - 1) as f64 * PI * radius * radius / occupancy.area / 2.0;
            // Each pair is met once, from its western end.
            let ahead =
                nodes[centre + 1..].iter().take_while(|o| o.place.x <= node.place.x + radius);
            for other in ahead.filter(|other| (other.place - node.place).length() <= radius) {
                pairs += 1.0;
                if [node, other].iter().all(|n| n.velocity.length() > occupancy.parked_speed) {
                    let (a, b) = (node.velocity - drift, other.velocity - drift);
                    product += a.dot(b);
                    square += (a.dot(a) + b.dot(b)) / 2.0;
                }
            }
        }
    }
    if study_area.outline.is_some() && pairs > 1.4 * expected + 4.0 * expected.sqrt() + 4.0 {
        let finding = format!(
            "nodes are clustered: each has {:.1} times as many others within {} m as an even \
             scatter would give; check predictions with replay, or choose a fuller ",
            pairs / expected,
            four_digits(radius)
        );
        diagnostics.warn("clustered", Message::from(finding) + option("area"));
    }
    let is_varied = square > 1e-12 * pairs * drift.dot(drift);
    if is_varied && product / square > 0.15 + 3.0 / pairs.sqrt() {
        diagnostics.warn(
            "correlated-neighbours",
            format!(
                "neighbours move together: velocities within {} m have a correlation of {:.2}, and \
             none in the model; check predictions with replay",
                four_digits(radius),
                product / square
            ),
        );
    }
}

struct NodeSnapshot {
    place: Vector,
    velocity: Vector,
}

/// The nodes in the area at one time, from west to east.
fn snapshot(trace: &Trace, occupancy: &Occupancy, time: f64) -> Vec<NodeSnapshot> {
    let segments =
        trace.tracks.iter().filter_map(|track| TrackSegment::at(trace.fixes_of(track), time));
    let mut nodes: Vec<NodeSnapshot> = segments
        .map(|segment| NodeSnapshot { place: segment.place(time), velocity: segment.velocity() })
        .filter(|node| {
            occupancy.clip_box.as_ref().is_none_or(|clip_box| clip_box.contains(node.place))
        })
        .collect();
    nodes.sort_unstable_by(|a, b| a.place.x.total_cmp(&b.place.x));
    nodes
}
