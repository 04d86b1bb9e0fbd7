//! Many runs of the engines: over a grid ([`sweep`]), or in search of the best rule
//! ([`mod@optimize`]). Both see an engine only as an [`Evaluator`](evaluator::Evaluator).

mod engines;
mod evaluator;
mod optimize;
mod seed;
mod sweep;

pub use evaluator::Engine;
pub use optimize::{Constraint, KeyRange, Optimization, OptimizeOptions, Rule, optimize};
pub use optimize::{
    Family, optimize_families, optimize_families_from_settings, optimize_from_settings,
};
pub use optimize::{
    ReplayMetrics, TraceMetrics, TraceOptimization, TraceRule, TraceSearch, optimize_on_trace,
};
pub use sweep::{Axis, AxisValue, Row, RowStatus, Sweep, SweepOptions};
pub use sweep::{batch, sweep_files, table_axes};
