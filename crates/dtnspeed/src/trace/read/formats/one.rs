//! The external movement of The ONE: a line of bounds, then rows `time id x y` at a fixed interval.

use std::collections::HashMap;

use super::fields::{finite, has_content, number};
use crate::message::{message, option, option_with};
use crate::trace::motion::FixKind;
use crate::trace::read::builder::TraceBuilder;
use crate::trace::read::fix_properties::FixProperties;
use crate::trace::read::input::TraceInput;
use crate::trace::read::node::NodeId;
use crate::trace::read::options::{Coordinates, TraceOptions};
use crate::{Error, Message};

/// Nodes that stand still need no rows, so a small file can stand for very many fixes.
const MOST_STANDING_FIXES: usize = 50_000_000;
/// How far a time may be from a whole number of intervals, as a share of one.
const ROUNDING: f64 = 0.1;

pub(super) fn read(
    input: &mut TraceInput,
    builder: &mut TraceBuilder,
    options: &TraceOptions,
) -> Result<FixProperties, Error> {
    read_bounds(input, builder)?;
    let mut hosts = HostPositions::default();
    while let Some((line, text)) = input.next_line()? {
        if !has_content(text) {
            continue;
        }
        let mut words = text.split_whitespace();
        let [Some(time), Some(id), Some(x), Some(y)] = std::array::from_fn(|_| words.next()) else {
            let remedy = "mend the line; if the file is cut short, copy it again";
            return Err(Error::trace(Some(line), "the row is not `time id x y`", remedy));
        };
        builder.count_record();
        hosts.advance(number(time, line)?, line, builder)?;
        hosts.place(id, [number(x, line)?, number(y, line)?], builder);
    }
    hosts.keep_unlisted_hosts(builder)?;
    let coordinates = options.coordinates.unwrap_or(Coordinates::Metres);
    Ok(FixProperties { coordinates, kind: FixKind::Samples, has_marked_breaks: false })
}

fn read_as_table() -> Message {
    message![
        "to read it as a table, remove the bounds and give ",
        option_with("columns", "time,id,x,y")
    ]
}

fn read_bounds(input: &mut TraceInput, builder: &mut TraceBuilder) -> Result<(), Error> {
    while let Some((line, text)) = input.next_line()? {
        if !has_content(text) {
            continue;
        }
        let bounds: Option<Vec<f64>> = text.split_whitespace().map(finite).collect();
        let Some(bounds) = bounds.filter(|bounds| matches!(bounds.len(), 6 | 8)) else {
            let problem = "The ONE's files start with `minTime maxTime minX maxX minY maxY`";
            return Err(Error::trace(
                Some(line),
                problem,
                message!["add that line, or check ", option("format")],
            ));
        };
        if [bounds[0], bounds[2], bounds[4]] != [0.0; 3] {
            let note = "times and places are as written; The ONE subtracts the header's minima";
            builder.note(note);
        }
        break;
    }
    Ok(())
}

/// Where each host is at the latest time stamp. The hosts, as The ONE calls its nodes, are the ids
/// that appear at the first time stamp.
#[derive(Default)]
struct HostPositions {
    indices: HashMap<Box<str>, usize>,
    hosts: Vec<Host>,
    time: Option<f64>,
    interval: Option<f64>,
    standing_fixes: usize,
}

struct Host {
    node: NodeId,
    place: [f64; 2],
    /// Whether the current time stamp has a row for it.
    is_listed: bool,
}

impl HostPositions {
    /// Moves on to a row's time, which must be the current one or a whole number of intervals
    /// later.
    fn advance(&mut self, time: f64, line: usize, builder: &mut TraceBuilder) -> Result<(), Error> {
        let step = time - *self.time.get_or_insert(time);
        if step == 0.0 {
            return Ok(());
        }
        let intervals = step / *self.interval.get_or_insert(step);
        if step < 0.0 {
            let problem = "the time goes back, and The ONE needs rows in time order";
            return Err(Error::trace(Some(line), problem, read_as_table()));
        } else if (intervals - intervals.round().max(1.0)).abs() > ROUNDING {
            let problem = "the interval between times changes, and The ONE needs a fixed one";
            return Err(Error::trace(Some(line), problem, read_as_table()));
        }
        self.keep_unlisted_hosts(builder)?;
        self.time = Some(time);
        Ok(())
    }

    fn place(&mut self, id: &str, place: [f64; 2], builder: &mut TraceBuilder) {
        let index = match self.indices.get(id) {
            Some(&index) => index,
            None if self.interval.is_some() => {
                return builder.drop_record("an id that is not at the first time, as in The ONE");
            }
            None => {
                self.indices.insert(id.into(), self.hosts.len());
                self.hosts.push(Host { node: builder.node(id), place, is_listed: true });
                self.hosts.len() - 1
            }
        };
        let host = &mut self.hosts[index];
        (host.place, host.is_listed) = (place, true);
        builder.push(host.node, self.time.unwrap_or_default(), place[0], place[1]);
    }

    /// Ends a time stamp: a host without a row in it stays where it is.
    fn keep_unlisted_hosts(&mut self, builder: &mut TraceBuilder) -> Result<(), Error> {
        for Host { node, place: [x, y], is_listed } in &mut self.hosts {
            if !std::mem::take(is_listed) {
                builder.push(*node, self.time.unwrap_or_default(), *x, *y);
                self.standing_fixes += 1;
            }
        }
        if self.standing_fixes > MOST_STANDING_FIXES {
            let problem = format!("standing nodes make over {MOST_STANDING_FIXES} fixes");
            return Err(Error::trace(None, problem, "thin the trace, or cut it to a shorter time"));
        }
        Ok(())
    }
}
