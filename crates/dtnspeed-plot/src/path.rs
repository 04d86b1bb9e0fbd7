//! One packet's path.

use dtnspeed::{Stage, StageKind};

use crate::{Colour, DataPoint, Figure, Label, Panel, Scale, Series};

/// As many stages as can be told apart across a page.
const CLOSE_UP_STAGES: usize = 45;
/// Where hops are rare, the close-up is extended until it has this many.
const MIN_HOPS: usize = 4;
pub(crate) const WIDTH: f64 = 660.0;
/// The least height of a panel, and the greatest.
const HEIGHTS: [f64; 2] = [130.0, 420.0];

/// The start of a packet's path, or the trip over `distance`, or both if the trip is long.
pub fn path(stages: &[Stage], distance: Option<f64>) -> Figure {
    let hops = stages.iter().enumerate().filter(|(_, stage)| stage.kind == StageKind::Hop);
    let close_up =
        hops.take(MIN_HOPS).last().map_or(0, |(index, _)| index + 1).max(CLOSE_UP_STAGES);
    let start = &stages[..stages.len().min(close_up)];
    let arrives = stages.last().zip(distance).is_some_and(|(last, end)| last.x + last.dx >= end);
    let trip = if arrives { "The whole trip" } else { "Part of the trip" };
    let start_panel = || path_panel(start, "The start of one packet's path", true);
    let panels = match distance {
        None => vec![start_panel()],
        Some(_) if stages.len() <= 2 * close_up => vec![path_panel(stages, trip, true)],
        Some(_) => vec![path_panel(stages, trip, false), start_panel()],
    };
    Figure::new(panels).columns(1)
}

fn path_panel(stages: &[Stage], title: &str, is_close_up: bool) -> Panel {
    let ends = |stage: &Stage| [[stage.x, stage.y], [stage.x + stage.dx, stage.y + stage.dy]];
    let of_kind = |kind| stages.iter().filter(move |stage| stage.kind == kind);
    let lines = |kind| {
        let runs = stages.chunk_by(|one, next| one.kind == next.kind);
        Series::line(runs.filter(|run| run[0].kind == kind).flat_map(|run| {
            let turns = run.iter().map(|stage| ends(stage)[1]);
            [ends(&run[0])[0]].into_iter().chain(turns).chain([Series::GAP])
        }))
    };
    // At the scale of a whole trip, hops are too short for dashes.
    let hops = if is_close_up {
        lines(StageKind::Hop).dashed().label("hop by radio")
    } else {
        lines(StageKind::Hop)
    };
    let start = stages.first().map(|stage| DataPoint::at(stage.x, stage.y));
    let series = [
        lines(StageKind::Ride).label("ride on a node"),
        hops.colour(Colour::Index(1)),
        Series::points(start).colour(Colour::Black).label("start"),
    ];

    let extent = |axis: usize| {
        let points = || stages.iter().flat_map(ends).map(|point| point[axis]);
        points().fold(0.0, f64::max) - points().fold(0.0, f64::min)
    };
    let aspect = if extent(0) > 0.0 { extent(1) / extent(0) } else { 1.0 };
    let height = (1.1 * WIDTH * aspect).clamp(HEIGHTS[0], HEIGHTS[1]);
    let count = |kind, name| match of_kind(kind).count() {
        1 => format!("1 {name}"),
        many => format!("{many} {name}s"),
    };
    let x = Scale::linear(Label::math("Progress towards the destination $x$"));
    Panel::new(x, Scale::linear(Label::math("Sideways $y$")))
        .title(format!(
            "{title}: {} and {}",
            count(StageKind::Ride, "ride"),
            count(StageKind::Hop, "hop")
        ))
        .size(WIDTH, height)
        .equal_aspect()
        .with(series)
}
