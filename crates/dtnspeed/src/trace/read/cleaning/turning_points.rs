//! Recognises a table that lists the points where nodes turn, as a simulator exports them.
//!
//! Read as samples, its long legs and pauses would be cut out as gaps. No receiver gives such a
//! table: all its nodes start at one instant, and then each has times of its own, at very uneven
//! intervals, with a new velocity at every one.

use crate::stats::quantile;
use crate::trace::motion::{Fix, Track};

/// How many nodes, and how many fixes of each, are looked at.
const MOST_LOOKED_AT: usize = 300;
const FEWEST_STEPS: usize = 20;

pub(super) fn are_turning_points(nodes: &[Track], fixes: &[Fix]) -> bool {
    let whole = || nodes.iter().take(MOST_LOOKED_AT).map(|node| &fixes[node.fixes.clone()]);
    let nodes = || whole().map(|own| &own[..own.len().min(MOST_LOOKED_AT)]);
    let all_share =
        |time: fn(&[Fix]) -> f64| whole().zip(whole().skip(1)).all(|it| time(it.0) == time(it.1));
    let steps = || nodes().flat_map(|own| own.windows(2));
    if whole().count() < 2 || steps().count() < FEWEST_STEPS || !all_share(|own| own[0].time) {
        return false;
    }
    let share = |part: usize| part as f64 / steps().count() as f64;
    let velocity =
        |step: &[Fix]| (step[1].place - step[0].place) * (1.0 / (step[1].time - step[0].time));
    let goes_straight =
        |it: &&[Fix]| (velocity(&it[1..]) - velocity(it)).length() <= 0.02 * velocity(it).length();
    let straight = share(nodes().flat_map(|own| own.windows(3)).filter(goes_straight).count());
    let pauses = share(steps().filter(|step| step[0].place == step[1].place).count());
    let duration = |part| quantile(steps().map(|step| step[1].time - step[0].time), part);
    let inner = nodes().flat_map(|own| own.windows(3)).map(|it| it[1].time.to_bits());
    let (count, distinct) =
        (inner.clone().count(), inner.collect::<std::collections::HashSet<_>>().len());
    straight < 0.05
        && duration(0.9) > 3.0 * duration(0.1)
        && (2 * distinct > count || pauses > 0.2)
        && (pauses > 0.1 || all_share(|own| own[own.len() - 1].time))
}
