//! What the command, its benchmark and the Python package share, and nobody else should use.
//!
//! It is outside the promise of compatibility: any release may change or remove any of it.

use crate::SimulateOptions;
pub use crate::study::batch;
pub use crate::whole_file::WholeFile;

/// The same run on the scalar twins of the SIMD kernels, which give the same result more slowly.
pub fn without_simd(options: SimulateOptions) -> SimulateOptions {
    SimulateOptions { scalar: true, ..options }
}
