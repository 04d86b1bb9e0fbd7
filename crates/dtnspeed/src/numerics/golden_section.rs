//! Golden-section search for the maximum of a function that has one peak.

/// Where `height` is greatest between two ends, and how great. Each of the `steps` shrinks the
/// bracket by 0.618.
#[inline]
pub(crate) fn peak(
    height: impl Fn(f64) -> f64,
    [mut near, mut far]: [f64; 2],
    steps: usize,
) -> (f64, f64) {
    let golden = (3.0 - 5f64.sqrt()) / 2.0;
    let mut best = near + golden * (far - near);
    let mut best_height = height(best);
    for _ in 0..steps {
        let trial = best + golden * (far - best);
        let trial_height = height(trial);
        if trial_height > best_height {
            (near, best, best_height) = (best, trial, trial_height);
        } else {
            (near, far) = (trial, near);
        }
    }
    (best, best_height)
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
