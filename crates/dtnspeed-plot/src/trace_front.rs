//! The rules that a search on a trace found, among the baselines and against the oracle's bound.

use dtnspeed::{Constraint, DeliveryMetrics, Estimate, TraceMetrics, TraceOptimization, TraceRule};

use crate::{Colour, DataPoint, Figure, Panel, Scale, Series, names};

const SIZE: [f64; 2] = [380.0, 290.0];

/// What a panel shows against the cost, in the unit of its axis.
type Benefit = fn(&TraceMetrics) -> Option<Estimate>;

/// The share delivered and the delay against the cost, or the speed against it. It has no title.
pub fn trace_front(found: &TraceOptimization) -> Figure {
    let delay: Benefit = |metrics| match metrics {
        TraceMetrics::Delivery(metrics) => Some(metrics.delay),
        _ => None,
    };
    let panel = |label: Scale, benefit: Benefit, factor: f64| {
        Panel::new(cost_scale(found), label.including(0.0))
            .size(SIZE[0], SIZE[1])
            .with(series(found, benefit, factor))
    };
    let benefit: Benefit = |metrics| Some(metrics.benefit());
    let panels = match found.deadline {
        Some(_) => vec![
            panel(Scale::linear("Delivered in time (%)").including(100.0), benefit, 100.0)
                .with(constraint_line(found, 100.0)),
            panel(Scale::linear("Mean delay (s)"), delay, 1.0),
        ],
        None => vec![
            panel(Scale::linear(names::speed()), benefit, 1.0).with(constraint_line(found, 1.0)),
        ],
    };
    let part = if found.is_held_out {
        "the held-out part of the trace"
    } else {
        "the whole trace, which the search saw"
    };
    let oracle = if found.oracle.is_empty() { "" } else { " The oracle knows the future." };
    Figure::new(panels).note(format!("On {part}. Bars are 95% confidence intervals.{oracle}"))
}

/// The oracle, the rules of each family, and the baselines.
fn series(found: &TraceOptimization, benefit: Benefit, factor: f64) -> Vec<Series> {
    let at =
        |metrics: &TraceMetrics| Some([metrics.cost()?.value, factor * benefit(metrics)?.value]);
    let point = |metrics: &TraceMetrics| {
        let [x, y] = at(metrics)?;
        let interval = benefit(metrics)?.interval.map(|ends| ends.map(|end| factor * end));
        Some(DataPoint::at(x, y).x_bar(metrics.cost()?.interval).y_bar(interval))
    };
    let mut all = Vec::new();
    if !found.oracle.is_empty() {
        let bound = found.oracle.iter().filter_map(|&it| at(&TraceMetrics::Delivery(it)));
        all.push(Series::line(bound).colour(Colour::Grey).label("oracle"));
    }
    let fronts: Vec<&[TraceRule]> = found.front.chunk_by(|a, b| a.family == b.family).collect();
    for (index, baseline) in found.baselines.iter().enumerate() {
        let point = point(&TraceMetrics::Delivery(baseline.metrics));
        all.push(
            Series::points(point).colour(Colour::Index(fronts.len() + index)).label(&baseline.name),
        );
    }
    // The rules come last, so that they lie on top.
    for (index, rules) in fronts.into_iter().enumerate() {
        let name = rules[0].family.map_or("tuned rule".to_owned(), |it| format!("tuned {it}"));
        let line = Series::line(rules.iter().filter_map(|rule| at(&rule.held_out)));
        let points = Series::points(rules.iter().filter_map(|rule| point(&rule.held_out)));
        all.extend([line, points].map(|it| it.colour(Colour::Index(index)).label(&name)));
    }
    all
}

/// Of all that is drawn.
fn costs(found: &TraceOptimization) -> Vec<Estimate> {
    let others = found.baselines.iter().map(|it| &it.metrics).chain(&found.oracle);
    let others = others.map(|it: &DeliveryMetrics| it.total_cost);
    found.front.iter().filter_map(|rule| rule.held_out.cost()).chain(others).collect()
}

fn cost_scale(found: &TraceOptimization) -> Scale {
    match found.deadline {
        Some(_) => crate::delivery::cost_scale(&costs(found)),
        None => Scale::linear(names::cost()).including(0.0),
    }
}

fn constraint_line(found: &TraceOptimization, factor: f64) -> Option<Series> {
    let ends = match found.constraint? {
        Constraint::MinSpeed(speed) => [0.0, 1.5].map(|it| [it * highest_cost(found), speed]),
        Constraint::MinDelivered(share) => {
            let positive = costs(found).into_iter().map(|it| it.value).filter(|&it| it > 0.0);
            [positive.reduce(f64::min)?, highest_cost(found)].map(|cost| [cost, factor * share])
        }
        Constraint::MaxCost(cost) => {
            let top =
                found.deadline.map_or(1.5 * found.front[0].held_out.benefit().value, |_| factor);
            [[cost, 0.0], [cost, top]]
        }
        _ => return None,
    };
    Some(Series::line(ends).dashed().colour(Colour::Grey).label("the constraint"))
}

fn highest_cost(found: &TraceOptimization) -> f64 {
    costs(found).into_iter().map(|it| it.value).fold(0.0, f64::max)
}
