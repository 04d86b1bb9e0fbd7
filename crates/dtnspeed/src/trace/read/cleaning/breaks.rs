//! Finds the gaps and the teleports in a node's fixes, across which no track may be drawn.
//!
//! A step from one fix to the next is a gap if it lasts too long, and a teleport if it is too fast.
//! The thresholds are multiples of quantiles over the trace's own steps, so they suit pedestrians
//! and aircraft alike, and a few outliers do not move them.

use crate::stats::quantile;
use crate::trace::motion::Fix;

/// A gap is this many times longer than is usual, for the whole trace and for the node.
const GAP_FACTOR: f64 = 5.0;
/// Where nearly all steps are equal, one that is this many times longer has missed a fix.
const MISSED_FIX_FACTOR: f64 = 1.5;
/// A teleport is this many times faster than nearly all moving steps.
const TELEPORT_FACTOR: f64 = 5.0;
/// With fewer steps than this, no threshold is set.
const FEWEST_STEPS: usize = 8;
/// The quantiles are taken over at most this many steps.
const MOST_STEPS: usize = 100_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum TrackBreak {
    Gap,
    Teleport,
}

/// The longest and the fastest step that a track may have.
#[derive(Clone, Copy, Debug)]
pub(super) struct BreakLimits {
    pub interval: f64,
    pub speed: f64,
    /// Whether a node that reports less often than the others may have longer steps.
    adapts_to_node: bool,
}

impl BreakLimits {
    /// From the steps of the `nodes`, which have so many `fixes` in all. The user's `max_gap`
    /// overrides the interval.
    pub fn of<'a>(
        nodes: impl Iterator<Item = &'a [Fix]>,
        fixes: usize,
        max_gap: Option<f64>,
    ) -> Self {
        let steps = nodes.flat_map(|fixes| fixes.windows(2)).step_by(fixes / MOST_STEPS + 1);
        let (intervals, mut speeds): (Vec<f64>, Vec<f64>) =
            steps.map(|step| (interval(step), speed(step))).unzip();
        let is_known = intervals.len() >= FEWEST_STEPS;
        let [short, usual, long] =
            [0.05, 0.5, 0.9].map(|share| quantile(intervals.iter().copied(), share));
        let interval = match (is_known, long < 1.01 * short) {
            (false, _) => f64::INFINITY,
            (true, true) => MISSED_FIX_FACTOR * usual,
            (true, false) => (GAP_FACTOR * usual).max(2.0 * long),
        };
        speeds.retain(|&speed| speed > 0.0);
        let speed_at = |share| quantile(speeds.iter().copied(), share);
        // The usual top speed. It is a high quantile, so that the jitter of parked nodes does not
        // make every real move look like a teleport.
        let top = if speeds.len() < 200 {
            2.0 * speed_at(0.85)
        } else {
            speed_at(0.99).min(100.0 * speed_at(0.9))
        };
        let speed =
            if speeds.len() >= FEWEST_STEPS { TELEPORT_FACTOR * top } else { f64::INFINITY };
        Self { interval: max_gap.unwrap_or(interval), speed, adapts_to_node: max_gap.is_none() }
    }

    /// The limits for one node.
    pub fn for_node(self, fixes: &[Fix]) -> Self {
        if !self.adapts_to_node || fixes.len() < 4 {
            return self;
        }
        let usual = quantile(fixes.windows(2).take(MOST_STEPS).map(interval), 0.5);
        Self { interval: if usual > self.interval { 3.0 * usual } else { self.interval }, ..self }
    }

    /// The break between two successive fixes, if there is one.
    pub fn break_in(&self, step: &[Fix]) -> Option<TrackBreak> {
        if interval(step) > self.interval {
            Some(TrackBreak::Gap)
        } else {
            (speed(step) > self.speed).then_some(TrackBreak::Teleport)
        }
    }
}

fn interval(step: &[Fix]) -> f64 {
    step[1].time - step[0].time
}

fn speed(step: &[Fix]) -> f64 {
    (step[1].place - step[0].place).length() / interval(step)
}
