//! One packet's random numbers.
//!
//! Those that need a table are made in batches. The simulator branches on nearly every one, and after a wrong guess
//! the processor would otherwise wait for the generator and the tables each time.

use rand::{RngExt, SeedableRng};
use rand_distr::{Distribution, Exp1, StandardNormal};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::Kinds;
use crate::simulation::track::Kind;

const BATCH: usize = 64;

#[derive(Clone, Debug)]
pub struct Stream {
    generator: Xoshiro256PlusPlus,
    exponentials: Batch<f64>,
    kinds: Batch<Kind>,
}

#[derive(Clone, Debug)]
struct Batch<T> {
    values: [T; BATCH],
    used: usize,
}

impl Stream {
    /// The streams of a seed, in order. They are 2^128 draws apart, so they never overlap.
    pub fn all(seed: u64) -> impl Iterator<Item = Self> {
        let mut generator = Xoshiro256PlusPlus::seed_from_u64(seed);
        std::iter::repeat_with(move || {
            generator.jump();
            Self {
                generator: generator.clone(),
                exponentials: Batch::empty(),
                kinds: Batch::empty(),
            }
        })
    }

    /// Uniform on [0, 1).
    #[inline(always)]
    pub fn uniform(&mut self) -> f64 {
        self.generator.random()
    }

    /// Uniform on [−1, 1).
    #[inline(always)]
    pub fn signed(&mut self) -> f64 {
        2.0 * self.uniform() - 1.0
    }

    /// Exponential with mean 1.
    #[inline(always)]
    pub fn exponential(&mut self) -> f64 {
        self.exponentials.next(&mut self.generator, |generator| Exp1.sample(generator))
    }

    #[inline]
    pub fn normal(&mut self) -> f64 {
        self.generator.sample(StandardNormal)
    }

    /// The kind of a node that has just turned. A stream must always be given the same table.
    #[inline(always)]
    pub fn kind(&mut self, kinds: &Kinds) -> Kind {
        self.kinds.next(&mut self.generator, |generator| kinds.of_bits(generator.random()))
    }
}

impl<T: Copy + Default> Batch<T> {
    fn empty() -> Self {
        Self { values: [T::default(); BATCH], used: BATCH }
    }

    #[inline(always)]
    fn next<G: Clone>(&mut self, generator: &mut G, draw: impl Fn(&mut G) -> T) -> T {
        if self.used >= BATCH {
            self.refill(generator, draw);
        }
        self.used += 1;
        self.values[(self.used - 1) % BATCH]
    }

    #[cold]
    #[inline(never)]
    fn refill<G: Clone>(&mut self, generator: &mut G, draw: impl Fn(&mut G) -> T) {
        // A local copy stays in registers.
        let mut local = generator.clone();
        for value in &mut self.values {
            *value = draw(&mut local);
        }
        *generator = local;
        self.used = 0;
    }
}
