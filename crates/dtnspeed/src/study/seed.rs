//! Seeds for the runs of a study.

/// A seed that depends on `seed` and the `words` alone. Stored sweeps resume with it, so it must
/// never change: it is FNV-1a, and the generator's own seeding does the mixing.
pub(super) fn seed_for(seed: u64, words: impl IntoIterator<Item = impl AsRef<str>>) -> u64 {
    let absorb = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3);
    let start = seed.to_le_bytes().into_iter().fold(0xcbf2_9ce4_8422_2325, absorb);
    // No UTF-8 text holds the byte 0xff, so it can separate the words.
    words
        .into_iter()
        .fold(start, |hash, word| word.as_ref().bytes().chain([0xff]).fold(hash, absorb))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_part_matters() {
        let seeds = [seed_for(1, ["ab", "c"]), seed_for(1, ["a", "bc"]), seed_for(2, ["ab", "c"])];
        assert!(seeds[0] != seeds[1] && seeds[0] != seeds[2] && seeds[1] != seeds[2]);
    }
}
