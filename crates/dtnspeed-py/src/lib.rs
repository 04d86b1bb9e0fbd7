//! `dtnspeed._native`: the library's entry points, which the Python package wraps.
//!
//! Results cross as dictionaries in the shape of the command's JSON. An argument that is `None`
//! keeps the library's default.

mod array;
mod deliver;
mod engines;
mod error;
mod figure;
mod optimize;
mod optimize_on_trace;
mod options;
mod pool;
mod scenario;
mod spelling;
mod sweep;
mod trace;
mod work;

use std::ffi::OsString;

use pyo3::prelude::*;

/// Runs the `dtnspeed` command, and returns its exit code.
#[pyfunction]
fn command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| dtnspeed_cli::run(arguments))
}

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::command;
    #[pymodule_export]
    use crate::deliver::{Delivery, DeliveryRequest};
    #[pymodule_export]
    use crate::engines::{compare, seconds_to_solve, simulate, solve};
    #[pymodule_export]
    use crate::figure::Figure;
    #[pymodule_export]
    use crate::optimize::{OptimizeOptions, optimize};
    #[pymodule_export]
    use crate::optimize_on_trace::TraceSearchRequest;
    #[pymodule_export]
    use crate::options::{SimulateOptions, SolveOptions};
    #[pymodule_export]
    use crate::scenario::Scenario;
    #[pymodule_export]
    use crate::sweep::{Axis, HashedTrace, Sweep};
    #[pymodule_export]
    use crate::trace::{Trace, TraceOptions, fit, follow, generate, replay};

    #[pymodule_export]
    const SAMPLE_ROWS: usize = dtnspeed::internal::SAMPLE_ROWS;
    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
