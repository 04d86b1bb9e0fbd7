//! Recorded motion: reading it, fitting the model to it, and replaying a rule on it.

mod fit;
mod generate;
mod motion;
mod quantile;
mod read;
mod replay;
mod trial;
mod window;

pub use fit::{Fit, FitCurve, fit};
pub use generate::{GenerateOptions, Generated, generate};
pub use motion::Trace;
pub use read::{Coordinates, DateOrder, TraceFormat, TraceOptions, TraceTable};
pub use replay::{Ending, Hop, Journey, Replay, ReplayOptions, follow, replay};
pub use trial::{ReplayReport, ReplayRule};
pub use window::View;
