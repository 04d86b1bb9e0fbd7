//! Bisection: finds where a predicate changes, by halving a bracket.
//!
//! A bracket is `[inside, outside]`, in either order along its line: the predicate holds at the
//! first end and fails at the second. It is never evaluated at the ends. If it holds everywhere
//! between them, or nowhere, the bracket closes on one end.

/// The bracket after `steps` halvings.
///
/// `middle` sets the scale: [`f64::midpoint`] for a linear one, `|a, b| (a * b).sqrt()` for a
/// logarithmic one, or the midpoint of two vectors.
#[inline]
pub(crate) fn bisect<P: Copy>(
    bracket: [P; 2],
    steps: usize,
    middle: impl Fn(P, P) -> P,
    is_inside: impl FnMut(P) -> bool,
) -> [P; 2] {
    bisect_until(bracket, steps, middle, is_inside, |_, _| false)
}

/// [`bisect`], which stops early once `is_narrow(inside, outside)`.
#[inline]
pub(crate) fn bisect_until<P: Copy>(
    [mut inside, mut outside]: [P; 2],
    steps: usize,
    middle: impl Fn(P, P) -> P,
    mut is_inside: impl FnMut(P) -> bool,
    is_narrow: impl Fn(P, P) -> bool,
) -> [P; 2] {
    for _ in 0..steps {
        if is_narrow(inside, outside) {
            break;
        }
        let point = middle(inside, outside);
        *(if is_inside(point) { &mut inside } else { &mut outside }) = point;
    }
    [inside, outside]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_step_halves_the_bracket_in_either_direction() {
        assert_eq!(bisect([0.0, 8.0], 3, f64::midpoint, |x| x < 2.5), [2.0, 3.0]);
        assert_eq!(bisect([8.0, 0.0], 3, f64::midpoint, |x| x > 2.5), [3.0, 2.0]);
    }

    #[test]
    fn geometric_middle_bisects_on_a_log_scale() {
        let middle = |a: f64, b: f64| (a * b).sqrt();
        assert_eq!(bisect([1.0, 256.0], 3, middle, |x| x < 5.0), [4.0, 8.0]);
    }

    #[test]
    fn bracket_closes_on_an_end_if_the_predicate_never_changes() {
        assert_eq!(bisect([0.0, 8.0], 3, f64::midpoint, |_| true), [7.0, 8.0]);
        assert_eq!(bisect([0.0, 8.0], 3, f64::midpoint, |_| false), [0.0, 1.0]);
    }

    #[test]
    fn stops_once_the_bracket_is_narrow() {
        let is_narrow = |inside: f64, outside: f64| outside - inside <= 2.0;
        assert_eq!(bisect_until([0.0, 8.0], 50, f64::midpoint, |x| x < 2.5, is_narrow), [2.0, 4.0]);
    }
}
