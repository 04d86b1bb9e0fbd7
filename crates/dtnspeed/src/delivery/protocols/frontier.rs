//! The nodes of a round that must be looked at in its next step, because a neighbour has changed.

/// A set of indices that keeps their order of entry.
#[derive(Default)]
pub(super) struct Frontier {
    indices: Vec<usize>,
    is_listed: Vec<bool>,
}

impl Frontier {
    /// Starts a round that has this many nodes, with none of them listed.
    pub fn reset(&mut self, nodes: usize) {
        self.indices.clear();
        self.is_listed.clear();
        self.is_listed.resize(nodes, false);
    }

    #[inline]
    pub fn add(&mut self, index: usize) {
        if !std::mem::replace(&mut self.is_listed[index], true) {
            self.indices.push(index);
        }
    }

    pub fn drain(&mut self) -> impl Iterator<Item = usize> {
        self.indices.drain(..).inspect(|&index| self.is_listed[index] = false)
    }
}
