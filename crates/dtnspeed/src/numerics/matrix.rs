//! Dense matrices, stored by rows.

use std::ops::{Index, IndexMut, Range};
use std::slice::{ChunksExact, ChunksExactMut};

use super::kernels::add_product;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Matrix {
    columns: usize,
    entries: Vec<f64>,
}

impl Matrix {
    pub fn zeros(rows: usize, columns: usize) -> Self {
        Self { columns, entries: vec![0.0; rows * columns] }
    }

    pub fn push_row(&mut self, row: impl IntoIterator<Item = f64>) {
        self.entries.extend(row);
        debug_assert_eq!(self.entries.len() % self.columns, 0);
    }

    pub fn rows(&self) -> ChunksExact<'_, f64> {
        self.entries.chunks_exact(self.columns)
    }

    pub fn rows_mut(&mut self) -> ChunksExactMut<'_, f64> {
        self.entries.chunks_exact_mut(self.columns)
    }

    /// The entries of these rows, one row after another.
    #[inline]
    pub fn block(&self, rows: Range<usize>) -> &[f64] {
        &self.entries[rows.start * self.columns..rows.end * self.columns]
    }

    pub fn entries(&self) -> &[f64] {
        &self.entries
    }

    pub fn entries_mut(&mut self) -> &mut [f64] {
        &mut self.entries
    }

    pub fn into_entries(self) -> Vec<f64> {
        self.entries
    }

    /// The sum of the rows, each times its weight.
    pub fn weighted_sum(&self, weights: &[f64]) -> Vec<f64> {
        let mut sum = vec![0.0; self.columns];
        self.add_weighted_sums(weights, &mut sum);
        sum
    }

    /// Adds one weighted sum of the rows for each set of weights, one after another.
    #[inline]
    pub fn add_weighted_sums(&self, weights: &[f64], sums: &mut [f64]) {
        add_product(sums, weights, &self.entries, self.columns);
    }
}

impl Index<usize> for Matrix {
    type Output = [f64];
    #[inline]
    fn index(&self, row: usize) -> &[f64] {
        &self.entries[row * self.columns..][..self.columns]
    }
}

impl IndexMut<usize> for Matrix {
    #[inline]
    fn index_mut(&mut self, row: usize) -> &mut [f64] {
        &mut self.entries[row * self.columns..][..self.columns]
    }
}
