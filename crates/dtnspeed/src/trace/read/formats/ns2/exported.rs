//! The ns-2 files that SUMO's traceExporter writes, whose commands are really samples.
//!
//! At each step it sends a vehicle to where it already is, from its first step to its last. Run as
//! commands, they lag a step and leave every vehicle parked before and after its trip.

use std::collections::HashMap;

use super::commands::{MovementAction, NodeScript};
use crate::stats::quantile;
use crate::trace::motion::Fix;
use crate::trace::read::node::NodeId;

/// Whether every node is first sent to its own start, and then gets commands at one interval.
pub(super) fn is_export(scripts: &HashMap<NodeId, NodeScript>) -> bool {
    let is_sampled = |script: &NodeScript| {
        let starts_in_place = |fix: Fix| [Some(fix.place.x), Some(fix.place.y)] == script.start;
        samples(script).count() == script.actions.len()
            && samples(script).next().is_some_and(starts_in_place)
    };
    let steps =
        || scripts.values().flat_map(|it| it.actions.windows(2)).map(|it| it[1].0 - it[0].0);
    let usual = quantile(steps(), 0.5);
    let regular = steps().filter(|step| (step - usual).abs() < 0.01 * usual).count();
    scripts.values().all(is_sampled) && regular > 2 && 10 * regular >= 9 * steps().count()
}

pub(super) fn samples(script: &NodeScript) -> impl Iterator<Item = Fix> {
    script.actions.iter().filter_map(|&(time, action)| match action {
        MovementAction::SetDestination { target, .. } => Some(Fix { time, place: target }),
        _ => None,
    })
}
