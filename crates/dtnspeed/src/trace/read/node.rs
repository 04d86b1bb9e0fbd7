//! The identity of a node while a trace is being read.

use std::collections::HashMap;
use std::rc::Rc;

pub(super) const MOST_NODES: usize = 10_000_000;

/// An index into the trace's names. It has 32 bits because one is stored with every fix.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct NodeId(pub u32);

impl NodeId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Gives each name an id, in the order in which they first appear.
///
/// A file lists its fixes node by node, or time by time with the nodes in much the same order. In
/// both, a node is mostly followed by the one that followed it last time, so that one is tried
/// before the name is hashed.
#[derive(Default)]
pub(super) struct NodeNames {
    ids: HashMap<Rc<str>, NodeId>,
    names: Vec<Rc<str>>,
    successors: Vec<NodeId>,
    pub latest: NodeId,
}

impl NodeNames {
    /// `None` if the name is new and there is no room for it.
    pub fn id(&mut self, name: &str) -> Option<NodeId> {
        let expected = self.successors.get(self.latest.index()).copied();
        let node = match expected.filter(|node| *self.names[node.index()] == *name) {
            Some(node) => node,
            None => self.ids.get(name).copied().or_else(|| self.add(name))?,
        };
        self.successors[self.latest.index()] = node;
        self.latest = node;
        Some(node)
    }

    pub fn name(&self, node: NodeId) -> &str {
        &self.names[node.index()]
    }

    /// Nodes that get the same name become one when they are sorted.
    pub fn rename(&mut self, node: NodeId, name: &str) {
        self.names[node.index()] = name.into();
    }

    /// Puts the names in order of length and then of text, and returns each node's new id.
    pub fn sort(&mut self) -> Vec<NodeId> {
        let old = std::mem::take(self).names;
        let mut order: Vec<usize> = (0..old.len()).collect();
        order.sort_unstable_by_key(|&index| (old[index].len(), &old[index]));
        let mut renamed = vec![NodeId(0); old.len()];
        for index in order {
            if self.names.last() != Some(&old[index]) {
                self.names.push(old[index].clone());
            }
            renamed[index] = NodeId(self.names.len() as u32 - 1);
        }
        renamed
    }

    /// Adds a node to those that are sorted, out of order.
    pub fn append(&mut self, name: &str) -> NodeId {
        self.names.push(name.into());
        NodeId(self.names.len() as u32 - 1)
    }

    pub fn into_names(self) -> Vec<String> {
        self.names.iter().map(|name| name.to_string()).collect()
    }

    fn add(&mut self, name: &str) -> Option<NodeId> {
        (self.names.len() < MOST_NODES).then(|| {
            let (node, name) = (NodeId(self.names.len() as u32), Rc::<str>::from(name));
            self.ids.insert(name.clone(), node);
            self.names.push(name);
            self.successors.push(node);
            node
        })
    }
}
