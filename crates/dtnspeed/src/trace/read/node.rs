//! The identity of a node while a trace is being read.

/// An index into the trace's names. It has 32 bits because one is stored with every fix.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct NodeId(pub u32);

impl NodeId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}
