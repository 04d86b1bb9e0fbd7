//! Dense matrices, stored by rows.

use std::ops::{Index, IndexMut};
use std::slice::ChunksExact;

use pulp::{Arch, Simd, WithSimd};

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Matrix {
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

    /// `left` times this matrix, where `left` holds whole rows, one after another.
    pub fn premultiplied(&self, left: &[f64]) -> Self {
        Arch::new().dispatch(Product { left, right: self })
    }

    pub fn entries(&self) -> &[f64] {
        &self.entries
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

/// Plain loops, compiled once for each instruction set. The order of the additions is fixed, so
/// every processor gives the same bits.
struct Product<'a> {
    left: &'a [f64],
    right: &'a Matrix,
}

impl WithSimd for Product<'_> {
    type Output = Matrix;

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> Matrix {
        let Self { left, right } = self;
        let depth = right.rows().len();
        let mut product = Matrix::zeros(left.len() / depth, right.columns);
        // Four rows of the large matrix stay in cache while every row of the small one uses them.
        for k in (0..depth - depth % 4).step_by(4) {
            let (a, b, c, d) = (&right[k], &right[k + 1], &right[k + 2], &right[k + 3]);
            for (i, factors) in left.chunks_exact(depth).enumerate() {
                let (p, q, r, s) = (factors[k], factors[k + 1], factors[k + 2], factors[k + 3]);
                for ((((sum, a), b), c), d) in product[i].iter_mut().zip(a).zip(b).zip(c).zip(d) {
                    *sum += (p * a + q * b) + (r * c + s * d);
                }
            }
        }
        for k in depth - depth % 4..depth {
            for (i, factors) in left.chunks_exact(depth).enumerate() {
                add_scaled(&mut product[i], factors[k], &right[k]);
            }
        }
        product
    }
}

#[inline(always)]
pub(super) fn add_scaled(sums: &mut [f64], factor: f64, terms: &[f64]) {
    for (sum, term) in sums.iter_mut().zip(terms) {
        *sum += factor * term;
    }
}

/// The dot product of two slices of equal length, in four running sums so that it vectorises.
#[inline]
pub(super) fn dot(left: &[f64], right: &[f64]) -> f64 {
    let ((left, left_tail), (right, right_tail)) = (left.as_chunks::<4>(), right.as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (left, right) in left.iter().zip(right) {
        sums = std::array::from_fn(|lane| sums[lane] + left[lane] * right[lane]);
    }
    sums.iter().sum::<f64>() + left_tail.iter().zip(right_tail).map(|(a, b)| a * b).sum::<f64>()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn product_matches_its_definition_whatever_the_tails() {
        let numbers = |count: usize| (0..count).map(|i| (i * i % 13) as f64 - 6.0).collect();
        for (rows, depth, columns) in [(0, 3, 2), (1, 1, 1), (3, 8, 16), (5, 11, 37)] {
            let left: Vec<f64> = numbers(rows * depth);
            let right = Matrix { columns, entries: numbers(depth * columns) };
            let product = right.premultiplied(&left);
            assert_eq!(product.rows().len(), rows);
            for (i, j) in (0..rows).flat_map(|i| (0..columns).map(move |j| (i, j))) {
                let sum: f64 = (0..depth).map(|k| left[i * depth + k] * right[k][j]).sum();
                assert_eq!(product[i][j], sum);
            }
        }
    }
}
