//! Finds where a line must be cut for the turn rate to be smooth on each part.
//!
//! A Gauss rule converges erratically across a kink or a narrow peak, which fools the error
//! estimate. Each part is the longest on which the fourth differences of ln r are small. It thus
//! ends just past a kink, and parts are short around a peak.

use super::line::KindLine;
use crate::numerics::bisect_until;

/// A part is sampled in this many steps, and differences are taken over this many of them.
const STEPS: usize = 64;
const STRIDE: usize = 4;
/// The largest fourth difference on a part. A kink is overshot by so little that the integral's
/// error is of the order of its square.
const ROUGHNESS: f64 = 5e-4;
/// As a share of the line: no part is shorter, and breaks are found to a tenth of it.
const SHORTEST: f64 = 1e-4;
/// Bounds the work for a rate that wiggles everywhere.
const MOST_BREAKS: usize = 32;

/// Coordinates inside the line, ascending. There are none if all nodes turn at one rate.
pub(super) fn rate_breaks(line: &KindLine) -> Vec<f64> {
    let (mut breaks, mut from) = (Vec::new(), 0.0);
    while line.has_varying_rate() && breaks.len() < MOST_BREAKS && !is_smooth(line, from, 1.0) {
        let fits = |to| is_smooth(line, from, to);
        let is_narrow = |near, far| far - near <= SHORTEST / 10.0;
        from = bisect_until([from + SHORTEST, 1.0], usize::MAX, f64::midpoint, fits, is_narrow)[1];
        if from > 1.0 - SHORTEST {
            break;
        }
        breaks.push(from);
    }
    breaks
}

fn is_smooth(line: &KindLine, from: f64, to: f64) -> bool {
    let logs: [f64; STEPS + 1] = std::array::from_fn(|step| {
        line.relative_rate(from + (to - from) * step as f64 / STEPS as f64).ln()
    });
    logs.windows(4 * STRIDE + 1).all(|window| {
        let terms = window.iter().step_by(STRIDE).zip([1.0, -4.0, 6.0, -4.0, 1.0]);
        terms.map(|(log, factor)| log * factor).sum::<f64>().abs() <= ROUGHNESS
    })
}
