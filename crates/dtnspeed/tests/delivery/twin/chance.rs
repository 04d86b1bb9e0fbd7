//! The hashes that settle losses and ties.

/// A link is down if this is below its loss. `low` is the lower of the two ids.
pub fn of_link(seed: u64, round: usize, low: usize, high: usize) -> f64 {
    let pair = ((low as u64) << 32) + high as u64;
    let bits = split_mix(split_mix(split_mix(seed) ^ round as u64) ^ pair);
    (bits >> 11) as f64 * 0.5f64.powi(53)
}

/// Of nodes that tie, the one with the lowest comes first.
pub fn tie_break(seed: u64, id: usize) -> u64 {
    split_mix(!split_mix(seed) ^ id as u64)
}

/// The first output of SplitMix64.
fn split_mix(state: u64) -> u64 {
    let mut z = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
    for (shift, factor) in [(30, 0xbf58_476d_1ce4_e5b9), (27, 0x94d0_49bb_1331_11eb)] {
        z = (z ^ (z >> shift)).wrapping_mul(factor);
    }
    z ^ (z >> 31)
}
