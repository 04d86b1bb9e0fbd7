//! One packet's stream of random numbers.
//!
//! They are made in batches, by loops without branches that the compiler vectorises. The simulator
//! branches on nearly every one, and after each misprediction the processor would otherwise wait
//! for the generator.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2};

use pulp::{Simd, WithSimd};
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::generator::XoshiroLanes;
use super::kinds::KindTable;
use crate::model::Vector;
use crate::simulation::trajectory::NodeKind;

const BATCH: usize = 128;

#[derive(Clone, Debug)]
pub struct RandomStream {
    generator: XoshiroLanes,
    /// For the rare draws that are made one at a time.
    spare: Xoshiro256PlusPlus,
    uniforms: RandomBatch<f64>,
    exponentials: RandomBatch<f64>,
    points: RandomBatch<Vector>,
    kinds: RandomBatch<NodeKind>,
}

#[derive(Clone, Debug)]
struct RandomBatch<T> {
    values: [T; BATCH],
    /// How many, from the first on, are still to be used.
    left: usize,
}

impl RandomStream {
    /// The streams of a seed, in order.
    pub fn all(seed: u64) -> impl Iterator<Item = Self> {
        let mut seeder = Xoshiro256PlusPlus::seed_from_u64(seed);
        std::iter::repeat_with(move || Self {
            generator: XoshiroLanes::new(&mut seeder),
            spare: Xoshiro256PlusPlus::from_rng(&mut seeder),
            uniforms: RandomBatch::empty(),
            exponentials: RandomBatch::empty(),
            points: RandomBatch::empty(),
            kinds: RandomBatch::empty(),
        })
    }

    /// Uniform on (0, 1), in steps of 2^−32.
    #[inline(always)]
    pub fn uniform(&mut self) -> f64 {
        self.uniforms.next(
            &mut self.generator,
            #[inline(always)]
            |generator, values| fill(generator, values, |uniform| uniform),
        )
    }

    /// Uniform on (−1, 1).
    #[inline(always)]
    pub fn signed(&mut self) -> f64 {
        2.0 * self.uniform() - 1.0
    }

    /// Exponential with mean 1, and never zero.
    #[inline(always)]
    pub fn exponential(&mut self) -> f64 {
        self.exponentials.next(
            &mut self.generator,
            #[inline(always)]
            |generator, values| fill(generator, values, minus_log),
        )
    }

    #[inline]
    pub fn normal(&mut self) -> f64 {
        self.spare.sample(StandardNormal)
    }

    /// A uniform point of the unit disk.
    #[inline(always)]
    pub fn in_disk(&mut self) -> Vector {
        self.points.next(
            &mut self.generator,
            #[inline(always)]
            |generator, points| {
                let mut coordinates = [0.0; BATCH];
                fill(generator, &mut coordinates, |uniform| 2.0 * uniform - 1.0);
                let mut kept = 0;
                for &[x, y] in coordinates.as_chunks().0 {
                    points[kept % BATCH] = Vector::new(x, y);
                    kept += usize::from(x * x + y * y < 1.0);
                }
                kept
            },
        )
    }

    /// The kind of a node that is met.
    pub fn met_kind(&mut self, kinds: &KindTable) -> NodeKind {
        match kinds.has_one_turn_rate() {
            true => self.kind(kinds),
            false => kinds.at_rank(self.uniform(), self.signed()),
        }
    }

    /// The kind of a node that has just turned. A stream must always be given the same table.
    #[inline(always)]
    pub fn kind(&mut self, kinds: &KindTable) -> NodeKind {
        self.kinds.next(
            &mut self.generator,
            #[inline(always)]
            |generator, values| {
                kinds.fill(values, &generator.words());
                BATCH
            },
        )
    }
}

impl<T: Copy + Default> RandomBatch<T> {
    fn empty() -> Self {
        Self { values: [T::default(); BATCH], left: 0 }
    }

