//! Fixes that are plainly wrong.

use super::builder::Node;
use crate::model::{Bounds, Vector};
use crate::trace::motion::Fix;

/// The origin is no real place if it is this many times farther off than the other fixes are spread.
const FAR: f64 = 10.0;
/// Fewer fixes say too little about where the nodes are.
const FEWEST_FIXES: usize = 20;
/// How many fixes are searched for a later one, so that a flood at one time stays cheap.
const LOOK_AHEAD: usize = 64;
/// The longitude and latitude that a ship's AIS sends when it has no fix.
pub(super) const NO_PLACE_AT_SEA: Vector = Vector::new(181.0, 91.0);

pub(super) fn is_on_earth(degrees: Vector) -> bool {
    degrees.y.abs() <= 90.0 && (-180.0..=360.0).contains(&degrees.x)
}

/// Whether 0/0 stands for a missing fix among these places on a plane, as it does among UTM ones.
pub(super) fn is_origin_a_placeholder(places: impl Iterator<Item = Vector>) -> bool {
    let mut count = 0;
    let others =
        Bounds::around(places.filter(|&place| place != Vector::ZERO).inspect(|_| count += 1));
    count >= FEWEST_FIXES && others.centre().length() > FAR * 2.0 * others.half_extent().length()
}

/// Of two places at one time, keeps the one nearer to where the node was just before, or else just
/// after. The fixes are ordered by node and time, and there is at least one.
pub(super) fn keep_one_at_a_time(fixes: &mut Vec<(Node, Fix)>) {
    let mut kept = 0;
    for index in 1..fixes.len() {
        let ((node, fix), (last_node, last)) = (fixes[index], fixes[kept]);
        if node != last_node || fix.time != last.time {
            kept += 1;
            fixes[kept] = (node, fix);
            continue;
        }
        let earlier = fixes[..kept].last().filter(|other| other.0 == node);
        let is_later = |other: &&(Node, Fix)| other.0 == node && other.1.time > fix.time;
        let later = || fixes[index..].iter().take(LOOK_AHEAD).find(is_later);
        if let Some((_, near)) = earlier.or_else(later)
            && (fix.place - near.place).length() < (last.place - near.place).length()
        {
            fixes[kept] = (node, fix);
        }
    }
    fixes.truncate(kept + 1);
}
