//! The rules that a search found: their cost, and the value of each key, against their speed.
//! The fronts of several families lie over each other.

use dtnspeed::{Constraint, KeyRange, Optimization, Rule};

use crate::{Colour, DataPoint, Figure, Label, Panel, Scale, Series, names};

/// Values that span more than this factor get a log scale.
const MAX_LINEAR_RATIO: f64 = 100.0;

/// A value, and its interval if it has one.
type YValue = (f64, Option<[f64; 2]>);

/// The cost of a search's rules against their speed, and a panel for each of the keys in `ranges`.
/// It has no title.
pub fn front(found: &Optimization, ranges: &[KeyRange]) -> Figure {
    let panel = |label: Label, y_value: &dyn Fn(&Rule) -> Option<YValue>| {
        let points = || found.front.iter().filter_map(|rule| Some([speed(rule), y_value(rule)?.0]));
        let x = scale(names::speed(), points().map(|point| point[0]));
        let y = scale(label, points().map(|point| point[1]));
        let fronts = found.front.chunk_by(|a, b| a.family == b.family);
        Panel::new(x, y).with(fronts.flat_map(|front| curve(front, y_value)))
    };
    let cost = |rule: &Rule| rule.metrics.cost.map(|cost| (cost.value, cost.interval));
    let cost_panel = panel(names::cost(), &cost).with(constraint_line(found));
    // A search over families has no panels for keys, so its one panel is larger.
    let cost_panel = if ranges.is_empty() { cost_panel.size(480.0, 320.0) } else { cost_panel };
    // One rule's values make no curve.
    let keys = ranges.iter().map(KeyRange::key).filter(|_| found.front.len() > 1);
    let keys = keys.map(|key| panel(names::key(key), &|rule| Some((rule.parameters[key], None))));
    Figure::new([cost_panel].into_iter().chain(keys))
        .note("Each point is a fresh simulation. Bars are 95% confidence intervals.")
}

fn speed(rule: &Rule) -> f64 {
    rule.metrics.speed.value
}

/// The rules of one family, which has the same colour in every figure.
fn curve(front: &[Rule], y_value: &dyn Fn(&Rule) -> Option<YValue>) -> [Series; 2] {
    let rules = || front.iter().filter_map(|rule| Some((rule, y_value(rule)?)));
    let line = Series::line(rules().map(|(rule, (y, _))| [speed(rule), y]));
    let points = Series::points(rules().map(|(rule, (y, interval))| {
        DataPoint::at(speed(rule), y).x_bar(rule.metrics.speed.interval).y_bar(interval)
    }));
    [line, points].map(|series| match front[0].family {
        Some(family) => series.colour(Colour::Index(family as usize)).label(&*family.to_string()),
        None => series,
    })
}

/// From zero, unless the values span decades.
fn scale(label: Label, values: impl Iterator<Item = f64> + Clone) -> Scale {
    let least = values.clone().fold(f64::INFINITY, f64::min);
    let is_wide = least > 0.0 && values.fold(0.0, f64::max) > MAX_LINEAR_RATIO * least;
    if is_wide { Scale::log(label) } else { Scale::linear(label).including(0.0) }
}

/// The constraint, as a line from one axis to past the rule.
fn constraint_line(found: &Optimization) -> Option<Series> {
    let best = &found.front[0].metrics;
    let ends = match found.constraint? {
        Constraint::MinSpeed(speed) => [[speed, 0.0], [speed, 1.5 * best.cost?.value]],
        Constraint::MaxCost(cost) => [[0.0, cost], [1.5 * best.speed.value, cost]],
        _ => return None,
    };
    Some(Series::line(ends).dashed().colour(Colour::Grey).label("the constraint"))
}

/// What a search found, in a line. The command and Python share it as the title of the table and of
/// the figure. It is outside the promise of compatibility.
pub fn front_title(found: &Optimization) -> String {
    let (best, limit) = match found.constraint {
        Some(Constraint::MinSpeed(speed)) => ("cheapest", format!("a speed of at least {speed:?}")),
        Some(Constraint::MaxCost(cost)) => ("fastest", format!("a cost of at most {cost:?}")),
        _ => return "The best trades of cost for speed".to_owned(),
    };
    match (found.constraint_met, found.status) {
        (Some(false), _) => format!("No rule was found with {limit}. The closest"),
        (_, dtnspeed::Status::Cancelled | dtnspeed::Status::BudgetSpent) => {
            format!("The best so far with {limit}")
        }
        _ if found.front.len() > 1 => format!("The {best} rule of each family with {limit}"),
        _ => format!("The {best} rule with {limit}"),
    }
}
