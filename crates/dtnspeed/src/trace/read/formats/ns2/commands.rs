//! Parses ns-2's movement commands, and sorts them by node.

use std::collections::HashMap;

use crate::Error;
use crate::model::Vector;
use crate::trace::read::builder::TraceBuilder;
use crate::trace::read::formats::fields::{has_content, number};
use crate::trace::read::input::TraceInput;
use crate::trace::read::node::NodeId;
use crate::wording::quoted;

/// Commands may come in any order, so all are held until the file ends.
const MOST_COMMANDS: usize = 25_000_000;
/// Commands to a node that do not move it.
const OTHER_COMMANDS: [&str; 9] =
    ["color", "label", "off", "on", "radius", "random-motion", "reset", "shape", "start"];

#[derive(Clone, Copy)]
pub(super) enum MovementAction {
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
pub(super) struct NodeScript {
    pub start: [Option<f64>; 2],
    /// In time order.
    pub actions: Vec<(f64, MovementAction)>,
}

pub(super) fn read_scripts(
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
            (_, MovementAction::SetDestination { speed, .. }) if speed < 0.0 => {
                builder.drop_record("a negative speed")
            }
            _ => script.actions.push((time.unwrap_or(0.0), action)),
        }
    }
    for script in scripts.values_mut() {
        // The sort is stable, as ns-2 runs the commands of one time in the file's order.
        script.actions.sort_by(|a, b| (a.0 + 0.0).total_cmp(&(b.0 + 0.0)));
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
