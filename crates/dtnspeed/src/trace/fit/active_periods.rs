//! The active periods of a trace: those in which something moves in the area.
//!
//! A bus log's nights would otherwise dilute its density.

use crate::model::ConvexSet;
use crate::trace::motion::{Fix, Trace};
use crate::trace::segment::TrackSegment;

/// An idle period is kept, as a chance event, unless it exceeds this share of the busy time...
const LONGEST_IDLE_SHARE: f64 = 0.02;
/// ...and this many sampling intervals.
const LONGEST_IDLE_INTERVALS: f64 = 5.0;

/// The trace's span, less the long idle periods. The `interval` is that of the samples, and zero
/// for waypoints.
pub(super) fn active_periods(
    trace: &Trace,
    clip_box: Option<&ConvexSet>,
    parked_speed: f64,
    interval: f64,
) -> Vec<[f64; 2]> {
    let moving = TrackSegment::throughout(trace)
        .filter(|segment| segment.velocity().length() > parked_speed);
    let mut moves = merged(moving.filter_map(|segment| segment.within(clip_box)), 0.0);
    moves.sort_unstable_by(|a, b| a[0].total_cmp(&b[0]));
    let busy = merged(moves, 0.0);
    let [start, end] = trace.span();
    if busy.is_empty() {
        return vec![[start, end]];
    }
    let longest_idle = (LONGEST_IDLE_INTERVALS * interval)
        .max(LONGEST_IDLE_SHARE * busy.iter().map(|[from, to]| to - from).sum::<f64>());
    let mut active_periods =
        merged([[start; 2]].into_iter().chain(busy).chain([[end; 2]]), longest_idle);
    active_periods.retain(|[from, to]| from < to);
    active_periods
}

/// Merges each period into the one before, if it starts within that one or at most `slack` after
/// it.
fn merged(stretches: impl IntoIterator<Item = [f64; 2]>, slack: f64) -> Vec<[f64; 2]> {
    let mut all: Vec<[f64; 2]> = Vec::new();
    stretches.into_iter().for_each(|[from, to]| match all.last_mut() {
        Some(last) if (last[0]..=last[1] + slack).contains(&from) => last[1] = last[1].max(to),
        _ => all.push([from, to]),
    });
    all
}

/// The periods that a track spends in the area. It is taken to last `extension` beyond each end.
pub(super) fn visits(fixes: &[Fix], clip_box: Option<&ConvexSet>, extension: f64) -> Vec<[f64; 2]> {
    let beyond = |fix: &Fix, before: f64, after: f64| {
        let is_inside = clip_box.is_none_or(|clip_box| clip_box.contains(fix.place));
        is_inside.then_some([fix.time - before, fix.time + after])
    };
    let arrival = beyond(&fixes[0], extension, 0.0);
    let departure = beyond(&fixes[fixes.len() - 1], 0.0, extension);
    let between = TrackSegment::all(fixes).filter_map(|segment| segment.within(clip_box));
    merged(arrival.into_iter().chain(between).chain(departure), 0.0)
}

/// The instant by which `share` of the active time has passed.
pub(super) fn time_at(active_periods: &[[f64; 2]], share: f64) -> f64 {
    let mut left = share * active_periods.iter().map(|[from, to]| to - from).sum::<f64>();
    for [from, to] in active_periods {
        if left <= to - from {
            return from + left;
        }
        left -= to - from;
    }
    active_periods.last().map_or(0.0, |period| period[1])
}
