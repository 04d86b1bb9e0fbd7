//! The movement commands of ns-2 and ns-3, executed to give waypoints.
//!
//! `$ns_ at T "$node_(N) setdest X Y V"` sends node N from wherever it is at time T towards (X, Y)
//! at speed V. It stops on arrival, unless a later command redirects it first.

use std::collections::HashMap;

use super::fields::{has_content, number};
use super::waypoints;
use crate::Error;
use crate::message::{message, option};
use crate::model::Vector;
use crate::trace::motion::{Fix, FixKind};
use crate::trace::read::builder::{FixProperties, TraceBuilder};
use crate::trace::read::input::TraceInput;
use crate::trace::read::node::NodeId;
use crate::trace::read::options::{Coordinates, TraceOptions};
use crate::wording::quoted;

/// Commands may come in any order, so all are held until the file ends.
const MOST_COMMANDS: usize = 25_000_000;
/// With this many moving nodes, the last few to arrive do not set the end of the trace.
const MANY_NODES: usize = 10;
/// Commands to a node that do not move it.
const OTHER_COMMANDS: [&str; 9] =
    ["color", "label", "off", "on", "radius", "random-motion", "reset", "shape", "start"];

#[derive(Clone, Copy)]
enum MovementAction {
    SetX(f64),
    SetY(f64),
    SetZ,
    SetDestination { target: Vector, speed: f64 },
}

struct MovementCommand<'a> {
    node: &'a str,
    time: Option<f64>,
    action: MovementAction,
}

/// All that the file says of one node.
#[derive(Default)]
struct NodeScript {
    start: [Option<f64>; 2],
    actions: Vec<(f64, MovementAction)>,
}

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
    let unplaced = scripts.values().filter(|script| script.start.contains(&None)).count();
    if unplaced > 0 {
        builder.note(format!("{unplaced} nodes lack a starting X_ or Y_, which is 0, as in ns-3"));
    }
    let times = scripts.values().flat_map(|script| &script.actions).map(|&(time, _)| time);
    let last_command = times.fold(0.0, f64::max);
    let routes: Vec<(NodeId, Vec<Fix>)> =
        scripts.into_iter().map(|(node, script)| (node, script.into_waypoints())).collect();
    let end = end_of_trace(&routes, last_command, builder);
    for (node, mut route) in routes {
        stop_at(&mut route, end);
        waypoints::add(builder, node, &route);
    }
    Ok(FixProperties {
        coordinates: Coordinates::Metres,
        kind: FixKind::Waypoints,
        has_marked_breaks: true,
    })
}

fn read_scripts(
    input: &mut TraceInput,
    builder: &mut TraceBuilder,
) -> Result<HashMap<NodeId, NodeScript>, Error> {
    let (mut scripts, mut commands) = (HashMap::<NodeId, NodeScript>::new(), 0);
    while let Some((line, text)) = input.next_line()? {
        let Some(MovementCommand { node, time, action }) = command(text, line)? else { continue };
        commands += 1;
        if commands > MOST_COMMANDS {
            let problem = format!("the trace has over {MOST_COMMANDS} commands");
            return Err(Error::trace(Some(line), problem, "cut it to a shorter time"));
        }
        builder.count_record();
        let script = scripts.entry(builder.node(node)).or_default();
        match (time, action) {
            (_, MovementAction::SetZ) => {}
            (None, MovementAction::SetX(x)) => script.start[0] = Some(x),
            (None, MovementAction::SetY(y)) => script.start[1] = Some(y),
            (Some(time), _) if time < 0.0 => builder.drop_record("a negative time"),
            (_, MovementAction::SetDestination { speed, .. }) if speed < 0.0 => {
                builder.drop_record("a negative speed")
            }
            _ => script.actions.push((time.unwrap_or(0.0), action)),
        }
    }
    Ok(scripts)
}

