//! Packet speed and cost in mobile delay-tolerant networks.

mod analysis;
mod breakdown;
mod comparison;
mod error;
mod metrics;
mod model;
mod progress;
mod simulation;
mod study;
mod trace;

pub use analysis::{Approximation, Details, Method, Solution, SolveOptions, Table, solve};
pub use breakdown::{Breakdown, Causes};
pub use comparison::{Comparison, Deviation, compare};
pub use error::{Error, Place};
pub use metrics::{Estimate, Metrics, Status};
pub use model::Scenario;
pub use progress::Progress;
pub use simulation::{SimulateOptions, Simulation, Spread, Stage, Trips, simulate};
pub use study::{Axis, AxisValue, Engine, Row, Sweep, SweepOptions};
pub use study::{Constraint, KeyRange, Optimization, OptimizeOptions, Rule, optimize};
pub use trace::{Coordinates, DateOrder, Trace, TraceFormat, TraceOptions, View};
pub use trace::{Fit, FitCurve, fit};
pub use trace::{GenerateOptions, Generated, generate};
pub use trace::{Hop, Journey, Replay, ReplayOptions, follow, replay};
