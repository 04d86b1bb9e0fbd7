//! `move`, after MoVe (LeBrun and others, 2005): the packet goes to the node whose present course
//! passes closest to the destination. U = −d · |sin θ| while a node approaches, and otherwise −d.

use super::SingleCopy;
use crate::delivery::rounds::NodeState;

pub(super) fn protocol() -> SingleCopy {
    SingleCopy::new("move", |node| -closest_approach(node)).over_whole_range()
}

fn closest_approach(node: &NodeState) -> f64 {
    let sine = || node.crossing_speed().abs() / node.speed();
    node.distance() * if node.closing_speed() > 0.0 { sine() } else { 1.0 }
}
