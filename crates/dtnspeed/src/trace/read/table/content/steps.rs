//! Tries a column as the node's id: the right one makes short steps from each fix to the next.

use crate::model::Vector;
use crate::stats::{mean, quantile};

/// An id may give a node two places at one time in at most this share of its steps.
const MOST_SIMULTANEOUS: f64 = 0.1;
/// With fewer rows than this, a node's steps need not be short beside the whole table's extent.
const ENOUGH_ROWS: usize = 20;
/// Otherwise they are shorter than this share of the distance between two unrelated rows.
const LONGEST_STEP: f64 = 0.4;

/// The steps between successive fixes of the same node.
#[derive(Clone, Copy)]
pub(super) struct Steps {
    pub count: usize,
    /// The mean, with the few longest held down, so that one wild fix does not decide.
    pub length: f64,
    /// That of a fast step, in the table's own units.
    pub speed: f64,
}

impl Steps {
    /// From each row's id, time and place. `None` if they do not make a node's motion.
    pub fn of<'a>(rows: impl Iterator<Item = (&'a str, f64, Vector)>) -> Option<Self> {
        let mut rows: Vec<_> =
            rows.filter(|(_, time, at)| (time + at.x + at.y).is_finite()).collect();
        let unrelated = |at: usize| (rows[at].2 - rows[(at * 7919 + 1) % rows.len()].2).length();
        let extent = quantile((0..rows.len()).map(unrelated), 0.5);
        rows.sort_by(|a, b| a.0.cmp(b.0).then(a.1.total_cmp(&b.1)));
        let pairs = rows.windows(2).filter(|pair| pair[0].0 == pair[1].0 && pair[0] != pair[1]);
        let steps: Vec<(f64, f64)> =
            pairs.map(|pair| ((pair[1].2 - pair[0].2).length(), pair[1].1 - pair[0].1)).collect();
        let simultaneous = steps.iter().filter(|(_, duration)| *duration == 0.0).count();
        if steps.is_empty() || simultaneous as f64 > MOST_SIMULTANEOUS * steps.len() as f64 {
            return None;
        }
        let long = quantile(steps.iter().map(|(length, _)| *length), 0.95);
        let length = mean(steps.iter().map(|(length, _)| length.min(long)));
        let timed = steps.iter().filter(|(_, duration)| *duration > 0.0);
        let speed = quantile(timed.map(|(length, duration)| length / duration), 0.8);
        (rows.len() < ENOUGH_ROWS || length <= LONGEST_STEP * extent).then_some(Self {
            count: steps.len(),
            length,
            speed,
        })
    }
}
