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
    latest: NodeId,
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

    /// The names, ordered by length and then by text, and the place there of each id.
    pub fn into_sorted(self) -> (Vec<String>, Vec<NodeId>) {
        drop(self.ids);
        let mut names: Vec<(Rc<str>, usize)> = self.names.into_iter().zip(0..).collect();
        names.sort_unstable_by(|a, b| (a.0.len(), &a.0).cmp(&(b.0.len(), &b.0)));
        let mut renamed = vec![NodeId(0); names.len()];
        names.iter().zip(0..).for_each(|(&(_, old), new)| renamed[old] = NodeId(new));
        (names.into_iter().map(|(name, _)| name.to_string()).collect(), renamed)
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
