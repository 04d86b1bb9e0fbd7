//! Collects the fixes that a reader finds, in any order.

use std::collections::BTreeMap;

use super::cleaning::{LARGEST, RawTrace};
use super::node::{MOST_NODES, NodeId, NodeNames};
use super::options::{Coordinates, TraceOptions};
use crate::model::Vector;
use crate::trace::motion::{Fix, FixKind, Trace};
use crate::trace::time::TimeSpelling;
use crate::{Error, Message};

/// With the limit on nodes, this bounds the memory, at about 3 GB.
const MOST_FIXES: usize = 50_000_000;

/// What a reader found out about its fixes, which decides how they are cleaned.
#[derive(Clone, Copy, Debug)]
pub(super) struct FixProperties {
    pub coordinates: Coordinates,
    pub kind: FixKind,
    /// Whether the reader has marked every break itself, so that none need be looked for.
    pub has_marked_breaks: bool,
}

#[derive(Default)]
pub(super) struct TraceBuilder {
    nodes: NodeNames,
    fixes: Vec<(NodeId, Fix)>,
    /// The times at which the reader knows a track to end.
    breaks: Vec<(NodeId, f64)>,
    records: usize,
    /// How many records were dropped, by reason.
    dropped: BTreeMap<&'static str, usize>,
    notes: Vec<Message>,
    time_spelling: TimeSpelling,
    is_over_limit: bool,
    /// Whether messages should speak of a table, and not of a file.
    is_in_memory: bool,
    /// The name of the file or subfolder, if the file is one of several.
    file_node: Option<String>,
}

impl TraceBuilder {
    pub fn for_table_in_memory() -> Self {
        Self { is_in_memory: true, ..Self::default() }
    }

    pub fn count_record(&mut self) {
        self.records += 1;
    }

    /// The node of this name, which counts as one of the trace's from now on.
    pub fn node(&mut self, name: &str) -> NodeId {
        let node = self.nodes.id(name);
        self.is_over_limit |= node.is_none();
        node.unwrap_or_default()
    }

    /// The node of a file whose rows name none.
    pub fn unnamed_node(&mut self) -> NodeId {
        let name = self.file_node.clone();
        self.node(name.as_deref().unwrap_or("0"))
    }

    /// Whether the file is one of several, so that its rows need not name their node.
    pub fn names_nodes_by_file(&self) -> bool {
        self.file_node.is_some()
    }

    /// Adds a fix, or counts it as dropped if it is not finite. In degrees, `x` is the longitude.
    pub fn push(&mut self, node: NodeId, time: f64, x: f64, y: f64) {
        self.is_over_limit |= self.fixes.len() == MOST_FIXES;
        if ![time, x, y].iter().all(|number| number.abs() <= LARGEST) {
            self.drop_record("no usable time or position");
        } else if !self.is_over_limit {
            // Adding zero turns −0 into 0, so that equal values sort alike.
            self.fixes.push((node, Fix { time: time + 0.0, place: Vector::new(x + 0.0, y + 0.0) }));
        }
    }

    /// Ends the node's track before `time`. Its fixes from then on start a new one.
    pub fn break_track(&mut self, node: NodeId, time: f64) {
        self.breaks.push((node, time));
    }

    pub fn drop_record(&mut self, reason: &'static str) {
        *self.dropped.entry(reason).or_default() += 1;
    }

    pub fn note(&mut self, note: impl Into<Message>) {
        self.notes.push(note.into());
    }

    pub fn set_time_spelling(&mut self, spelling: TimeSpelling) {
        self.time_spelling = spelling;
    }

    /// Changes the times of the fixes so far.
    pub fn retime(&mut self, change: impl Fn(f64) -> f64) {
        self.fixes.iter_mut().for_each(|(_, fix)| fix.time = change(fix.time));
    }

    pub fn finish(self, properties: FixProperties, options: &TraceOptions) -> Result<Trace, Error> {
        if self.is_over_limit {
            let problem = format!("the trace has over {MOST_FIXES} fixes or {MOST_NODES} nodes");
            return Err(Error::trace(None, problem, "thin it, or cut it to a shorter time"));
        }
        let Self { nodes, fixes, breaks, records, dropped, notes, time_spelling, .. } = self;
        let is_in_memory = self.is_in_memory;
        RawTrace { nodes, fixes, breaks, records, dropped, notes, time_spelling, is_in_memory }
            .clean(properties, options)
    }
}
