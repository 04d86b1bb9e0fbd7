//! The external movement of The ONE: a line of bounds, then rows `time id x y` at a fixed interval.

use std::collections::HashMap;

use super::builder::{Builder, Node};
use super::input::Input;
use super::words::{finite, has_content, number};
use super::{Coordinates, Layout, TraceOptions, fault};
use crate::Error;
use crate::trace::motion::FixKind;

/// Nodes that stand still need no rows, so a small file can stand for very many fixes.
const MOST_STANDING_FIXES: usize = 50_000_000;
/// How far a time may be from a whole number of intervals, as a share of one.
const ROUNDING: f64 = 0.1;
const AS_TABLE: &str = "to read it as a table, remove the bounds and give --columns time,id,x,y";

pub(super) fn read(
    input: &mut Input,
    builder: &mut Builder,
    options: &TraceOptions,
) -> Result<Layout, Error> {
    read_bounds(input, builder)?;
    let mut network = Network::default();
    while let Some((line, text)) = input.next_line()? {
        if !has_content(text) {
            continue;
        }
        let mut words = text.split_whitespace();
        let [Some(time), Some(id), Some(x), Some(y)] = std::array::from_fn(|_| words.next()) else {
            let remedy = "mend the line; if the file is cut short, copy it again";
            return Err(fault(Some(line), "the row is not `time id x y`", remedy));
        };
        builder.count_record();
        network.advance(number(time, line)?, line, builder)?;
        network.place(id, [number(x, line)?, number(y, line)?], builder);
    }
    network.keep_unlisted_hosts(builder)?;
    let coordinates = options.coordinates.unwrap_or(Coordinates::Metres);
    Ok(Layout { coordinates, kind: FixKind::Samples, is_clean: false })
}

fn read_bounds(input: &mut Input, builder: &mut Builder) -> Result<(), Error> {
    while let Some((line, text)) = input.next_line()? {
        if !has_content(text) {
            continue;
        }
        let bounds: Option<Vec<f64>> = text.split_whitespace().map(finite).collect();
        let Some(bounds) = bounds.filter(|bounds| matches!(bounds.len(), 6 | 8)) else {
            let problem = "The ONE's files start with `minTime maxTime minX maxX minY maxY`";
            return Err(fault(Some(line), problem, "add that line, or check --format"));
        };
        if [bounds[0], bounds[2], bounds[4]] != [0.0; 3] {
            let note = "times and places are as written; The ONE subtracts the header's minima";
            builder.note(note.into());
        }
        break;
    }
    Ok(())
}

/// The hosts, which are the ids at the first time stamp, as of the latest one.
#[derive(Default)]
struct Network {
    indices: HashMap<Box<str>, usize>,
    hosts: Vec<Host>,
    time: Option<f64>,
    interval: Option<f64>,
    standing_fixes: usize,
}

struct Host {
    node: Node,
    place: [f64; 2],
    is_listed: bool,
}

impl Network {
    fn advance(&mut self, time: f64, line: usize, builder: &mut Builder) -> Result<(), Error> {
        let step = time - *self.time.get_or_insert(time);
        if step == 0.0 {
            return Ok(());
        }
        let intervals = step / *self.interval.get_or_insert(step);
        if step < 0.0 {
            let problem = "the time goes back, and The ONE needs rows in time order";
            return Err(fault(Some(line), problem, AS_TABLE));
        } else if (intervals - intervals.round().max(1.0)).abs() > ROUNDING {
            let problem = "the interval between times changes, and The ONE needs a fixed one";
            return Err(fault(Some(line), problem, AS_TABLE));
        }
        self.keep_unlisted_hosts(builder)?;
        self.time = Some(time);
        Ok(())
    }

    fn place(&mut self, id: &str, place: [f64; 2], builder: &mut Builder) {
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
    fn keep_unlisted_hosts(&mut self, builder: &mut Builder) -> Result<(), Error> {
        for Host { node, place: [x, y], is_listed } in &mut self.hosts {
            if !std::mem::take(is_listed) {
                builder.push(*node, self.time.unwrap_or_default(), *x, *y);
                self.standing_fixes += 1;
            }
        }
        if self.standing_fixes > MOST_STANDING_FIXES {
            let problem = format!("standing nodes make over {MOST_STANDING_FIXES} fixes");
            return Err(fault(None, problem, "thin the trace, or cut it to a shorter time"));
        }
        Ok(())
    }
}
