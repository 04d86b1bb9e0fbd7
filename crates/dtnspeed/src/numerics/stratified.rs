//! Stratified sampling without random numbers: one point in each stratum, at offsets with no period.

/// The fractional part of the golden ratio, whose multiples are spread most evenly over (0, 1).
pub(crate) const GOLDEN_RATIO: f64 = 0.618_033_988_749_895;

/// The point in the stratum from `index` to `index + 1`. A fixed offset could lock on to a period
/// of what is sampled, such as the time between fixes.
pub(crate) fn stratified_point(index: usize) -> f64 {
    index as f64 + (index as f64 * GOLDEN_RATIO).fract()
}
