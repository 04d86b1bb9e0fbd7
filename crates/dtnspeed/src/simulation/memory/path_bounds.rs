//! Bounding boxes of the packet's path, over aligned runs of 1, 2, 4, … blocks of its history.
//!
//! This bounding volume hierarchy lets the past of a distant node skip many blocks with one test.

use crate::model::{Bounds, Vector};

#[derive(Clone, Debug)]
pub(super) struct PathBounds {
    /// Level l has a box for each aligned run of 2^l blocks, in a ring buffer.
    levels: Vec<Vec<Bounds>>,
    /// The number of blocks so far, which is the index of the next.
    count: usize,
    capacity: usize,
}

impl PathBounds {
    /// Bounds for the last `capacity` blocks, a power of two.
    pub fn new(capacity: usize) -> Self {
        Self { levels: vec![Vec::new(); capacity.ilog2() as usize], count: 0, capacity }
    }

    /// Adds the box of the next block.
    pub fn push(&mut self, mut bounds: Bounds) {
        for (level, boxes) in self.levels.iter_mut().enumerate() {
            let slot = (self.count % self.capacity) >> level;
            match boxes.get_mut(slot) {
                Some(old) => *old = bounds,
                None => boxes.push(bounds),
            }
            if slot.is_multiple_of(2) {
                break;
            }
            bounds = bounds.including(boxes[slot - 1].low).including(boxes[slot - 1].high);
        }
        self.count += 1;
    }

    /// The runs that end just before the last `skipped` blocks, shortest first, each with its
    /// length. The caller must not use those that reach back past the capacity.
    #[inline]
    pub fn runs_before(&self, skipped: usize) -> impl Iterator<Item = (usize, &Bounds)> {
        let end = self.count - skipped;
        let levels = if end == 0 { 0 } else { end.trailing_zeros() as usize + 1 };
        let last = end.wrapping_sub(1) & (self.capacity - 1);
        let levels = self.levels.iter().take(levels).enumerate();
        levels.map(move |(level, boxes)| (1 << level, &boxes[last >> level]))
    }

    pub fn shift(&mut self, by: Vector) {
        for bounds in self.levels.iter_mut().flatten() {
            *bounds = Bounds { low: bounds.low + by, high: bounds.high + by };
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_run_spans_exactly_its_blocks_after_the_ring_wraps() {
        let mut path_bounds = PathBounds::new(16);
        for block in 0..43 {
            path_bounds.push(Bounds::around([Vector::new(block as f64, 0.0)]));
        }
        let runs = path_bounds.runs_before(3).map(|(length, run)| (length, run.low.x, run.high.x));
        let expected = [(1, 39.0, 39.0), (2, 38.0, 39.0), (4, 36.0, 39.0), (8, 32.0, 39.0)];
        assert_eq!(runs.collect::<Vec<_>>(), expected);
    }
}