/// The command on a line, unless the line is not about motion.
fn command(text: &str, line: usize) -> Result<Option<MovementCommand<'_>>, Error> {
    let code = text.split('#').next().unwrap_or_default();
    if !has_content(code) {
        return Ok(None);
    }
    let malformed = || {
        let problem = format!("{} is not a whole movement command", quoted(text.trim()));
        Error::trace(Some(line), problem, r#"write $ns_ at TIME "$node_(N) setdest X Y SPEED""#)
    };
    let count = |mark: char| code.matches(mark).count();
    if count('"') % 2 == 1 || count('{') != count('}') {
        return Err(malformed());
    }
    let words = code.split(|letter: char| letter.is_whitespace() || "\"{};".contains(letter));
    let words: Vec<&str> = words.filter(|word| !word.is_empty()).take(10).collect();
    let (time, words) = match &words[..] {
        [_, "at", time, scheduled @ ..] => (Some(number(time, line)?), scheduled),
        [_, "a" | "at"] => return Err(malformed()),
        words => (None, words),
    };
    let (subject, words) = match words {
        ["set" | "puts", _, ..] => return Ok(None),
        [subject, words @ ..] if subject.starts_with(['$', '\\']) && !words.is_empty() => {
            (subject, words)
        }
        _ => return Err(malformed()),
    };
    let action = match *words {
        ["set", "X_", x] => MovementAction::SetX(number(x, line)?),
        ["set", "Y_", y] => MovementAction::SetY(number(y, line)?),
        ["set", "Z_", z] => number(z, line).map(|_| MovementAction::SetZ)?,
        ["setdest", x, y, speed] => MovementAction::SetDestination {
            target: Vector::new(number(x, line)?, number(y, line)?),
            speed: number(speed, line)?,
        },
        ["setdest", _, _, _, _] => {
            let problem = "setdest has a fourth value, which may be a height or a status";
            return Err(Error::trace(Some(line), problem, "export the motion in two dimensions"));
        }
        ["setdest", ..] | ["set", "X_" | "Y_" | "Z_", ..] => return Err(malformed()),
        ["set", _, _] => return Ok(None),
        [verb, ..] if OTHER_COMMANDS.contains(&verb) || !subject.contains("node") => {
            return Ok(None);
        }
        _ => return Err(malformed()),
    };
    let index = subject.split_once('(').and_then(|(_, rest)| rest.strip_suffix(')'));
    let node = index.filter(|index| !index.is_empty() && !index.contains('$'));
    Ok(Some(MovementCommand { node: node.ok_or_else(malformed)?, time, action }))
}

impl NodeScript {
    /// The node's waypoints, from time 0 to its last stop.
    fn into_waypoints(mut self) -> Vec<Fix> {
        // The sort is stable, as ns-2 runs the commands of one time in the file's order.
        self.actions.sort_by(|a, b| (a.0 + 0.0).total_cmp(&(b.0 + 0.0)));
        let [x, y] = self.start.map(Option::unwrap_or_default);
        let mut route = vec![Fix { time: 0.0, place: Vector::new(x, y) }];
        for (time, action) in self.actions {
            let here = stop_at(&mut route, time);
            route.extend(match action {
                MovementAction::SetX(x) => Some(Fix { time, place: Vector::new(x, here.y) }),
                MovementAction::SetY(y) => Some(Fix { time, place: Vector::new(here.x, y) }),
                MovementAction::SetZ => None,
                MovementAction::SetDestination { target, speed } => {
                    let arrival = time + (target - here).length() / speed;
                    arrival.is_finite().then_some(Fix { time: arrival, place: target })
                }
            });
        }
        route
    }
}

/// Ends a route at a time that is not before its last leg starts, and returns the place reached.
fn stop_at(route: &mut Vec<Fix>, time: f64) -> Vector {
    let target = route.pop_if(|last| last.time > time);
    let from = route[route.len() - 1];
    let place = target.map_or(from.place, |to| {
        from.place + (to.place - from.place) * ((time - from.time) / (to.time - from.time))
    });
    if time > from.time {
        route.push(Fix { time, place });
    }
    place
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
