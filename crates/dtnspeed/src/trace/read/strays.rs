//! Fixes that are plainly wrong, and would stretch the area far beyond the nodes.

use crate::model::{Bounds, Vector};
use crate::trace::motion::{Fix, Track};

/// The origin is no real place if it is this many times farther off than the other fixes are spread.
const FAR: f64 = 10.0;
/// Fewer fixes say too little about where the nodes are.
const FEWEST_FIXES: usize = 20;

/// Whether 0/0 stands for a missing fix among these places on a plane, as it does among UTM ones.
pub(super) fn is_origin_a_placeholder(places: impl Iterator<Item = Vector>) -> bool {
    let mut count = 0;
    let others =
        Bounds::around(places.filter(|&place| place != Vector::ZERO).inspect(|_| count += 1));
    count >= FEWEST_FIXES && others.centre().length() > FAR * 2.0 * others.half_extent().length()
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
