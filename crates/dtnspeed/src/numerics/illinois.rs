//! Where a falling function meets a value, by the Illinois variant of regula falsi.
//!
//! It takes secant steps within a bracket, and halves the value at an end that is kept twice in a
//! row. On a smooth function that needs far fewer evaluations than bisection.

/// The point of [0, 1] at which `function` has fallen to `target`, or else the nearer end.
#[inline]
pub(crate) fn falls_to(target: f64, function: impl Fn(f64) -> f64) -> f64 {
    // The function is above the target at `high`, and below it at `low`.
    let (mut high, mut low) = (0.0, 1.0);
    let (mut excess, mut shortfall) = (function(high) - target, target - function(low));
    if shortfall.is_nan() || shortfall <= 0.0 {
        return 1.0;
    } else if excess.is_nan() || excess <= 0.0 {
        return 0.0;
    }
    let close_enough = 2.0 * f64::EPSILON * target.abs();
    let mut was_above = None;
    for step in 0..200 {
        let secant = high + (low - high) * excess / (excess + shortfall);
        // Bisection copes with infinite values, and with jumps, on which secants stall.
        let trusted = secant > high && secant < low && (step < 12 || step % 2 == 0);
        let middle = if trusted { secant } else { (high + low) / 2.0 };
        let gap = function(middle) - target;
        if gap.abs() <= close_enough || low - high < 1e-14 {
            return middle;
        }
        let damping = if was_above == Some(gap > 0.0) { 0.5 } else { 1.0 };
        was_above = Some(gap > 0.0);
        if gap > 0.0 {
            (high, excess, shortfall) = (middle, gap, shortfall * damping);
        } else {
            (low, excess, shortfall) = (middle, excess * damping, -gap);
        }
    }
    (high + low) / 2.0
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_a_smooth_crossing_a_jump_and_the_ends() {
        assert!((falls_to(0.75, |t| 1.0 - t * t) - 0.5).abs() < 1e-14);
        let jump = |t: f64| if t < 0.3 { 1.0 } else { f64::NEG_INFINITY };
        assert!((falls_to(0.0, jump) - 0.3).abs() < 1e-14);
        assert_eq!([2.0, -2.0].map(|target| falls_to(target, |t| -t)), [0.0, 1.0]);
    }
}
