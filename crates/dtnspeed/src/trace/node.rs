//! One node of a trace, as a user reads it.

use std::fmt;

use super::motion::{Fix, Trace, Track};

/// One node of a [`Trace`], whose page has the units and an example.
#[derive(Clone, Copy)]
pub struct TraceNode<'a> {
    trace: &'a Trace,
    name: &'a str,
    /// In time order.
    tracks: &'a [Track],
}

impl Trace {
    /// The node of this name, if there is one.
    pub fn node(&self, name: &str) -> Option<TraceNode<'_>> {
        self.index_of(name).map(|index| self.node_at(index))
    }

    pub(crate) fn index_of(&self, name: &str) -> Option<usize> {
        self.names.binary_search_by_key(&(name.len(), name), |own| (own.len(), own)).ok()
    }

    /// Every node, in the order of [`names`](Self::names).
    pub fn each_node(&self) -> impl ExactSizeIterator<Item = TraceNode<'_>> {
        (0..self.names.len()).map(|index| self.node_at(index))
    }

    pub(crate) fn node_at(&self, index: usize) -> TraceNode<'_> {
        let start = self.tracks.partition_point(|track| track.node < index);
        let end = self.tracks.partition_point(|track| track.node <= index);
        TraceNode { trace: self, name: &self.names[index], tracks: &self.tracks[start..end] }
    }
}

impl<'a> TraceNode<'a> {
    /// Its id in the file.
    pub fn name(self) -> &'a str {
        self.name
    }

    /// Its tracks in time order, each of one fix or more at strictly rising times. There are none
    /// if all its records were dropped.
    pub fn tracks(self) -> impl ExactSizeIterator<Item = &'a [Fix]> {
        self.tracks.iter().map(|track| self.trace.fixes_of(track))
    }

    /// Where it is at `time`, by linear interpolation. `None` outside its tracks, which include
    /// their ends.
    pub fn position_at(self, time: f64) -> Option<[f64; 2]> {
        let begun = self.tracks.partition_point(|track| self.trace.fixes_of(track)[0].time <= time);
        let fixes = self.trace.fixes_of(self.tracks[..begun].last()?);
        let next = fixes.partition_point(|fix| fix.time <= time);
        let from = fixes[next - 1];
        if from.time == time {
            return Some(from.position());
        }
        Some(from.towards(*fixes.get(next)?, time).position())
    }
}

/// Leaves out the rest of the trace, which may have millions of fixes.
impl fmt::Debug for TraceNode<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut node = f.debug_struct("TraceNode");
        node.field("name", &self.name).field("tracks", &self.tracks.len()).finish()
    }
}
