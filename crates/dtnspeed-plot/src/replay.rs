//! A replay beside the fitted model's prediction.

use dtnspeed::{Estimate, Metrics, ReplayReport};

use crate::{Colour, DataPoint, Figure, Label, Panel, Scale, Series, names};

const SIDE: f64 = 180.0;

/// The speed, the cost and the hop rate on the trace, each beside that of the fitted model.
pub fn replay(report: &ReplayReport) -> Figure {
    let mut sources = vec![("trace", &report.replay.metrics)];
    sources.extend(report.prediction.as_ref().map(|metrics| ("model", metrics)));
    let panel = |label: Label, quantity: fn(&Metrics) -> Option<Estimate>| {
        let points = sources.iter().enumerate().filter_map(|(index, (_, metrics))| {
            let estimate = quantity(metrics)?;
            let point = DataPoint::at(index as f64, estimate.value).y_bar(estimate.interval);
            Some(Series::points([point]).colour(Colour::Index(index)))
        });
        let x = Scale::categories("", sources.iter().map(|&(name, _)| name));
        Panel::new(x, Scale::linear(label).including(0.0)).size(SIDE, SIDE).with(points)
    };
    let panels = [
        panel(names::speed().then(" (m/s)"), |metrics| Some(metrics.speed)),
        panel(names::cost(), |metrics| metrics.cost),
        panel("Hops per second".into(), |metrics| Some(metrics.hop_rate)),
    ];
    let model = match report.prediction {
        Some(_) => "The model is the one fitted to the trace.",
        None => "The model does not fit this trace.",
    };
    Figure::new(panels)
        .title(format!("Replay of {} packets", report.replay.packets))
        .note(format!("{model} Bars are 95% confidence intervals."))
}
