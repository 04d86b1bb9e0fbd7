//! Roots by bisection, on a log scale.

/// The point between two positive bounds where `is_past` becomes true, or the nearer bound.
pub(super) fn bisect([mut low, mut high]: [f64; 2], is_past: impl Fn(f64) -> bool) -> f64 {
    for _ in 0..32 {
        let middle = (low * high).sqrt();
        *(if is_past(middle) { &mut high } else { &mut low }) = middle;
    }
    (low * high).sqrt()
}
