//! Many runs of the engines: over a grid, or in search of the best rule.

mod seed;
mod sweep;

use seed::seed_for;
pub use sweep::{Axis, AxisValue, Engine, Row, Sweep, SweepOptions};
