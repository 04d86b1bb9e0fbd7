//! A node that is proposed as the packet's next receiver.

use crate::model::Vector;
use crate::simulation::trajectory::NodeKind;

/// A node drawn from the prior, at an offset from the carrier. It exists only if its past passes
/// the thinning test.
#[derive(Clone, Copy, Debug)]
pub struct Proposal {
    pub kind: NodeKind,
    pub offset: Vector,
}