    /// `fill` makes new values, and says how many.
    #[inline(always)]
    fn next(
        &mut self,
        generator: &mut XoshiroLanes,
        fill: impl Fn(&mut XoshiroLanes, &mut [T; BATCH]) -> usize,
    ) -> T {
        if self.left == 0 {
            self.refill(generator, fill);
        }
        self.left -= 1;
        self.values[self.left % BATCH]
    }

    #[cold]
    #[inline(never)]
    fn refill(
        &mut self,
        generator: &mut XoshiroLanes,
        fill: impl Fn(&mut XoshiroLanes, &mut [T; BATCH]) -> usize,
    ) {
        while self.left == 0 {
            self.left = pulp::Arch::new().dispatch(Refill(generator, &mut self.values, &fill));
        }
    }
}

/// Lets the compiler use the processor's best instruction set in the loops that make a batch.
struct Refill<'a, T, F>(&'a mut XoshiroLanes, &'a mut [T; BATCH], &'a F);

impl<T, F: Fn(&mut XoshiroLanes, &mut [T; BATCH]) -> usize> WithSimd for Refill<'_, T, F> {
    type Output = usize;

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> usize {
        (*self.2)(self.0, self.1)
    }
}

/// Fills `values` with a function of uniform numbers, two from each word of random bits.
#[inline(always)]
fn fill(generator: &mut XoshiroLanes, values: &mut [f64; BATCH], of: impl Fn(f64) -> f64) -> usize {
    const STEP: f64 = 1.0 / (1u64 << 32) as f64;
    let halves: [i32; BATCH] = pulp::cast(generator.words::<{ BATCH / 2 }>());
    for (value, &half) in values.iter_mut().zip(&halves) {
        *value = of(f64::from(half) * STEP + (0.5 + STEP / 2.0));
    }
    BATCH
}

/// −ln x for x in (0, 1), to nine digits. Unlike the system's logarithm, it has no branch, and
/// gives the same bits on every platform.
#[inline(always)]
fn minus_log(x: f64) -> f64 {
    const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
    const TWO_TO_52: f64 = (1u64 << FRACTION_BITS) as f64;
    // x = m / 2^k, with m between √½ and √2.
    let k = ((2.0 * FRAC_1_SQRT_2).to_bits() - x.to_bits()) >> FRACTION_BITS;
    let m = f64::from_bits(x.to_bits() + (k << FRACTION_BITS));
    let k = f64::from_bits(TWO_TO_52.to_bits() | k) - TWO_TO_52;
    // ln m = 2 artanh s.
    let s = (m - 1.0) / (m + 1.0);
    let z = s * s;
    let series = (2.0 + z * (2.0 / 3.0)) + z * z * (2.0 / 5.0 + z * (2.0 / 7.0 + z * (2.0 / 9.0)));
    k * LN_2 - s * series
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_logarithm_holds_from_the_smallest_uniform_number_to_the_largest() {
        let near_zero = (1..=3300).map(|step| (-0.01 * f64::from(step)).exp2());
        for x in near_zero.flat_map(|x| [x, 1.0 - x]) {
            // The first term left out of the series is at most 2.1e-9 of the sum.
            assert!((minus_log(x) / -x.ln() - 1.0).abs() < 2.5e-9, "{x}");
        }
    }

    #[test]
    fn draws_have_the_moments_of_their_distributions() {
        let mut stream = RandomStream::all(1).next().unwrap();
        let mut means = [0.0; 6];
        for _ in 0..1_000_000 {
            let (u, e, point) = (stream.uniform(), stream.exponential(), stream.in_disk());
            let terms =
                [2.0 * u, 3.0 * u * u, e, e * e / 2.0, 1.0 + point.x, 2.0 * point.dot(point)];
            means.iter_mut().zip(terms).for_each(|(mean, term)| *mean += term / 1e6);
        }
        // The widest term has a standard deviation of √5, so this is four standard errors.
        assert!(means.iter().all(|mean| (mean - 1.0).abs() < 0.009), "{means:?}");
    }
}
