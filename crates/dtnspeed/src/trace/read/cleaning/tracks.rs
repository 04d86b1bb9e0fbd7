//! Cuts each node's fixes into tracks.

use super::breaks::{BreakLimits, TrackBreak};
use crate::Message;
use crate::message::{message, option};
use crate::trace::motion::{Fix, Track};
use crate::trace::read::node::NodeId;
use crate::wording::rounded;

/// Cuts the `nodes` at the reader's `breaks`, which are in order, and where they pass the `limits`.
/// A lone fix beside a teleport is an error of the receiver, and is removed.
pub(super) fn cut(
    nodes: &[Track],
    fixes: &mut Vec<Fix>,
    breaks: &[(NodeId, f64)],
    limits: Option<BreakLimits>,
    notes: &mut Vec<Message>,
) -> Vec<Track> {
    let (mut tracks, mut gaps, mut teleports) = (Vec::new(), 0, 0);
    let mut breaks = breaks.iter().map(|&(node, time)| (node.index(), time)).peekable();
    for Track { node, fixes: own } in nodes.iter().cloned() {
        let limits = limits.map(|limits| limits.for_node(&fixes[own.clone()]));
        let (mut start, mut follows_teleport) = (own.start, false);
        for end in own.start + 1..own.end {
            let mut is_cut = false;
            while let Some(cut) = breaks.next_if(|&cut| cut <= (node, fixes[end].time)) {
                is_cut |= cut > (node, fixes[end - 1].time);
            }
            let found = limits
                .filter(|_| !is_cut)
                .and_then(|limits| limits.break_in(&fixes[end - 1..=end]));
            let is_teleport = found == Some(TrackBreak::Teleport);
            gaps += usize::from(found == Some(TrackBreak::Gap));
            teleports += usize::from(is_teleport);
            if is_cut || found.is_some() {
                if end - start > 1 || !(follows_teleport || is_teleport) {
                    tracks.push(Track { node, fixes: start..end });
                }
                (start, follows_teleport) = (end, is_teleport);
            }
        }
        if own.end - start > 1 || !follows_teleport {
            tracks.push(Track { node, fixes: start..own.end });
        }
    }
    if let Some(BreakLimits { interval, speed, .. }) = limits {
        notes.extend((gaps > 0).then(|| {
            let cuts = format!("tracks were cut at {gaps} gaps of over {} s; ", rounded(interval));
            message![cuts, option("max_gap"), " changes that"]
        }));
        notes.extend((teleports > 0).then(|| {
            format!("tracks were cut at {teleports} teleports, faster than {} m/s", rounded(speed))
                .into()
        }));
    }
    keep_tracked(fixes, &mut tracks);
    tracks
}

/// The times of the first fix and the last.
pub(super) fn span(tracks: &[Track], fixes: &[Fix]) -> [f64; 2] {
    tracks.iter().fold([f64::INFINITY, f64::NEG_INFINITY], |[start, end], track| {
        [start.min(fixes[track.fixes.start].time), end.max(fixes[track.fixes.end - 1].time)]
    })
}

/// Keeps only the fixes that belong to one of the tracks, which are in order.
pub(super) fn keep_tracked(fixes: &mut Vec<Fix>, tracks: &mut [Track]) {
    let mut kept = 0;
    for track in tracks {
        fixes.copy_within(track.fixes.clone(), kept);
        track.fixes = kept..kept + track.fixes.len();
        kept = track.fixes.end;
    }
    fixes.truncate(kept);
}
