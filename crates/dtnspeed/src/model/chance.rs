//! Random numbers that depend on the seed and on what they decide, and on nothing else.
//!
//! Each is a hash of the seed and of its question, such as whether a link is up in some round. So every
//! protocol meets the same links, in whatever order it asks.

#[derive(Clone, Copy)]
pub(crate) struct SeededChance(u64);

impl SeededChance {
    pub fn new(seed: u64) -> Self {
        Self(mix(seed))
    }

    /// Uniform on [0, 1), and the same from either end. The link is down if it is below the loss.
    #[inline]
    pub fn of_link(self, round: u64, [a, b]: [u32; 2]) -> f64 {
        let pair = u64::from(a.min(b)) << 32 | u64::from(a.max(b));
        self.of_words([round, pair])
    }

    /// Uniform on [0, 1), for whatever the two words stand for.
    #[inline]
    pub fn of_words(self, [first, second]: [u64; 2]) -> f64 {
        (mix(mix(self.0 ^ first) ^ second) >> 11) as f64 / (1u64 << 53) as f64
    }

    /// Of nodes that tie, the one with the lowest of these comes first.
    #[inline]
    pub fn tie_break(self, node: u32) -> u64 {
        mix(!self.0 ^ u64::from(node))
    }
}

/// One step of the SplitMix64 generator, from the state `word`.
#[inline]
fn mix(word: u64) -> u64 {
    let word = word.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let word = (word ^ word >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let word = (word ^ word >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    word ^ word >> 31
}
