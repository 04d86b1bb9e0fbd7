//! Puts the fixes in order of node, then of time, then of place.

use std::cmp::Ordering;

use rayon::prelude::*;

use crate::trace::motion::Fix;
use crate::trace::read::node::NodeId;

/// More fixes than this may fill much of the memory, so they are sorted without a copy.
const MOST_COPIED: usize = 1 << 22;

/// Every id must be below `nodes`. Only identical fixes tie, so the threads do not change the order.
pub(super) fn sort(fixes: &mut Vec<(NodeId, Fix)>, nodes: usize) {
    if fixes.len() > MOST_COPIED {
        fixes.par_sort_unstable_by(|a, b| a.0.0.cmp(&b.0.0).then_with(|| by_time(&a.1, &b.1)));
        return;
    }
    if !fixes.is_sorted_by_key(|(node, _)| node.0) {
        *fixes = grouped(fixes, nodes);
    }
    for own in fixes.chunk_by_mut(|a, b| a.0 == b.0) {
        own.sort_unstable_by(|a, b| by_time(&a.1, &b.1));
    }
}

/// A counting sort by node. It keeps each node's fixes in the file's order, mostly that of time.
fn grouped(fixes: &[(NodeId, Fix)], nodes: usize) -> Vec<(NodeId, Fix)> {
    let mut starts = vec![0; nodes + 1];
    fixes.iter().for_each(|(node, _)| starts[node.index() + 1] += 1);
    (1..nodes).for_each(|node| starts[node] += starts[node - 1]);
    let mut grouped = fixes.to_vec();
    for &(node, fix) in fixes {
        grouped[starts[node.index()]] = (node, fix);
        starts[node.index()] += 1;
    }
    grouped
}

fn by_time(a: &Fix, b: &Fix) -> Ordering {
    let by_place = || a.place.x.total_cmp(&b.place.x).then(a.place.y.total_cmp(&b.place.y));
    a.time.total_cmp(&b.time).then_with(by_place)
}
