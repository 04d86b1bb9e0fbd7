//! Counts the items of a sorted table that lie above a level, mostly without a search.

/// A step is one value of a float's exponent and leading bits, so there are 16 to the octave.
const SHIFT: u32 = f64::MANTISSA_DIGITS - 1 - 4;
/// A step is searched if rounding it up would add more than this share to the weight.
const SLACK: f64 = 0.2;

/// Its steps are even in the logarithm of the *depth*, which is how far a level is below the top.
#[derive(Clone, Debug)]
pub struct Staircase {
    /// Highest first.
    levels: Vec<f64>,
    top: f64,
    /// The number of the first step, which also takes all the depths before it.
    first: usize,
    /// For each step, the count at its deep end, where that can stand for the whole step.
    counts: Vec<Option<u32>>,
}

impl Staircase {
    /// There must be a level. `weight` gives the total weight of so many items.
    pub fn new(levels: Vec<f64>, weight: impl Fn(usize) -> f64) -> Self {
        let top = levels[0];
        let mut count = levels.partition_point(|&level| level == top);
        let first = levels.get(count).map_or(1, |level| step(top - level)).saturating_sub(1);
        let last = step(top - levels[levels.len() - 1]).max(first) + 1;
        let count_for = |number: usize| {
            let before = count;
            count +=
                levels[count..].iter().take_while(|&level| step(top - level) <= number).count();
            (weight(count) <= (1.0 + SLACK) * weight(before)).then_some(count as u32)
        };
        let counts = (first..=last).map(count_for).collect();
        Self { levels, top, first, counts }
    }

    /// How many items lie above `level`, or a few more. Equal items are never parted.
    #[inline(always)]
    pub fn above(&self, level: f64) -> usize {
        if level >= self.top {
            return 0;
        }
        let index = step(self.top - level).saturating_sub(self.first).min(self.counts.len() - 1);
        self.counts[index].map_or_else(|| self.search(level), |count| count as usize)
    }

    #[inline(never)]
    fn search(&self, level: f64) -> usize {
        self.levels.partition_point(|&other| other > level)
    }
}

#[inline(always)]
fn step(depth: f64) -> usize {
    (depth.to_bits() >> SHIFT) as usize
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn never_counts_too_few_nor_many_too_many() {
        let smooth = (0..500).map(|item| 3.0 - f64::from(item).powi(2) * 1e-4);
        let crowded = (0..500).map(|item| -50.0 - f64::from(item / 5) * 1e-3);
        for levels in [smooth.chain(crowded).chain([-1e80]).collect(), vec![2.0; 3]] {
            let staircase = Staircase::new(levels.clone(), |count| count as f64);
            let near = levels.iter().flat_map(|level| [level - 1e-5, *level, level + 1e-5]);
            for level in near.chain([f64::INFINITY, f64::NEG_INFINITY]) {
                let (count, exact) = (staircase.above(level), staircase.search(level));
                assert!(exact <= count && count as f64 <= (1.0 + SLACK) * exact as f64, "{level}");
            }
        }
    }
}
