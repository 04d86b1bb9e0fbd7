//! A low-discrepancy sequence: any stretch of it covers the unit cube evenly.
//!
//! It is the Kronecker (additive recurrence) sequence whose n-th point has the coordinates
//!
//! ```text
//! x_k = frac(1/2 + n / g^k),  k = 1 … d,      where  g^(d+1) = g + 1.
//! ```
//!
//! In one dimension, g is the golden ratio.

/// The point of this `index`. The first is the centre of the cube.
pub(super) fn kronecker_point(dimensions: usize, index: usize) -> impl Iterator<Item = f64> {
    let ratio = (0..40).fold(2.0, |x: f64, _| (1.0 + x).powf(1.0 / (dimensions + 1) as f64));
    (1..=dimensions).map(move |k| (0.5 + index as f64 / ratio.powi(k as i32)).fract())
}
