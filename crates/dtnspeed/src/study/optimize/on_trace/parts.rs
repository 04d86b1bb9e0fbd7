//! The split of a trace's time into the part that a search sees and the part that is held out.
//!
//! The two take turns, with a half-length stretch at each end, and a gap between neighbours:
//!
//! ```text
//! search · held out, held out · search, search · held out
//! ```
//!
//! Each part has the same time in all, and a steady rise in the traffic favours neither.

use crate::message::{message, option};
use crate::wording::{exact, to_digits};
use crate::{Message, Warning};

/// More changes than this would lose time to the gaps and gain little.
pub(super) const MOST_CHANGES: usize = 12;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Part {
    Search,
    HeldOut,
}

/// The stretches of the search's part, and of the held-out one, if the span changes hands this often.
pub(super) fn stretches([start, end]: [f64; 2], changes: usize, gap: f64) -> [Vec<[f64; 2]>; 2] {
    let period = (end - start) / changes as f64;
    let change = |index: usize| start + (index as f64 + 0.5) * period;
    let stretch = |index: usize| {
        let from = index.checked_sub(1).map_or(start, |before| change(before) + gap / 2.0);
        [from, if index < changes { change(index) - gap / 2.0 } else { end }]
    };
    [0, 1].map(|first| (first..=changes).step_by(2).map(stretch).collect())
}

/// Says how the trace was split.
pub(super) fn note(changes: usize) -> String {
    match changes {
        1 => "the search saw the first half of the trace, and the second was held out".to_owned(),
        _ => format!(
            "the trace was cut into {} stretches, which the search saw and did not see by turns",
            changes + 1
        ),
    }
}

/// `needed` is the least duration that could be split, and `other_remedy` follows "use a longer trace".
pub(super) fn too_short(needed: f64, other_remedy: Option<&'static str>) -> Warning {
    let problem = format!(
        "the trace is too short to hold a part out, which takes {} s with packets throughout, so \
         these figures are the search's own and flatter the rule; use a longer trace",
        exact(to_digits(needed, 3))
    );
    let other: Message =
        other_remedy.map_or("".into(), |name| message![", or a shorter ", option(name)]);
    Warning::new("not-held-out", message![problem, other])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_parts_take_turns_and_have_equal_time() {
        let [search, held_out] = stretches([0.0, 80.0], 2, 10.0);
        assert_eq!((search, held_out), (vec![[0.0, 15.0], [65.0, 80.0]], vec![[25.0, 55.0]]));
        for changes in 1..=MOST_CHANGES {
            let total = |part: Vec<[f64; 2]>| part.iter().map(|[from, to]| to - from).sum::<f64>();
            let [search, held_out] = stretches([3.0, 500.0], changes, 7.0).map(total);
            assert!((search - held_out).abs() < 1e-9, "{changes}");
        }
    }
}
