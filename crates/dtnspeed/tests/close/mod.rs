//! Compares figures within a relative tolerance.

#[track_caller]
pub fn assert_close<const N: usize>(found: [f64; N], expected: [f64; N], tolerance: f64) {
    let is_close = found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= tolerance * b.abs());
    assert!(is_close, "{found:?} is not within {tolerance:e} of {expected:?}");
}
