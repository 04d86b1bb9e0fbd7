//! What the command, its benchmark and the Python package share, and nobody else should use.
//!
//! It is outside the promise of compatibility: any release may change or remove any of it.

use crate::SimulateOptions;
pub use crate::study::{batch, sweep_files};
pub use crate::whole_file::{WholeFile, discard_drafts_and, is_same_file, track_drafts};
pub use crate::wording::{printable_text, shown};

/// The same run on the scalar twins of the SIMD kernels, which give the same result more slowly.
pub fn without_simd(options: SimulateOptions) -> SimulateOptions {
    SimulateOptions { scalar: true, ..options }
}
pub use crate::trace::silence_decoder_panics;
