//! Random bits, from xoshiro256++ generators that run side by side in SIMD registers.

use rand::RngExt;
use rand_xoshiro::Xoshiro256PlusPlus;

/// So many that the compiler vectorises the loop over them, and does not unroll it.
const LANES: usize = 32;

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
        for lane in 0..LANES {
            let state = &mut self.0;
            let (mut a, mut b, mut c, mut d) =
                (state[0][lane], state[1][lane], state[2][lane], state[3][lane]);
            for round in 0..COUNT / LANES {
                words[round * LANES + lane] = a.wrapping_add(d).rotate_left(23).wrapping_add(a);
                let shifted = b << 17;
                (c, d) = (c ^ a, d ^ b);
                (a, b) = (a ^ d, b ^ c);
                (c, d) = (c ^ shifted, d.rotate_left(45));
            }
            (state[0][lane], state[1][lane], state[2][lane], state[3][lane]) = (a, b, c, d);
        }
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
