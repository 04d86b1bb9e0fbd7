//! The motion of every node in a trace, in metres and seconds, whatever file it came from.

use std::ops::Range;

use crate::model::Vector;

/// Recorded motion, cleaned and ready for `fit` and `replay`.
#[derive(Clone, Debug, PartialEq)]
pub struct Trace {
    /// Every distinct node in the file, even one that has no usable fix.
    pub(crate) names: Vec<String>,
    /// Track by track, each with strictly rising times.
    pub(crate) fixes: Vec<Fix>,
    /// Ordered by node, and then by time.
    pub(crate) tracks: Vec<Track>,
    /// Rows, waypoints or commands in the file, before any were dropped.
    pub(crate) records: usize,
    pub(crate) kind: FixKind,
    /// The box that was asked for, in metres.
    pub(crate) area: Option<[Vector; 2]>,
    /// What was dropped or assumed while reading, and why.
    pub(crate) notes: Vec<String>,
}

/// Where a node was, with x to the east and y to the north. Times are on the file's own clock.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Fix {
    pub time: f64,
    pub place: Vector,
}

/// One unbroken presence of a node, of one fix or more. The node moves straight from each fix to the
/// next, and does not exist between its tracks.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Track {
    pub node: usize,
    pub fixes: Range<usize>,
}

/// What the fixes of a trace are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FixKind {
    /// Positions taken now and then; turns may hide between them.
    Samples,
    /// The very points where nodes turn, as in ns-2 and BonnMotion files.
    Waypoints,
}

impl Trace {
    /// How many distinct nodes the file has.
    pub fn nodes(&self) -> usize {
        self.names.len()
    }

    /// The name of each node, as [`follow`](crate::follow) takes it.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// How many rows, waypoints or commands the file has.
    pub fn records(&self) -> usize {
        self.records
    }

    /// What was dropped, cut or assumed while reading.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// The time from the first fix to the last.
    pub fn duration(&self) -> f64 {
        let [start, end] = self.span();
        end - start
    }

    /// The times of the first fix and the last, on the file's own clock.
    pub fn span(&self) -> [f64; 2] {
        let ends = self.tracks.iter().map(|track| self.fixes_of(track));
        ends.fold([f64::INFINITY, f64::NEG_INFINITY], |[start, end], fixes| {
            [start.min(fixes[0].time), end.max(fixes[fixes.len() - 1].time)]
        })
    }

    pub(crate) fn fixes_of(&self, track: &Track) -> &[Fix] {
        &self.fixes[track.fixes.clone()]
    }
}
