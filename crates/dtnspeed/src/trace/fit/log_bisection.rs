//! Solves for a positive parameter whose order of magnitude is unknown.

use crate::numerics::bisect;

/// Enough for seven digits over twenty decades.
const STEPS: usize = 32;

/// The point between two positive bounds where `is_past` becomes true, or the nearer bound.
pub(super) fn log_bisect(bounds: [f64; 2], is_past: impl Fn(f64) -> bool) -> f64 {
    let geometric_mean = |a: f64, b: f64| (a * b).sqrt();
    let [low, high] = bisect(bounds, STEPS, geometric_mean, |point| !is_past(point));
    geometric_mean(low, high)
}
