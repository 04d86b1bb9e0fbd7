//! The paper's rule: U = −|θ|, so the packet goes to the node that heads most nearly to the destination.

use super::SingleCopy;

pub(super) fn protocol() -> SingleCopy {
    SingleCopy::new("paper", |node| -node.theta().abs()).over_whole_range()
}
