//! A Fenwick tree: prefix sums that can be updated, both in logarithmic time.

/// Holds weighted values in numbered slots. It keeps the sums of weight and of weight × value.
pub(crate) struct FenwickTree(Vec<[f64; 2]>);

impl FenwickTree {
    pub fn new(slots: usize) -> Self {
        Self(vec![[0.0; 2]; slots])
    }

    #[inline]
    pub fn add(&mut self, mut slot: usize, weight: f64, value: f64) {
        while let Some([weights, values]) = self.0.get_mut(slot) {
            *weights += weight;
            *values += weight * value;
            slot |= slot + 1;
        }
    }

    /// The sum of weight × (value − `base`) over the first `slots`.
    #[inline]
    pub fn sum_above(&self, mut slots: usize, base: f64) -> f64 {
        let mut sum = 0.0;
        while slots > 0 {
            let [weights, values] = self.0[slots - 1];
            sum += values - weights * base;
            slots &= slots - 1;
        }
        sum
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_prefix_has_its_plain_sum() {
        let terms = [(4, 2.0, 5.0), (0, 1.0, -3.0), (6, 3.0, 1.0), (4, 1.0, 7.0), (3, 5.0, 0.0)];
        let mut tree = FenwickTree::new(7);
        terms.iter().for_each(|&(slot, weight, value)| tree.add(slot, weight, value));
        for slots in 0..=7 {
            let prefix = terms.iter().filter(|term| term.0 < slots);
            let plain: f64 = prefix.map(|(_, weight, value)| weight * (value - 2.0)).sum();
            assert_eq!(tree.sum_above(slots, 2.0), plain);
        }
    }
}
