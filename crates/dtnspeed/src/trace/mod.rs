//! Recorded motion: reading it, fitting the model to it, and replaying a rule on it.

mod fit;
mod generate;
mod motion;
mod read;
mod replay;
mod window;

pub use fit::{Fit, FitCurve, fit};
pub use generate::{GenerateOptions, Generated, generate};
pub use motion::Trace;
pub use read::{Coordinates, DateOrder, TraceFormat, TraceOptions};
pub use replay::{Hop, Journey, Replay, ReplayOptions, follow, replay};
pub use window::View;
