//! Operators for SIMD registers, so that a kernel reads like its formula.

use std::ops::{Add, Mul, Sub};

use pulp::Simd;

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
pub(super) struct LaneSet(u32);

impl<S: Simd> Lanes<S> {
    /// The register's worth of `values` with this index.
    #[inline(always)]
    pub fn load(simd: S, values: &[f64], index: usize) -> Self {
        Self { simd, values: S::as_simd_f64s(values).0[index] }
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

    /// Adds the lanes of the register with this index where `margin` is zero or more.
    #[inline(always)]
    pub fn add_where_not_negative<S: Simd>(&mut self, index: usize, margin: Lanes<S>) {
        let mask = margin.simd.greater_than_or_equal_f64s(margin.values, margin.all(0.0).values);
        let bits = match pulp::bytemuck::bytes_of(&mask) {
            // AVX-512 and plain scalars hold a mask as bits; the others fill each lane.
            [bits] => u32::from(*bits),
            bytes => (0..S::F64_LANES).map(|lane| u32::from(bytes[8 * lane] & 1) << lane).sum(),
        };
        self.0 |= bits << (index * S::F64_LANES);
    }

    #[inline(always)]
    pub fn highest(self) -> Option<usize> {
        self.0.checked_ilog2().map(|lane| lane as usize)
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
