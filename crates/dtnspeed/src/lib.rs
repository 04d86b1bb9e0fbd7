//! Packet speed and cost in mobile delay-tolerant networks.
//!
//! A packet rides on moving nodes for free, or hops by radio at a cost. A [`Scenario`] says how the
//! nodes move and when the packet hops, and the rest of the library measures the result:
//!
//! | To | Use |
//! | --- | --- |
//! | Compute the analysis of arXiv:1801.02229, a fast approximation | [`solve`] |
//! | Sample the exact model, or do both | [`simulate`], [`compare`] |
//! | Vary a scenario over a grid, or find its best rule | [`Sweep`], [`optimize`], [`optimize_families`], [`optimize_on_trace`] |
//! | Fit the model to recorded motion, or run a rule on it | [`Trace`], [`fit`], [`replay`], [`follow`] |
//! | Run a rule on it beside the fitted model's prediction | [`ReplayRule`] |
//! | Send packets to a real destination on it, beside the usual protocols | [`deliver`], [`protocol`] |
//! | Write the model's motion as a trace | [`generate`] |
//!
//! # Scenarios
//!
//! The default is the paper's setting. Another is built from a [`Mobility`] and a [`RoutingRule`],
//! and gives them back. Any consistent units work.
//!
//! ```
//! use dtnspeed::{Cost, Headings, Mobility, Potential, Region, RoutingRule, Scenario, Shape, Speeds};
//!
//! let walkers = Mobility::new(4e-4, Speeds::Fixed(1.4), 0.02, Headings::Uniform)?;
//! let potential = Potential::new("v*cos(theta)")?.with_pull(0.01)?;
//! let rule = RoutingRule::new(Region::disk(50.0)?, potential, Cost::new("r^2")?)?;
//! let metrics = dtnspeed::solve(&Scenario::new(walkers, rule)?, &Default::default())?.metrics;
//!
//! let scenario = &metrics.scenario;
//! assert!((1.38..1.39).contains(&metrics.speed.value), "nearly as fast as a walker");
//! assert_eq!(scenario.mobility().speeds(), &Speeds::Fixed(1.4));
//! assert_eq!(scenario.region().shape(), &Shape::Disk { radius: 50.0 });
//! assert_eq!(scenario.rule().potential().pull(), 0.01);
//! assert_eq!(scenario.cost().formula(), "r^2");
//! # Ok::<(), dtnspeed::Error>(())
//! ```
//!
//! Or read one from TOML, and change its keys as the command's `--set` does. Either way, bad input is
//! an [`Error`] that names the key and a remedy.
//!
//! ```
//! use dtnspeed::{Scenario, SolveOptions, solve};
//!
//! let campus = Scenario::from_toml(
//!     r#"
//!     nodes = { density = 4e-4, speed = 1.4, turn_rate = 0.02 }
//!     region = { shape = "disk", radius = 50 }
//!     "#,
//! )?;
//! let options = SolveOptions::default();
//! let near = solve(&campus, &options)?.metrics;
//! let far = solve(&campus.with(["radius=80"])?, &options)?.metrics;
//! assert!(far.speed.value > near.speed.value);
//!
//! let refusal = campus.with(["radius=-1"]).unwrap_err();
//! assert!(refusal.to_string().contains("radius"));
//! # Ok::<(), dtnspeed::Error>(())
//! ```
//!
//! # Results and long runs
//!
//! [`Metrics`] hold each [`Estimate`] with its error, and a [`Status`] that says whether the
//! precision was reached. To set options, start from their defaults and assign to fields. One seed
//! gives one answer, on any number of threads; the work runs in the current `rayon` pool.
//!
//! The library never prints. Simulations, studies and replays report their [`Progress`] to an
//! observer, which can stop them and still get the result so far. [`solve_with_observer`] and
//! [`generate_with_observer`] stop with [`Error::Cancelled`]. A [`Warning`] has a code to test,
//! and a front end can have messages name options in its own [`Spelling`].
//!
//! ```
//! use std::ops::ControlFlow;
//! use dtnspeed::{Scenario, SimulateOptions, Status, simulate};
//!
//! let mut options = SimulateOptions::default();
//! options.seed = 7;
//! let result = simulate(&Scenario::default(), &options, |progress| {
//!     eprintln!("{:.0}% done", 100.0 * progress.fraction);
//!     ControlFlow::Continue(())
//! })?;
//! assert_eq!(result.metrics.status, Status::Converged);
//! let speed = result.metrics.speed;
//! assert!((speed.value - 1.433).abs() < 4.0 * speed.error);
//! # Ok::<(), dtnspeed::Error>(())
//! ```
//!
//! # Traces
//!
//! [`Trace::load`] reads a GPS log or a simulator's output. This example makes its own trace, finds
//! the density again, and sends packets through the recorded motion.
//!
//! ```
//! use std::ops::ControlFlow;
//! use dtnspeed::{GenerateOptions, ReplayOptions, Scenario, Trace, TraceOptions, View};
//! use dtnspeed::{fit, generate, replay};
//!
//! let scenario = Scenario::default();
//! let mut options = GenerateOptions::default();
//! options.area = Some([0.0, 0.0, 20.0, 20.0]);
//! options.duration = Some(30.0);
//! let mut table = Vec::new();
//! generate(&scenario, &options, &mut table)?;
//!
//! let trace = Trace::read(table.as_slice(), &TraceOptions::default())?;
//! let density = fit(&trace, View::default())?.density;
//! assert!((density.value - 1.0).abs() < 4.0 * density.error);
//!
//! let keep_going = |_: &_| ControlFlow::Continue(());
//! let speed = replay(&trace, &scenario, &ReplayOptions::default(), keep_going)?.metrics.speed;
//! assert!((speed.value - 1.433).abs() < 4.0 * speed.error);
//! # Ok::<(), dtnspeed::Error>(())
//! ```
//!
//! # Compatibility
//!
//! Code that uses only what these pages show keeps working with every later release. A release may
//! add items, and fields or variants where a type is `non_exhaustive`. It may also reword messages,
//! and move a result within its error, even for one seed. Results implement `Serialize` of serde 1,
//! and give the command's JSON.
//!
//! Build with `--release`: the engines are far slower without optimisation.

