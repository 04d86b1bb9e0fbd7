//! The rules that a search found: their cost, and the value of each key, against their speed.

use dtnspeed::{Constraint, KeyRange, Optimization, Rule};

use super::{Figure, Label, Mark, Panel, Scale, Series};
use crate::output::front::title;

/// Values that span more than this factor get a log scale.
const WIDE: f64 = 100.0;

/// A value, and its interval if it has one.
type Height = (f64, Option<[f64; 2]>);

pub(crate) fn figure(found: &Optimization, ranges: &[KeyRange]) -> Figure {
    let speed = |rule: &Rule| rule.metrics.speed.value;
    let panel = |label: Label, height: &dyn Fn(&Rule) -> Option<Height>| {
        let rules = || found.front.iter().filter_map(|rule| Some((rule, height(rule)?)));
        let points: Vec<[f64; 2]> = rules().map(|(rule, (y, _))| [speed(rule), y]).collect();
        let marks = rules().map(|(rule, (y, interval))| {
            Mark::at(speed(rule), y).x_bar(rule.metrics.speed.interval).y_bar(interval)
        });
        let across = scale(Label::math("Packet speed $V_p$"), points.iter().map(|point| point[0]));
        let up = scale(label, points.iter().map(|point| point[1]));
        Panel::new(across, up).with([Series::line(points), Series::points(marks)])
    };
    let cost = |rule: &Rule| rule.metrics.cost.map(|cost| (cost.value, cost.interval));
    let trade = panel(Label::math("Packet cost $C_p$"), &cost).with(limit(found));
    // One rule's values make no curve.
    let keys = ranges.iter().map(KeyRange::key).filter(|_| found.front.len() > 1);
    let keys = keys.map(|key| panel(key.into(), &|rule| Some((rule.parameters[key], None))));
    Figure::new([trade].into_iter().chain(keys))
        .title(title(found))
        .note("Each point is a fresh simulation. Bars are 95% confidence intervals.")
}

/// From zero, unless the values span decades.
fn scale(label: Label, values: impl Iterator<Item = f64> + Clone) -> Scale {
    let least = values.clone().fold(f64::INFINITY, f64::min);
    let is_wide = least > 0.0 && values.fold(0.0, f64::max) > WIDE * least;
    if is_wide { Scale::log(label) } else { Scale::linear(label).including(0.0) }
}

/// The constraint, as a line from one axis to past the rule.
fn limit(found: &Optimization) -> Option<Series> {
    let best = &found.front[0].metrics;
    let ends = match found.constraint? {
        Constraint::MinSpeed(speed) => [[speed, 0.0], [speed, 1.5 * best.cost?.value]],
        Constraint::MaxCost(cost) => [[0.0, cost], [1.5 * best.speed.value, cost]],
        _ => return None,
    };
    Some(Series::line(ends).dashed().label("the constraint"))
}
