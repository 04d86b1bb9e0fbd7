//! What a user can ask of a sweep.

use crate::study::evaluator::Engine;
use crate::{SimulateOptions, SolveOptions};

/// How a [`Sweep`](super::Sweep) treats each point.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct SweepOptions {
    /// The default, an empty list, means both, or the simulation alone if any rule is priced.
    pub engines: Vec<Engine>,
    /// For the analysis. Details are not kept.
    pub solve: SolveOptions,
    /// For the simulation. A point's seed comes from this one's and from the point's values. Trips
    /// and paths are not kept.
    pub simulate: SimulateOptions,
}