mod analysis;
mod breakdown;
mod cancellation;
mod comparison;
mod delivery;
mod encoding;
mod error;
#[doc(hidden)]
pub mod internal;
mod laws;
mod message;
mod metrics;
mod model;
mod numerics;
mod progress;
mod replay;
mod replay_report;
mod scenario;
mod simulation;
mod stats;
mod study;
mod table;
mod trace;
mod warning;
mod whole_file;
mod wording;

pub use analysis::{
    Approximation, Details, Method, Solution, SolveOptions, solve, solve_with_observer,
};
pub use breakdown::{Breakdown, Causes};
pub use comparison::{Comparison, Deviation, compare};
pub use delivery::{DeliverOptions, Delivery, DeliveryMetrics, Endpoint, deliver, protocol};
pub use delivery::{PacketOutcome, PacketStart, ProtocolResult, Route};
pub use error::{Error, Place};
pub use laws::Laws;
pub use message::{Message, Spelling, Worded};
pub use metrics::{Estimate, Metrics, Status};
pub use model::{
    Cost, Headings, Mobility, Potential, ProtocolParameters, Radio, Region, RoutingRule, Scenario,
    Shape, Speeds,
};
pub use progress::Progress;
pub use replay::{Ending, Hop, Journey, Replay, ReplayOptions, follow, replay};
pub use replay_report::{JourneyReport, ReplayReport, ReplayRule};
pub use scenario::Settings;
pub use simulation::{
    Cause, SimulateOptions, Simulation, Spread, Stage, StageKind, Trips, simulate,
};
pub use study::{Axis, AxisValue, Engine, Row, RowStatus, Sweep, SweepOptions};
pub use study::{
    Constraint, KeyRange, Optimization, OptimizeOptions, Rule, optimize, optimize_from_settings,
};
pub use study::{Family, optimize_families, optimize_families_from_settings};
pub use study::{
    ReplayMetrics, TraceMetrics, TraceOptimization, TraceRule, TraceSearch, optimize_on_trace,
};
pub use table::Table;
pub use trace::generate_with_observer;
pub use trace::{
    Coordinates, DateOrder, Fix, Trace, TraceFormat, TraceNode, TraceOptions, TraceTable, View,
};
pub use trace::{Edge, Fit, FitCurve, GenerateOptions, Generated, fit, generate, parse_duration};
pub use warning::Warning;
