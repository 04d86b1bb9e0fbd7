//! Times as people write them: in a trace's file, and in the options that refer to it.

mod clock;
mod duration;
pub(super) mod timestamp;

pub(super) use clock::{EARLIEST_UNIX_TIME, TimeEncoding, TimeSpelling, TraceClock};
pub use duration::parse_duration;
pub use timestamp::DateOrder;
