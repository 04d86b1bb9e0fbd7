//! A vector of weights that is zero outside one range of indices.

use std::ops::Range;

use super::kernels::add_scaled;

#[derive(Default)]
pub(crate) struct SparseWeights {
    pub first: usize,
    pub values: Vec<f64>,
}

impl SparseWeights {
    pub fn range(&self) -> Range<usize> {
        self.first..self.first + self.values.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = (usize, f64)> + '_ {
        (self.first..).zip(self.values.iter().copied())
    }

    /// Adds to one weight. The first to be given must have the lowest index.
    pub fn add(&mut self, index: usize, share: f64) {
        if self.values.is_empty() {
            self.first = index;
        }
        self.values.resize(self.values.len().max(index + 1 - self.first), 0.0);
        self.values[index - self.first] += share;
    }

    /// The sum of the values, each times its weight.
    #[inline]
    pub fn mean_of(&self, values: &[f64]) -> f64 {
        self.values.iter().zip(&values[self.range()]).map(|(share, value)| share * value).sum()
    }

    /// Adds each weight, times `factor`, to its sum.
    #[inline]
    pub fn add_to(&self, sums: &mut [f64], factor: f64) {
        add_scaled(&mut sums[self.first..], factor, &self.values);
    }
}
