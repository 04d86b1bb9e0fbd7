//! Recognises fixes that cannot be right: placeholders, places off the globe, and a node's second
//! place at one time.

use crate::model::{Bounds, Vector};
use crate::trace::motion::Fix;
use crate::trace::read::node::NodeId;

/// The origin is a placeholder if its distance is this many times the spread of the other fixes.
const PLACEHOLDER_DISTANCE: f64 = 10.0;
/// Fewer fixes say too little about where the nodes are.
const FEWEST_FIXES: usize = 20;
/// How many fixes are searched for a later one, which bounds the work if many share one time.
const LOOK_AHEAD: usize = 64;

/// Whether degrees are 0/0, or have the longitude or latitude that AIS sends when it has none.
pub(super) fn is_no_fix(degrees: Vector) -> bool {
    degrees == Vector::ZERO || degrees.x == 181.0 || degrees.y == 91.0
}

pub(super) fn is_on_earth(degrees: Vector) -> bool {
    degrees.y.abs() <= 90.0 && (-180.0..=360.0).contains(&degrees.x)
}

/// Whether 0/0 stands for a missing fix among these places on a plane, as it does among UTM ones.
pub(super) fn is_origin_a_placeholder(places: impl Iterator<Item = Vector>) -> bool {
    let mut count = 0;
    let others =
        Bounds::around(places.filter(|&place| place != Vector::ZERO).inspect(|_| count += 1));
    count >= FEWEST_FIXES
        && others.centre().length() > PLACEHOLDER_DISTANCE * 2.0 * others.half_extent().length()
}

/// Of two places at one time, keeps the one nearer to where the node was just before, or else just
/// after. The fixes are ordered by node and time, and there is at least one.
pub(super) fn resolve_simultaneous_fixes(fixes: &mut Vec<(NodeId, Fix)>) {
    let mut kept = 0;
    for index in 1..fixes.len() {
        let ((node, fix), (last_node, last)) = (fixes[index], fixes[kept]);
        if node != last_node || fix.time != last.time {
            kept += 1;
            fixes[kept] = (node, fix);
            continue;
        }
        let earlier = fixes[..kept].last().filter(|other| other.0 == node);
        let is_later = |other: &&(NodeId, Fix)| other.0 == node && other.1.time > fix.time;
        let later = || fixes[index..].iter().take(LOOK_AHEAD).find(is_later);
        if let Some((_, near)) = earlier.or_else(later)
            && (fix.place - near.place).length() < (last.place - near.place).length()
        {
            fixes[kept] = (node, fix);
        }
    }
    fixes.truncate(kept + 1);
}
