//! Golden-section search for the maximum of a function that has one peak.

/// Where `height` is greatest between two ends, and how great. Each of the `steps` shrinks the
/// bracket by about 0.618. The search starts in the middle, so a symmetric peak is found exactly.
#[inline]
pub(crate) fn peak(height: impl Fn(f64) -> f64, [a, b]: [f64; 2], steps: usize) -> (f64, f64) {
    const SHORT_PART: f64 = 0.381_966_011_250_105;
    let (mut from, mut to) = (a.min(b), a.max(b));
    let mut best = (from.midpoint(to), height(from.midpoint(to)));
    for _ in 0..steps {
        let far_end = if best.0 - from > to - best.0 { from } else { to };
        let place = best.0 + SHORT_PART * (far_end - best.0);
        let mut other = (place, height(place));
        if other.1 > best.1 {
            std::mem::swap(&mut best, &mut other);
        }
        *(if other.0 < best.0 { &mut from } else { &mut to }) = other.0;
    }
    best
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_a_corner_from_either_end() {
        for ends in [[0.0, 1.0], [1.0, 0.0]] {
            let (place, height) = peak(|t| 2.0 - (t - 0.3).abs(), ends, 56);
            assert!((place - 0.3).abs() < 1e-11 && (height - 2.0).abs() < 1e-11);
        }
    }
}
