//! The radio links between all the nodes of the stepped torus, found on a grid of cells.

use crate::stepped_torus::{NODES, SIDE, wrapped};

pub struct Links {
    range: f64,
    /// Cells along a side. Each is at least as wide as the range.
    across: usize,
    cells: Vec<Vec<usize>>,
    /// Each link once.
    pairs: Vec<(usize, usize)>,
}

impl Links {
    pub fn new(range: f64) -> Self {
        let across = (SIDE / range) as usize;
        Self { range, across, cells: vec![Vec::new(); across * across], pairs: Vec::new() }
    }

    pub fn find(&mut self, x: &[f64; NODES], y: &[f64; NODES]) {
        let Self { range, across, ref mut cells, ref mut pairs } = *self;
        let slot = |coordinate: f64| ((coordinate / SIDE + 0.5) * across as f64) as usize % across;
        cells.iter_mut().for_each(Vec::clear);
        (0..NODES).for_each(|node| cells[slot(y[node]) * across + slot(x[node])].push(node));

        pairs.clear();
        let mut link = |a: usize, others: &[usize]| {
            let square = |b: usize| wrapped(x[a] - x[b]).powi(2) + wrapped(y[a] - y[b]).powi(2);
            pairs.extend(others.iter().filter(|&&b| square(b) <= range * range).map(|&b| (a, b)));
        };
        for (index, cell) in cells.iter().enumerate() {
            let (row, column) = (index / across, index % across);
            // Half of the adjacent cells, so that each pair is tested once.
            let adjacent = [(0, 1), (1, across - 1), (1, 0), (1, 1)].map(|(up, right)| {
                &cells[(row + up) % across * across + (column + right) % across]
            });
            for (nth, &node) in cell.iter().enumerate() {
                link(node, &cell[nth + 1..]);
                adjacent.iter().for_each(|others| link(node, others));
            }
        }
    }

    pub fn neighbours(&self, node: usize, into: &mut Vec<usize>) {
        into.clear();
        let linked = self.pairs.iter().filter(|&&(a, b)| a == node || b == node);
        into.extend(linked.map(|&(a, b)| a + b - node));
    }
}
