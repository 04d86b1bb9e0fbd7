//! The stretches of time that count.

use super::steps::Step;
use crate::model::ConvexSet;
use crate::trace::Trace;
use crate::trace::motion::Fix;

/// A lull counts, as a chance event, unless it exceeds this share of the busy time...
const LONGEST_LULL: f64 = 0.02;
/// ...and this many sampling intervals.
const LULL_INTERVALS: f64 = 5.0;

/// The trace's span, less the long lulls in which nothing moves in the area. The `interval` is
/// that of the samples, and zero for waypoints.
pub(super) fn spells(
    trace: &Trace,
    fence: Option<&ConvexSet>,
    standstill: f64,
    interval: f64,
) -> Vec<[f64; 2]> {
    let moving = Step::throughout(trace).filter(|step| step.velocity().length() > standstill);
    let mut moves = joined(moving.filter_map(|step| step.within(fence)), 0.0);
    moves.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]));
    let busy = joined(moves, 0.0);
    let [start, end] = trace.span();
    if busy.is_empty() {
        return vec![[start, end]];
    }
    let lull = (LULL_INTERVALS * interval)
        .max(LONGEST_LULL * busy.iter().map(|[from, to]| to - from).sum::<f64>());
    let mut spells = joined([[start; 2]].into_iter().chain(busy).chain([[end; 2]]), lull);
    spells.retain(|[from, to]| from < to);
    spells
}

/// Joins each stretch to the one before, if it starts within that one or at most `slack` after it.
fn joined(stretches: impl IntoIterator<Item = [f64; 2]>, slack: f64) -> Vec<[f64; 2]> {
    let mut all: Vec<[f64; 2]> = Vec::new();
    for [from, to] in stretches {
        match all.last_mut() {
            Some(last) if (last[0]..=last[1] + slack).contains(&from) => last[1] = last[1].max(to),
            _ => all.push([from, to]),
        }
    }
    all
}

/// The stretches of time that a track spends in the area.
pub(super) fn visits(fixes: &[Fix], fence: Option<&ConvexSet>, overhang: f64) -> Vec<[f64; 2]> {
    let beyond = |fix: &Fix, before: f64, after: f64| {
        let is_inside = fence.is_none_or(|fence| fence.contains(fix.place));
        is_inside.then_some([fix.time - before, fix.time + after])
    };
    let arrival = beyond(&fixes[0], overhang, 0.0);
    let departure = beyond(&fixes[fixes.len() - 1], 0.0, overhang);
    let between = Step::all(fixes).filter_map(|step| step.within(fence));
    joined(arrival.into_iter().chain(between).chain(departure), 0.0)
}

/// The moment by which `share` of the time that counts has passed.
pub(super) fn time_at(spells: &[[f64; 2]], share: f64) -> f64 {
    let mut left = share * spells.iter().map(|[from, to]| to - from).sum::<f64>();
    for [from, to] in spells {
        if left <= to - from {
            return from + left;
        }
        left -= to - from;
    }
    spells.last().map_or(0.0, |spell| spell[1])
}
