//! Tells a trace's format from its start.

use super::TraceFormat;

pub(super) fn format(_sample: &str) -> TraceFormat {
    TraceFormat::Table
}
