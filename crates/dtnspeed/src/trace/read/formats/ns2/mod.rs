//! The movement commands of ns-2 and ns-3, executed to give waypoints.
//!
//! `$ns_ at T "$node_(N) setdest X Y V"` sends node N from wherever it is at time T towards (X, Y)
//! at speed V. It stops on arrival, unless a later command redirects it first.

mod commands;
mod exported;

use super::waypoints;
use crate::Error;
use crate::message::{message, option, option_with};
use crate::model::Vector;
use crate::trace::motion::{Fix, FixKind};
use crate::trace::read::builder::TraceBuilder;
use crate::trace::read::fix_properties::FixProperties;
use crate::trace::read::input::TraceInput;
use crate::trace::read::node::NodeId;
use crate::trace::read::options::{Coordinates, TraceOptions};
use commands::{MovementAction, NodeScript, read_scripts};

/// With this many moving nodes, the last few to arrive do not set the end of the trace.
const MANY_NODES: usize = 10;

pub(super) fn read(
    input: &mut TraceInput,
    builder: &mut TraceBuilder,
    options: &TraceOptions,
) -> Result<FixProperties, Error> {
    if options.coordinates == Some(Coordinates::Degrees) {
        return Err(Error::trace(
            None,
            "ns-2 movement is always in metres",
            message!["leave out ", option("coordinates")],
        ));
    }
    let scripts = read_scripts(input, builder)?;
    let coordinates = options.coordinates.unwrap_or(Coordinates::Metres);
    if options.format.is_none() && exported::is_export(&scripts) {
        for (&node, script) in &scripts {
            exported::samples(script)
                .for_each(|it| _ = builder.push(node, it.time, it.place.x, it.place.y));
        }
        builder.note(message![
            "the file is from SUMO's traceExporter, so its commands were read as samples, and a \
             vehicle exists from its first to its last; ",
            option_with("format", "ns2"),
            " runs them as ns-2 does"
        ]);
        return Ok(FixProperties { coordinates, kind: FixKind::Samples, has_marked_breaks: false });
    }
    let unplaced = scripts.values().filter(|script| script.start.contains(&None)).count();
    if unplaced > 0 {
        builder.note(format!("{unplaced} nodes lack a starting X_ or Y_, which is 0, as in ns-3"));
    }
    let times = scripts.values().flat_map(|script| &script.actions).map(|&(time, _)| time);
    let (first_command, last_command) =
        (times.clone().fold(0.0, f64::min), times.fold(0.0, f64::max));
    if first_command < 0.0 {
        builder.note(
            "commands before time 0 are a warm-up, as in The ONE: they were run, and cut off",
        );
    }
    let routes: Vec<(NodeId, Vec<Fix>)> =
        scripts.into_iter().map(|(node, script)| (node, route_of(script, first_command))).collect();
    let end = end_of_trace(&routes, last_command, builder);
    for (node, mut route) in routes {
        stop_at(&mut route, end);
        start_at_zero(&mut route);
        waypoints::add(builder, node, &route);
    }
    Ok(FixProperties { coordinates, kind: FixKind::Waypoints, has_marked_breaks: true })
}

/// A node's waypoints, from the `start` of the run to its last stop.
fn route_of(script: NodeScript, start: f64) -> Vec<Fix> {
    let [x, y] = script.start.map(Option::unwrap_or_default);
    let mut route = vec![Fix { time: start, place: Vector::new(x, y) }];
    // The target and the velocity of the latest leg.
    let mut leg = (Vector::ZERO, Vector::ZERO);
    for (time, action) in script.actions {
        let is_moving = route[route.len() - 1].time > time;
        let here = stop_at(&mut route, time);
        let place = match action {
            MovementAction::SetX(x) => Vector::new(x, here.y),
            MovementAction::SetY(y) => Vector::new(here.x, y),
            MovementAction::SetZ => here,
            MovementAction::SetDestination { target, speed } => {
                let duration = (target - here).length() / speed;
                route.extend(
                    duration.is_finite().then_some(Fix { time: time + duration, place: target }),
                );
                leg = (target, (target - here) * (1.0 / duration));
                continue;
            }
        };
        route.push(Fix { time, place });
        if is_moving {
            go_on(&mut route, leg);
        }
    }
    route
}

/// After a jump, ns-2 keeps a node's velocity, and stops each coordinate where it meets the target's.
fn go_on(route: &mut Vec<Fix>, (target, velocity): (Vector, Vector)) {
    let from = route[route.len() - 1];
    let time_left = |way: f64, speed: f64| {
        Some(way / speed).filter(|it| it.is_finite()).unwrap_or(0.0).max(0.0)
    };
    let way = target - from.place;
    let [x, y] = [time_left(way.x, velocity.x), time_left(way.y, velocity.y)];
    for duration in [x.min(y), x.max(y)].into_iter().filter(|&duration| duration > 0.0) {
        let step = Vector::new(velocity.x * duration.min(x), velocity.y * duration.min(y));
        route.push(Fix { time: from.time + duration, place: from.place + step });
    }
}

/// Ends a route at a time that is not before its start, and returns the place reached.
fn stop_at(route: &mut Vec<Fix>, time: f64) -> Vector {
    let reached = route.partition_point(|fix| fix.time <= time);
    let from = route[reached - 1];
    let place = route.get(reached).map_or(from.place, |&to| from.towards(to, time).place);
    route.truncate(reached);
    if time > from.time {
        route.push(Fix { time, place });
    }
    place
}

/// Cuts off what comes before time 0, which the route reaches.
fn start_at_zero(route: &mut Vec<Fix>) {
    if let Some(last) = route.partition_point(|fix| fix.time < 0.0).checked_sub(1) {
        route[last] = route[last].towards(route[last + 1], 0.0);
        route.drain(..last);
    }
}

/// When the trace ends, which the file does not say. Generators stop writing commands at the end of
/// their run, but one slow leg can last many times as long, while the other nodes would seem to be
/// parked. So with many nodes, the end is the last command or the median arrival, whichever is
/// later.
fn end_of_trace(
    routes: &[(NodeId, Vec<Fix>)],
    last_command: f64,
    builder: &mut TraceBuilder,
) -> f64 {
    let last_stops = routes.iter().map(|(_, route)| route[route.len() - 1].time);
    let mut stops: Vec<f64> = last_stops.filter(|&time| time > 0.0).collect();
    stops.sort_by(f64::total_cmp);
    let last_stop = stops.last().copied().unwrap_or(0.0);
    let end =
        if stops.len() < MANY_NODES { last_stop } else { stops[stops.len() / 2].max(last_command) };
    if last_stop - end <= 0.01 * end {
        return last_stop;
    }
    builder.note(format!(
        "the trace was ended at {end:.1} s, when the commands are over and most nodes have \
         stopped; the last would arrive at {last_stop:.1} s"
    ));
    end
}
