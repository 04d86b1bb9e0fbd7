//! Finds the gaps and the teleports in a node's fixes, across which no track may be drawn.

use crate::trace::motion::Fix;
use crate::trace::quantile::quantile;

/// A gap is this many times longer than is usual, for the whole trace and for the node.
const GAP: f64 = 5.0;
/// Where nearly all steps are equal, one that is this many times longer has missed a fix.
const MISSED_FIX: f64 = 1.5;
/// A teleport is this many times faster than nearly all moving steps.
const TELEPORT: f64 = 5.0;
/// Enough steps to tell what is usual, and the most that are looked at.
const FEWEST_STEPS: usize = 8;
const MOST_STEPS: usize = 100_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Break {
    Gap,
    Teleport,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Limits {
    pub interval: f64,
    pub speed: f64,
    /// Whether a node that reports less often than the others may have longer steps.
    is_flexible: bool,
}

impl Limits {
    /// From what is usual among the nodes' steps, and the user's `max_gap`.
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
            (true, true) => MISSED_FIX * usual,
            (true, false) => (GAP * usual).max(2.0 * long),
        };
        speeds.retain(|&speed| speed > 0.0);
        let speed_at = |share| quantile(speeds.iter().copied(), share);
        // A parked node's jitter must not make every real move look like a teleport.
        let top = if speeds.len() < 200 {
            2.0 * speed_at(0.85)
        } else {
            speed_at(0.99).min(100.0 * speed_at(0.9))
        };
        let speed = if speeds.len() >= FEWEST_STEPS { TELEPORT * top } else { f64::INFINITY };
        Self { interval: max_gap.unwrap_or(interval), speed, is_flexible: max_gap.is_none() }
    }

    /// The limits for one node.
    pub fn for_node(self, fixes: &[Fix]) -> Self {
        if !self.is_flexible || fixes.len() < 4 {
            return self;
        }
        let usual = quantile(fixes.windows(2).take(MOST_STEPS).map(interval), 0.5);
        Self { interval: if usual > self.interval { 3.0 * usual } else { self.interval }, ..self }
    }

    pub fn judge(&self, step: &[Fix]) -> Option<Break> {
        if interval(step) > self.interval {
            Some(Break::Gap)
        } else {
            (speed(step) > self.speed).then_some(Break::Teleport)
        }
    }
}

fn interval(step: &[Fix]) -> f64 {
    step[1].time - step[0].time
}

fn speed(step: &[Fix]) -> f64 {
    (step[1].place - step[0].place).length() / interval(step)
}
