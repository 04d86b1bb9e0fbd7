//! One packet's way through a trace.

use std::iter::once;

use dtnspeed::{Journey, Trace, TraceNode};

use crate::{Colour, DataPoint, Figure, Panel, Scale, Series};

/// A map of the rides and hops of the packet that `node` held at `time`, as [`dtnspeed::follow`]
/// found them on this trace.
pub fn journey(journey: &Journey, trace: &Trace, node: &str, time: f64) -> Figure {
    let hops = || journey.hops.iter();
    let carriers = once(node).chain(hops().map(|hop| hop.to.as_str()));
    let times: Vec<f64> =
        once(time).chain(hops().map(|hop| hop.time)).chain([time + journey.duration]).collect();
    let rides: Vec<_> = (carriers.zip(times.windows(2)))
        .filter_map(|(name, span)| ride(trace.node(name)?, span[0], span[1]))
        .collect();

    let riding = rides.iter().flat_map(|ride| ride.iter().copied().chain([Series::GAP]));
    let hopping =
        rides.windows(2).flat_map(|pair| [pair[0][pair[0].len() - 1], pair[1][0], Series::GAP]);
    let mark = |place: Option<&[f64; 2]>| Series::points(place.map(|&[x, y]| DataPoint::at(x, y)));
    let series = [
        Series::line(riding).label("ride on a node"),
        Series::line(hopping).dashed().colour(Colour::Index(1)).label("hop by radio"),
        mark(rides.first().and_then(|ride| ride.first())).colour(Colour::Black).label("start"),
        mark(rides.last().and_then(|ride| ride.last())).colour(Colour::Index(2)).label("end"),
    ];
    let count = match journey.hops.len() {
        1 => "1 hop".to_owned(),
        many => format!("{many} hops"),
    };
    let map = Panel::new(Scale::linear("East (m)"), Scale::linear("North (m)"))
        .size(480.0, 360.0)
        .equal_aspect()
        .with(series);
    Figure::new([map])
        .title(format!("One packet from node {node} at {}: {count}", trace.format_time(time)))
}

/// The node's places from `start` to `end`, which are at least two.
fn ride(node: TraceNode<'_>, start: f64, end: f64) -> Option<Vec<[f64; 2]>> {
    // Rounding may put either time just outside the track, so the nearest one is taken.
    let middle = start.midpoint(end);
    let span = |fixes: &[dtnspeed::Fix]| [fixes[0].time(), fixes[fixes.len() - 1].time()];
    let distance = |fixes| f64::max(span(fixes)[0] - middle, middle - span(fixes)[1]);
    let fixes = node.tracks().min_by(|&one, &other| distance(one).total_cmp(&distance(other)))?;
    let [first, last] = span(fixes);
    let [from, to] = [start, end].map(|time| node.position_at(time.clamp(first, last)));
    let later = &fixes[fixes.partition_point(|fix| fix.time() <= start)..];
    let between = later.iter().take_while(|fix| fix.time() < end).map(|fix| fix.position());
    Some(once(from?).chain(between).chain([to?]).collect())
}
