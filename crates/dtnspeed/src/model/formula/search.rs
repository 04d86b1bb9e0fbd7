//! Hunts for the places where a formula misbehaves, by halving the cells that bounds cannot clear.

use std::collections::BinaryHeap;

use super::{Enclosure, Formula, Interval};

/// A cell that is still unbounded after this many cuts, about 1e-13 of each side, holds a pole.
const POLE_DEPTH: u32 = 88;
/// The cuts allowed for showing that there is no pole.
const POLE_CUTS: usize = 50_000;
/// The hunt for a bad value stops short of the last digits, where rounding would supply one.
const WITNESS_DEPTH: u32 = 40;
/// The cuts allowed for finding a bad value. Bounds never clear a formula that touches its limit
/// along a line, such as `r - x`, so this many are spent on it.
const WITNESS_CUTS: usize = 400;
/// Further cuts for each starting cell, as it takes a few to clear even a harmless one.
const WITNESS_CUTS_PER_CELL: usize = 8;

/// A part of the domain of a formula in `N` variables.
pub(crate) trait Cell<const N: usize>: Copy {
    /// The range of each variable.
    fn ranges(&self) -> [Interval; N];
    /// A point well inside.
    fn sample(&self) -> [f64; N];
    /// The two halves. `turn` counts the cuts so far, for a cell that takes its sides in turn.
    fn halves(&self, turn: u32) -> [Self; 2];
}

impl<const N: usize> Cell<N> for [Interval; N] {
    fn ranges(&self) -> [Interval; N] {
        *self
    }

    fn sample(&self) -> [f64; N] {
        // Off centre, so as not to land on a round value that is special to the formula.
        self.map(|range| range.at(0.381_966_011))
    }

    fn halves(&self, turn: u32) -> [Self; 2] {
        let mut sides = (0..N).map(|side| (side + turn as usize) % N);
        let side = sides.find(|&side| self[side].width() > 0.0).unwrap_or(0);
        self[side].halves().map(|half| {
            let mut cell = *self;
            cell[side] = half;
            cell
        })
    }
}

impl Formula {
    /// A point near which the formula cannot be shown to be `bounded`. `None` is a proof.
    pub(crate) fn find_pole<const N: usize>(
        &self,
        cells: &[impl Cell<N>],
        bounded: impl Fn(Interval) -> bool,
    ) -> Option<[f64; N]> {
        let mut stack: Vec<_> = cells.iter().map(|&cell| (cell, 0)).collect();
        let mut cuts = 0;
        while let Some((cell, depth)) = stack.pop() {
            if bounded(self.enclose(&cell.ranges()).range) {
                continue;
            }
            if depth == POLE_DEPTH || cuts == POLE_CUTS {
                return Some(cell.sample());
            }
            cuts += 1;
            stack.extend(cell.halves(depth).map(|half| (half, depth + 1)));
        }
        None
    }

    /// A point whose value `is_bad`. Cells are searched in order of their `suspicion`, and not
    /// at all where that is zero or less.
    pub(crate) fn find_witness<const N: usize, C: Cell<N>>(
        &self,
        cells: &[C],
        suspicion: impl Fn(Enclosure) -> f64,
        is_bad: impl Fn(&C, f64) -> bool,
    ) -> Option<[f64; N]> {
        let mut suspects = Vec::new();
        let mut queue = BinaryHeap::new();
        let (mut fresh, mut depth) = (cells.to_vec(), 0);
        for _ in 0..WITNESS_CUTS + WITNESS_CUTS_PER_CELL * cells.len() {
            for cell in fresh.drain(..) {
                let suspicion = suspicion(self.enclose(&cell.ranges()));
                if suspicion <= 0.0 {
                    continue;
                }
                if is_bad(&cell, self.eval(&cell.sample())) {
                    return Some(cell.sample());
                }
                if depth < WITNESS_DEPTH {
                    // Positive floats sort as their bits do. Among equals, the deepest is next.
                    queue.push((suspicion.to_bits(), depth, suspects.len()));
                    suspects.push(cell);
                }
            }
            let (_, parent_depth, parent) = queue.pop()?;
            fresh.extend(suspects[parent].halves(parent_depth));
            depth = parent_depth + 1;
        }
        None
    }
}
