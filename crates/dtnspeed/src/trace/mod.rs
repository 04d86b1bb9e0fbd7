//! Recorded motion: reading it, writing it, and fitting the model to it.

pub(crate) mod bytes;
pub(crate) mod fit;
mod generate;
pub(crate) mod motion;
mod node;
pub(crate) mod places;
mod read;
mod segment;
pub(crate) mod study_area;
mod time;

pub use fit::{Fit, FitCurve, fit};
pub use generate::{Edge, GenerateOptions, Generated, generate, generate_with_observer};
pub use motion::{Fix, Trace};
pub use node::TraceNode;
pub(crate) use read::kind_of_trace;
pub use read::{
    Coordinates, SAMPLE_ROWS, TraceFormat, TraceOptions, TraceTable, is_file_of_trace,
    silence_decoder_panics,
};
pub use study_area::View;
pub use time::{DateOrder, parse_duration};
