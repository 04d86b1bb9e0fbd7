//! Walker's alias method: draws from a discrete distribution with one random word and no branch.
//!
//! The weights are rearranged into equal slots, each shared by at most two items. The high bits of
//! the word pick a slot, and the low bits pick one of its two items.

/// The random bits that a draw uses, which is also how finely the weights are kept.
pub const BITS: u32 = 40;

#[derive(Clone, Debug)]
pub struct AliasTable {
    /// A power of two of equal slots, each shared by at most two items.
    slots: Vec<AliasSlot>,
    /// The bits that are left to choose within a slot.
    shift: u32,
}

#[derive(Clone, Copy, Debug)]
struct AliasSlot {
    /// Below this, the slot's own item is drawn.
    threshold: u32,
    /// The item that is drawn otherwise: the alias.
    other: u32,
}

impl AliasTable {
    /// The weights must sum to one.
    pub fn new(weights: &[f64]) -> Self {
        // With 512 slots or more, a threshold fits in 32 bits.
        let count = weights.len().next_power_of_two().max(512);
        let shift = BITS - count.ilog2();
        let mut loads: Vec<f64> = weights.iter().map(|weight| weight * count as f64).collect();
        loads.resize(count, 0.0);
        let (mut light, mut heavy): (Vec<usize>, Vec<usize>) =
            (0..count).partition(|&slot| loads[slot] < 1.0);
        // A slot that only rounding leaves unpaired goes to its own item, or to the last.
        let own =
            |slot: usize| AliasSlot { threshold: 0, other: slot.min(weights.len() - 1) as u32 };
        let mut slots: Vec<AliasSlot> = (0..count).map(own).collect();
        while let (Some(slot), Some(&donor)) = (light.pop(), heavy.last()) {
            let threshold = (loads[slot] * f64::from(1u32 << shift)).round() as u32;
            slots[slot] = AliasSlot { threshold, other: donor as u32 };
            loads[donor] -= 1.0 - loads[slot];
            if loads[donor] < 1.0 {
                light.extend(heavy.pop());
            }
        }
        Self { slots, shift }
    }

    /// The item that `bits`, uniform below 2^[`BITS`], stand for.
    #[inline(always)]
    pub fn item(&self, bits: u64) -> usize {
        let slot = (bits >> self.shift) as usize;
        let AliasSlot { threshold, other } = self.slots[slot];
        let is_own = bits & ((1 << self.shift) - 1) < u64::from(threshold);
        std::hint::select_unpredictable(is_own, slot, other as usize)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_item_gets_its_share_of_the_bits() {
        let weights = [0.5, 0.0, 1e-3, 0.299, 0.2];
        let (alias, mut shares) = (AliasTable::new(&weights), [0.0; 5]);
        for step in 0..1 << 22 {
            shares[alias.item(step << (BITS - 22))] += 1.0 / f64::from(1 << 22);
        }
        for (share, weight) in shares.into_iter().zip(weights) {
            assert!((share - weight).abs() < 2e-6, "{share} against {weight}");
        }
    }
}
