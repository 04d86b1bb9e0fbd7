//! Counts the items of a sorted table that lie above a level, mostly by one table look-up.
//!
//! The *depth* of a level is how far it is below the highest. Depths are put in logarithmic buckets
//! by the leading bits of their floats, and each bucket stores the count at its deep end. That may
//! count a few too many, which costs only some rejected proposals. A bucket that would count far
//! too many falls back on binary search.

/// A bucket is one value of a float's exponent and four leading bits, so there are 16 to the
/// octave.
const SHIFT: u32 = f64::MANTISSA_DIGITS - 1 - 4;
/// A bucket is searched if its stored count could overstate the weight by more than this share.
const SLACK: f64 = 0.2;

/// Sorted levels, with a count for each bucket of depth.
#[derive(Clone, Debug)]
pub struct LevelIndex {
    /// Highest first.
    levels: Vec<f64>,
    top: f64,
    /// The number of the first bucket, which also takes all smaller depths.
    first: usize,
    /// For each bucket, the count at its deep end; `None` if it must be searched.
    counts: Vec<Option<u32>>,
}

impl LevelIndex {
    /// `levels` must not be empty. `weight(n)` is the total weight of the first n items.
    pub fn new(levels: Vec<f64>, weight: impl Fn(usize) -> f64) -> Self {
        let top = levels[0];
        let mut count = levels.partition_point(|&level| level == top);
        let first = levels.get(count).map_or(1, |level| bucket(top - level)).saturating_sub(1);
        let last = bucket(top - levels[levels.len() - 1]).max(first) + 1;
        let count_for = |number: usize| {
            let before = count;
            count +=
                levels[count..].iter().take_while(|&level| bucket(top - level) <= number).count();
            (weight(count) <= (1.0 + SLACK) * weight(before)).then_some(count as u32)
        };
        let counts = (first..=last).map(count_for).collect();
        Self { levels, top, first, counts }
    }

    /// How many items lie above `level`, or a few more. Equal items are counted all or none.
    #[inline(always)]
    pub fn above(&self, level: f64) -> usize {
        if level >= self.top {
            return 0;
        }
        let index = bucket(self.top - level).saturating_sub(self.first).min(self.counts.len() - 1);
        self.counts[index].map_or_else(|| self.search(level), |count| count as usize)
    }

    #[inline(never)]
    fn search(&self, level: f64) -> usize {
        self.levels.partition_point(|&other| other > level)
    }
}

#[inline(always)]
fn bucket(depth: f64) -> usize {
    (depth.to_bits() >> SHIFT) as usize
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn never_counts_too_few_nor_many_too_many() {
        let smooth = (0..500).map(|item| 3.0 - f64::from(item).powi(2) * 1e-4);
        let clustered = (0..500).map(|item| -50.0 - f64::from(item / 5) * 1e-3);
        for levels in [smooth.chain(clustered).chain([-1e80]).collect(), vec![2.0; 3]] {
            let level_index = LevelIndex::new(levels.clone(), |count| count as f64);
            let near = levels.iter().flat_map(|level| [level - 1e-5, *level, level + 1e-5]);
            for level in near.chain([f64::INFINITY, f64::NEG_INFINITY]) {
                let (count, exact) = (level_index.above(level), level_index.search(level));
                assert!(exact <= count && count as f64 <= (1.0 + SLACK) * exact as f64, "{level}");
            }
        }
    }
}
