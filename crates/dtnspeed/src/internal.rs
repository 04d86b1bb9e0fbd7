//! What the command, its benchmark, the plots and the Python package share, and nobody else should use.
//!
//! It is outside the promise of compatibility: any release may change or remove any of it.

pub use crate::analysis::method_named;
pub use crate::stats::factor_95;
pub use crate::study::{batch, sweep_files, table_axes};
pub use crate::trace::bytes::{trace_from_bytes, trace_to_bytes};
use crate::trace::study_area::TrafficCore;
pub use crate::trace::{SAMPLE_ROWS, is_file_of_trace, silence_decoder_panics};
pub use crate::whole_file::{WholeFile, discard_drafts_and, is_same_file, track_drafts};
pub use crate::wording::{printable_text, shown};
use crate::{Message, SimulateOptions, Trace};

/// The ends along x and along y, in metres, of the part in which the nodes spend nearly all their
/// time. `None` unless that is the default area, as the hull of the fixes is mostly empty.
pub fn traffic_core(trace: &Trace) -> Option<[[f64; 2]; 2]> {
    let bounds = TrafficCore::of(trace)?.bounds();
    Some([[bounds.low.x, bounds.high.x], [bounds.low.y, bounds.high.y]])
}

/// The same run on the scalar twins of the SIMD kernels, which give the same result more slowly.
pub fn without_simd(options: SimulateOptions) -> SimulateOptions {
    SimulateOptions { scalar: true, ..options }
}

/// The message for a caller that has only these options, without its advice to use any other.
pub fn limit_advice(message: &Message, options: &[&str]) -> Message {
    message.limited_to(options)
}
