//! Many runs of the engines: over a grid, or in search of the best rule.

mod base;
mod optimize;
mod seed;
mod sweep;

pub use optimize::{Constraint, KeyRange, Optimization, OptimizeOptions, Rule, optimize};
pub use optimize::{Family, optimize_families};
use seed::seed_for;
pub use sweep::{Axis, AxisValue, Engine, Row, RowStatus, Sweep, SweepOptions, batch};
