//! The share of packets that each protocol delivers, against time and against cost.

use dtnspeed::{Delivery, Estimate};

use super::WIDTH;
use crate::{Colour, DataPoint, Panel, Scale, Series};

const HEIGHT: f64 = 240.0;
/// A curve has this many steps from the start to the deadline.
const STEPS: usize = 150;
/// Markers on each curve. They are staggered between protocols, so that equal curves both show.
const MARKERS: usize = 3;

/// The distribution function of the delay, for each protocol.
pub(super) fn over_time(result: &Delivery) -> Panel {
    let (unit, unit_name) = match result.deadline {
        10_800.0.. => (3600.0, "h"),
        300.0.. => (60.0, "min"),
        _ => (1.0, "s"),
    };
    let (end, count) = (result.deadline / unit, result.protocols.len());
    let (mut keys, mut curves) = (Vec::new(), Vec::new());
    for (index, protocol) in result.protocols.iter().enumerate() {
        let styled = |line: Series, markers: Series| {
            let line = if index < Colour::DISTINCT { line } else { line.dashed() };
            [line, markers].map(|series| series.colour(Colour::Index(index)))
        };
        let shares = percent_delivered(result, index);
        let point = |step: usize| [end * step as f64 / STEPS as f64, shares[step]];
        let markers = (0..MARKERS).map(|marker| {
            let [x, y] = point(STEPS * (marker * count + index + 1) / (MARKERS * count + 1));
            DataPoint::at(x, y)
        });
        curves.push(styled(Series::line((0..=STEPS).map(point)), Series::points(markers)));
        keys.extend(
            styled(Series::line([]), Series::points([])).map(|it| it.label(&protocol.name)),
        );
    }
    let age =
        Scale::linear(format!("Age of the packet ({unit_name})")).including(0.0).including(end);
    // The first protocol is first in the legend, and on top in the panel.
    Panel::new(age, share_scale(result, "Delivered by then (%)"))
        .title("Delivery over time")
        .size(WIDTH, HEIGHT)
        .with(keys)
        .with(curves.into_iter().rev().flatten())
}

/// At each step, the percentage of all packets that have arrived.
fn percent_delivered(result: &Delivery, protocol: usize) -> [f64; STEPS + 1] {
    let (mut arrivals, per_second) = ([0_usize; STEPS + 1], STEPS as f64 / result.deadline);
    for outcome in result.outcomes(protocol).filter(|outcome| outcome.delivered) {
        arrivals[((outcome.delay * per_second - 1e-9).ceil() as usize).min(STEPS)] += 1;
    }
    let mut so_far = 0;
    arrivals.map(|count| {
        so_far += count;
        100.0 * so_far as f64 / result.packets as f64
    })
}

/// A named point for each protocol.
pub(super) fn against_cost(result: &Delivery) -> Panel {
    let protocols = result.protocols.iter().enumerate();
    let keys = protocols
        .clone()
        .map(|(index, it)| Series::points([]).colour(Colour::Index(index)).label(&it.name));
    let points = protocols.rev().map(|(index, protocol)| {
        let (cost, share) = (protocol.metrics.total_cost, protocol.metrics.delivered);
        let point = DataPoint::at(cost.value, 100.0 * share.value)
            .x_bar(cost.interval)
            .y_bar(share.interval.map(|ends| ends.map(|end| 100.0 * end)));
        Series::points([point]).colour(Colour::Index(index)).label(&protocol.name)
    });
    let costs: Vec<_> = result.protocols.iter().map(|it| it.metrics.total_cost).collect();
    Panel::new(cost_scale(&costs), share_scale(result, "Delivered in time (%)"))
        .title("Delivery against cost")
        .size(WIDTH, HEIGHT)
        .name_points()
        .with(keys.chain(points))
}

/// The same range in both panels.
fn share_scale(result: &Delivery, label: &str) -> Scale {
    let shares = result.protocols.iter().map(|protocol| protocol.metrics.delivered);
    let highest = shares.map(|it| it.interval.map_or(it.value, |ends| ends[1])).fold(0.0, f64::max);
    Scale::linear(label).including(0.0).including(if highest > 0.0 {
        100.0 * highest
    } else {
        100.0
    })
}

/// Logarithmic, since copies cost decades more than one packet. A cost of zero stands apart at the left.
pub(crate) fn cost_scale(costs: &[Estimate]) -> Scale {
    let ends =
        costs.iter().flat_map(|cost| cost.interval.into_iter().flatten().chain([cost.value]));
    let [least, most] = (ends.filter(|&end| end > 0.0 && end.is_finite()))
        .fold([f64::INFINITY, 0.0], |[least, most], end| [least.min(end), f64::max(most, end)]);
    let label = "Total cost per packet (log scale)";
    if least > most {
        Scale::linear("Total cost per packet").including(0.0).including(1.0)
    } else if costs.iter().any(|cost| cost.value <= 0.0) {
        Scale::log_with_zero(label, least / (most / least).powf(0.25).max(3.0))
    } else {
        Scale::log(label).including(least / 1.3).including(most * 1.3)
    }
}
