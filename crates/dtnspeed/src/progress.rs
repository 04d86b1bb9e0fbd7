//! How far a long computation has come.

/// A report to the observer of a long computation, whose answer says whether to go on.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The estimated share of the work that is done, from 0 to 1. It can fall as well as rise.
    pub fraction: f64,
    /// The relative precision reached so far, once there is one.
    pub precision: Option<f64>,
}
