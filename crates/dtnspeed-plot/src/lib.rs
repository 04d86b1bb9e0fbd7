//! Figures and HTML reports for the results of [`dtnspeed`].
//!
//! It returns text and bytes: it never prints or touches a file, and its font is built in.
//!
//! | To | Use |
//! | --- | --- |
//! | Draw a result | [`sweep()`], [`front()`], [`fit()`], [`path()`], [`trips()`], [`laws()`], [`comparison()`], [`replay()`], [`journey()`], [`delivery()`] |
//! | Write up a delivery as one page | [`delivery_report`] |
//! | Draw other data | [`Figure`], [`Panel`], [`Scale`], [`Series`] |
//! | Get SVG, PNG or PDF | [`Figure::render`] |
//!
//! ```
//! use std::ops::ControlFlow;
//! use dtnspeed::{Axis, Engine, Scenario, Sweep, SweepOptions};
//! use dtnspeed_plot::ImageFormat;
//!
//! let mut options = SweepOptions::default();
//! options.engines = vec![Engine::Analysis];
//! let mut sweep = Sweep::new(&Scenario::default(), vec![Axis::parse("density=1,2,3")?], options)?;
//! sweep.run(|_| ControlFlow::Continue(()))?;
//!
//! let figure = dtnspeed_plot::sweep(&sweep).title("The paper's setting");
//! assert!(figure.svg().contains("Node density"));
//! assert!(figure.render(ImageFormat::Pdf)?.starts_with(b"%PDF"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod colour;
mod delivery;
#[doc(hidden)]
pub mod digits;
mod draw;
mod error;
mod export;
mod figure;
mod fit;
mod front;
mod journey;
mod label;
mod laws;
mod markup;
mod names;
mod path;
mod replay;
#[doc(hidden)]
pub mod report;
mod scale;
mod series;
mod sweep;
mod trace_front;
mod trips;

pub use colour::Colour;
pub use delivery::{delivery, delivery_report};
pub use error::Error;
pub use export::ImageFormat;
pub use figure::{Figure, Panel};
pub use fit::fit;
pub use front::front;
#[doc(hidden)]
pub use front::front_title;
pub use journey::journey;
pub use label::Label;
pub use laws::{comparison, laws};
pub use path::path;
pub use replay::replay;
pub use scale::Scale;
pub use series::{DataPoint, Series};
pub use sweep::{check_sweep, sweep};
pub use trace_front::trace_front;
pub use trips::trips;
