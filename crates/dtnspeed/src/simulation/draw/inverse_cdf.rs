//! The inverse of a discrete distribution function, in constant expected time (a guide table).
//!
//! Unlike the alias method it is monotone, so a point of [0, 1] can stand for a rank.

/// Slots of the guide per item. More of them make a second step of the search rarer.
const SLOTS_PER_ITEM: usize = 2;

/// Items laid end to end on [0, 1], each as long as its share of the weight.
#[derive(Clone, Debug)]
pub struct InverseCdf {
    /// Where each item ends. The last is infinite, so that rounding cannot run past it.
    ends: Vec<f64>,
    /// The item at the start of each equal slot of [0, 1].
    guide: Vec<u32>,
    slots: f64,
}

impl InverseCdf {
    /// There must be at least one weight, and their sum must be positive.
    pub fn new(weights: impl IntoIterator<Item = f64>) -> Self {
        let mut total = 0.0;
        let mut ends: Vec<f64> = weights
            .into_iter()
            .map(|weight| {
                total += weight;
                total
            })
            .collect();
        ends.iter_mut().for_each(|end| *end /= total);
        *ends.last_mut().expect("there is a weight") = f64::INFINITY;

        let slots = (ends.len() * SLOTS_PER_ITEM).next_power_of_two();
        let mut item = 0;
        let guide = (0..=slots)
            .map(|slot| {
                while ends[item] <= slot as f64 / slots as f64 {
                    item += 1;
                }
                item as u32
            })
            .collect();
        Self { ends, guide, slots: slots as f64 }
    }

    /// The item that covers `point`, which lies in [0, 1].
    #[inline(always)]
    pub fn find(&self, point: f64) -> usize {
        let mut item = self.guide[(point * self.slots) as u32 as usize] as usize;
        // The first step is often needed and hard to predict, so it is taken without a branch.
        item += usize::from(self.ends[item] <= point);
        while self.ends[item] <= point {
            item += 1;
        }
        item
    }

    /// The share of the weight that comes before `item`, which may be one past the last.
    #[inline]
    pub fn before(&self, item: usize) -> f64 {
        item.checked_sub(1).map_or(0.0, |previous| self.ends[previous].min(1.0))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_item_that_covers_each_point() {
        let inverse_cdf = InverseCdf::new([1e-9, 1e-9, 3.0, 0.0, 1e-4, 1.0, 4.0]);
        for point in (0..1000).map(|i| i as f64 / 1000.0).chain([1.3e-10, 0.375_005]) {
            let item = inverse_cdf.find(point);
            assert!(inverse_cdf.before(item) <= point && point < inverse_cdf.before(item + 1));
        }
        assert_eq!(inverse_cdf.find(1.0), 6);
    }
}
