//! Direct delivery: the source keeps the packet until it meets a destination.
//!
//! All nodes have one potential, so no hop gains. It is the cheapest protocol, and the slowest.

use super::SingleCopy;

pub(super) fn protocol() -> SingleCopy {
    SingleCopy::new("direct", |_| 0.0).over_whole_range()
}
