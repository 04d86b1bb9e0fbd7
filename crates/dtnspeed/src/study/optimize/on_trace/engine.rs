//! What a search on a trace asks of `deliver` or `replay`.

use super::clock::SearchClock;
use super::parts::Part;
use super::result::{TraceMetrics, TraceOptimization};
use crate::{Error, Settings};

pub(super) trait TraceEngine {
    fn scales(&self) -> MotionScales;

    /// How many candidates a search tries at a time, whatever the number of threads.
    fn generation_size(&self) -> usize;

    /// How each candidate fares on one part of the trace. If no part is held out, both are the whole.
    fn try_rules(&self, part: Part, candidates: &[Settings]) -> Vec<Result<Trial, Error>>;

    /// Adds to the result what the engine alone knows: its remarks, and any baselines.
    fn complete(
        &self,
        result: &mut TraceOptimization,
        clock: &mut SearchClock,
    ) -> Result<(), Error>;
}

/// The magnitudes that the parameters of a family of rules are measured against.
#[derive(Clone, Copy)]
pub(super) struct MotionScales {
    /// The radio's range, where a candidate has none of its own.
    pub range: f64,
    /// The mean speed, weighted by the distance covered, so that parked nodes do not count.
    pub speed: f64,
}

/// One candidate on one part of the trace.
#[derive(Clone)]
pub(super) struct Trial {
    pub metrics: TraceMetrics,
    /// The candidate, with all that was chosen to suit the trace.
    pub settings: Settings,
}

impl MotionScales {
    pub fn of(trace: &crate::Trace, range: f64) -> Self {
        let segments = trace.tracks.iter().flat_map(|track| trace.fixes_of(track).windows(2));
        let (weighted, length) = segments.fold((0.0, 0.0), |(weighted, total), ends| {
            let length = (ends[1].place - ends[0].place).length();
            (weighted + length * length / (ends[1].time - ends[0].time), total + length)
        });
        // If nothing moves, any speed will do.
        Self { range, speed: if length > 0.0 { weighted / length } else { 1.0 } }
    }
}
