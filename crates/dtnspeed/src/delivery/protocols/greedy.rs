//! Greedy geographic forwarding: U = −d, so the packet goes to the node nearest the destination.

use super::SingleCopy;

pub(super) fn protocol() -> SingleCopy {
    SingleCopy::new("greedy", |node| -node.distance()).over_whole_range()
}
