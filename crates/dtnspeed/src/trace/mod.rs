//! Recorded motion: reading it, fitting the model to it, and replaying a rule on it.

mod motion;
mod window;

pub use motion::Trace;
pub use window::View;
