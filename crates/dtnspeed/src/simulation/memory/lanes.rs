//! Operators for SIMD registers, so that a kernel reads like its formula.

#[cfg(target_arch = "x86_64")]
use std::any::Any;
use std::ops::{Add, Mul, Sub};

use pulp::{Scalar, Simd};

/// As many numbers as fit in a register of the instruction set `S`.
///
/// There is no fused multiply-add here, so every instruction set gives the same bits. Everything
/// must be inlined, and closures avoided, for the instruction set of the caller to apply.
#[derive(Clone, Copy)]
pub(super) struct Lanes<S: Simd> {
    simd: S,
    values: S::f64s,
}

/// A set of lanes, which iterates in ascending order.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct LaneSet(u64);

impl Lanes<Scalar> {
    #[inline(always)]
    pub fn one(value: f64) -> Self {
        Self { simd: Scalar::new(), values: value }
    }
}

impl<S: Simd> Lanes<S> {
    /// The register's worth of `values` with this index.
    #[inline(always)]
    pub fn load(simd: S, values: &[f64], index: usize) -> Self {
        Self { simd, values: S::as_simd_f64s(values).0[index] }
    }

    #[inline(always)]
    pub fn store(self, values: &mut [f64], index: usize) {
        S::as_mut_simd_f64s(values).0[index] = self.values;
    }

    /// A register like this one, with `value` in every lane.
    #[inline(always)]
    pub fn all(self, value: f64) -> Self {
        Self { values: self.simd.splat_f64s(value), ..self }
    }

    #[inline(always)]
    pub fn min(self, other: Self) -> Self {
        Self { values: self.simd.min_f64s(self.values, other.values), ..self }
    }

    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        Self { values: self.simd.max_f64s(self.values, other.values), ..self }
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        Self { values: self.simd.abs_f64s(self.values), ..self }
    }

    /// A bit for each lane that is zero or more.
    #[inline(always)]
    pub fn not_negative(self) -> u64 {
        let mask = self.simd.greater_than_or_equal_f64s(self.values, self.all(0.0).values);
        let bytes = pulp::bytemuck::bytes_of(&mask);
        #[cfg(target_arch = "x86_64")]
        if let Some(simd) = (&self.simd as &dyn Any).downcast_ref::<pulp::x86::V3>() {
            // The compiler does not find this one instruction in the general form below.
            return simd.avx._mm256_movemask_pd(pulp::bytemuck::pod_read_unaligned(bytes)) as u64;
        }
        match bytes {
            // AVX-512 and plain scalars hold a mask as bits; the others fill each lane.
            [bits] => u64::from(*bits),
            bytes => (0..S::F64_LANES).map(|lane| u64::from(bytes[8 * lane] & 1) << lane).sum(),
        }
    }
}

macro_rules! operator {
    ($trait:ident, $method:ident, $instruction:ident) => {
        impl<S: Simd> $trait for Lanes<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self { values: self.simd.$instruction(self.values, other.values), ..self }
            }
        }

        impl<S: Simd> $trait<f64> for Lanes<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: f64) -> Self {
                self.$method(self.all(other))
            }
        }

        impl<S: Simd> $trait<Lanes<S>> for f64 {
            type Output = Lanes<S>;
            #[inline(always)]
            fn $method(self, other: Lanes<S>) -> Lanes<S> {
                other.all(self).$method(other)
            }
        }
    };
}

operator!(Add, add, add_f64s);
operator!(Sub, sub, sub_f64s);
operator!(Mul, mul, mul_f64s);

impl LaneSet {
    pub const EMPTY: Self = Self(0);
    pub const CAPACITY: usize = u64::BITS as usize;

    /// Adds the lanes of the register with this index where `margin` is zero or more.
    #[inline(always)]
    pub fn add_where_not_negative<S: Simd>(&mut self, index: usize, margin: Lanes<S>) {
        self.0 |= margin.not_negative() << (index * S::F64_LANES);
    }

    /// Adds the lanes of another set, moved up to begin at `start`.
    #[inline(always)]
    pub fn add_from(&mut self, start: usize, other: Self) {
        self.0 |= other.0 << start;
    }

    /// Those among the first `count`, which is from one to the capacity.
    #[inline(always)]
    pub fn below(self, count: usize) -> Self {
        Self(self.0 & u64::MAX >> (Self::CAPACITY - count))
    }
}

impl Iterator for LaneSet {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        if self.0 == 0 {
            return None;
        }
        let lane = self.0.trailing_zeros() as usize;
        self.0 &= self.0 - 1;
        Some(lane)
    }
}

impl DoubleEndedIterator for LaneSet {
    #[inline(always)]
    fn next_back(&mut self) -> Option<usize> {
        let lane = self.0.checked_ilog2()?;
        self.0 ^= 1 << lane;
        Some(lane as usize)
    }
}
