//! How many steps an interval gets at each fineness.
//!
//! The *fineness* is the resolution of the whole scheme: every step is in inverse proportion to it.

/// The parts into which to divide an interval that is `length` steps long at a fineness of one.
/// Extrapolation needs them in proportion to the fineness, but a very short interval gets fewer.
pub(super) fn parts(length: f64, fineness: usize) -> usize {
    let in_proportion = (length.round() as usize).max(1) * fineness;
    if length > 0.3 {
        in_proportion
    } else {
        ((2.0 * length * fineness as f64).ceil() as usize).max(1)
    }
}
