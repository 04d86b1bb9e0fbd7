//! What a reader tells the cleaning about its fixes.

use super::options::Coordinates;
use crate::trace::motion::FixKind;

/// What a reader found out about its fixes, which decides how they are cleaned.
#[derive(Clone, Copy, Debug)]
pub(super) struct FixProperties {
    pub coordinates: Coordinates,
    pub kind: FixKind,
    /// Whether the reader has marked every break itself, so that none need be looked for.
    pub has_marked_breaks: bool,
}
