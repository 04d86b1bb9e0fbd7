//! Collects the fixes that a reader finds, in any order.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;

use super::cleaning::{LARGEST, RawTrace};
use super::file_nodes::{self, FileFixes};
use super::fix_properties::FixProperties;
use super::node::{MOST_NODES, NodeId, NodeNames};
use super::options::TraceOptions;
use crate::model::Vector;
use crate::trace::motion::{Fix, Trace};
use crate::trace::time::TimeSpelling;
use crate::{Error, Message};

/// With the limit on nodes, this bounds the memory, at about 3 GB.
pub(super) const MOST_FIXES: usize = 50_000_000;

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
    /// The parts of the current file's path, if it is one of several, and its node once it has one.
    file: Option<Vec<String>>,
    file_node: Option<NodeId>,
    /// The nodes that are named after their files, each with its path.
    file_nodes: Vec<(NodeId, Vec<String>)>,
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

    /// The node that was last asked for.
    pub fn latest_node(&self) -> NodeId {
        self.nodes.latest
    }

    /// Says that the records to come are from this file, which is one of several.
    pub fn begin_file(&mut self, path: &Path) {
        (self.file, self.file_node) = (Some(file_nodes::path_parts(path)), None);
    }

    pub fn is_in_one_of_several_files(&self) -> bool {
        self.file.is_some()
    }

    /// The node of a file whose rows name none.
    pub fn unnamed_node(&mut self) -> NodeId {
        let node = self.file_node.unwrap_or_else(|| self.node_within_file("0"));
        *self.file_node.insert(node)
    }

    /// A new node whose name holds only within its file. Among several files, the first of each is
    /// named after the file.
    pub fn node_within_file(&mut self, name: &str) -> NodeId {
        let Some(mut path) = self.file.clone() else { return self.node(name) };
        path.extend(self.file_node.map(|_| name.to_owned()));
        // No name in a text has a null character.
        let node = self.node(&format!("\0{}", self.file_nodes.len()));
        self.file_nodes.push((node, path));
        self.file_node.get_or_insert(node);
        node
    }

    /// Adds a fix and returns its index, or counts it as dropped if it is not finite. In degrees,
    /// `x` is the longitude.
    pub fn push(&mut self, node: NodeId, time: f64, x: f64, y: f64) -> Option<usize> {
        self.is_over_limit |= self.fixes.len() == MOST_FIXES;
        if ![time, x, y].iter().all(|number| number.abs() <= LARGEST) {
            self.drop_record("no usable time or position");
        } else if !self.is_over_limit {
            // Adding zero turns −0 into 0, so that equal values sort alike.
            self.fixes.push((node, Fix { time: time + 0.0, place: Vector::new(x + 0.0, y + 0.0) }));
            return Some(self.fixes.len() - 1);
        }
        None
    }

    /// Drops the fixes that have these indices, which rise.
    pub fn drop_fixes(&mut self, indices: &[usize], reason: &'static str) {
        let (mut dropped, mut all) = (indices.iter().copied().peekable(), 0..);
        self.fixes.retain(|_| dropped.next_if_eq(&all.next().unwrap_or(usize::MAX)).is_none());
        *self.dropped.entry(reason).or_default() += indices.len();
    }

    /// Moves the fixes of some nodes.
    pub fn shift(&mut self, is_moved: impl Fn(NodeId) -> bool, shift: Vector) {
        let moved = self.fixes.iter_mut().filter(|(node, _)| is_moved(*node));
        moved.for_each(|(_, fix)| fix.place += shift);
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

    pub fn check_limits(&self) -> Result<(), Error> {
        if self.is_over_limit { Err(too_large()) } else { Ok(()) }
    }

    fn name_file_nodes(&mut self) {
        let (nodes, paths): (Vec<_>, Vec<_>) =
            std::mem::take(&mut self.file_nodes).into_iter().unzip();
        if nodes.is_empty() {
            return;
        }
        let indices: HashMap<NodeId, usize> = nodes.iter().copied().zip(0..).collect();
        let mut files = vec![FileFixes::NONE; nodes.len()];
        for own in self.fixes.chunk_by(|a, b| a.0 == b.0) {
            if let Some(&index) = indices.get(&own[0].0) {
                own.iter().for_each(|(_, fix)| files[index].add(fix));
            }
        }
        let (names, rule) = file_nodes::names(&paths, &files);
        nodes.into_iter().zip(names).for_each(|(node, name)| self.nodes.rename(node, &name));
        self.note(rule);
    }

    pub fn finish(
        mut self,
        properties: FixProperties,
        options: &TraceOptions,
    ) -> Result<Trace, Error> {
        self.check_limits()?;
        self.name_file_nodes();
        let Self { nodes, fixes, breaks, records, dropped, notes, time_spelling, .. } = self;
        let is_in_memory = self.is_in_memory;
        RawTrace { nodes, fixes, breaks, records, dropped, notes, time_spelling, is_in_memory }
            .clean(properties, options)
    }
}

pub(super) fn too_large() -> Error {
    let problem =
        format!("the trace is past the limit of {MOST_FIXES} fixes or {MOST_NODES} nodes");
    Error::trace(None, problem, "thin it, or cut it to a shorter time")
}
