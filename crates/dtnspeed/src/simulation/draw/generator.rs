//! Random bits, from four xoshiro256++ generators that run side by side in a SIMD register.

use rand::RngExt;
use rand_xoshiro::Xoshiro256PlusPlus;

const LANES: usize = 4;

/// Each word of the state, for every lane.
#[derive(Clone, Debug)]
pub struct XoshiroLanes([[u64; LANES]; 4]);

impl XoshiroLanes {
    /// Starts at random points of a cycle of 2^256, which are almost surely far apart.
    pub fn new(seeder: &mut Xoshiro256PlusPlus) -> Self {
        Self(seeder.random())
    }

    /// The compiler turns this into SIMD code for the instruction set of the caller.
    #[inline(always)]
    pub fn words<const COUNT: usize>(&mut self) -> [u64; COUNT] {
        let mut words = [0; COUNT];
        let [mut a, mut b, mut c, mut d] = self.0;
        for round in words.as_chunks_mut::<LANES>().0 {
            for (i, word) in round.iter_mut().enumerate() {
                *word = a[i].wrapping_add(d[i]).rotate_left(23).wrapping_add(a[i]);
                let shifted = b[i] << 17;
                (c[i], d[i]) = (c[i] ^ a[i], d[i] ^ b[i]);
                (a[i], b[i]) = (a[i] ^ d[i], b[i] ^ c[i]);
                (c[i], d[i]) = (c[i] ^ shifted, d[i].rotate_left(45));
            }
        }
        self.0 = [a, b, c, d];
        words
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;

    use super::*;

    #[test]
    fn each_lane_is_the_generator_of_the_library() {
        let mut generator = XoshiroLanes::new(&mut Xoshiro256PlusPlus::seed_from_u64(1));
        let mut twins: [_; LANES] = std::array::from_fn(|lane| {
            let seed = generator.0.map(|word| word[lane].to_le_bytes()).concat();
            Xoshiro256PlusPlus::from_seed(seed.try_into().unwrap())
        });
        let words = [generator.words::<32>(), generator.words()].concat();
        for (nth, word) in words.into_iter().enumerate() {
            assert_eq!(word, twins[nth % LANES].random::<u64>());
        }
    }
}
