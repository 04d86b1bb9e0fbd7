//! ns-3's mobility trace: `now=+1e+09ns node=0 pos=1:2:0 vel=3:4:0` at each change of course.
//!
//! A node keeps its velocity until its next line, and after its last until the trace ends. Before
//! its first it stands still.

use std::collections::HashMap;

use super::fields::{finite, has_content};
use super::waypoints;
use crate::Error;
use crate::model::Vector;
use crate::trace::motion::{Fix, FixKind};
use crate::trace::read::builder::{MOST_FIXES, TraceBuilder, too_large};
use crate::trace::read::fix_properties::FixProperties;
use crate::trace::read::input::TraceInput;
use crate::trace::read::node::NodeId;
use crate::trace::read::options::{Coordinates, TraceOptions};
use crate::wording::quoted;

/// ns-3 writes positions and velocities to this, and times to six digits.
const ROUNDING: f64 = 1e-3;
const TIME_ROUNDING: f64 = 1e-5;
/// How many of each unit of time make a second.
const UNITS: [(&str, f64); 9] = [
    ("fs", 1e15),
    ("ps", 1e12),
    ("ns", 1e9),
    ("us", 1e6),
    ("ms", 1e3),
    ("min", 1.0 / 60.0),
    ("h", 1.0 / 3600.0),
    ("s", 1.0),
    ("", 1.0),
];

#[derive(Clone, Copy)]
struct Course {
    from: Fix,
    velocity: Vector,
}

impl Course {
    fn at(self, time: f64) -> Fix {
        Fix { time, place: self.from.place + self.velocity * (time - self.from.time) }
    }

    /// Whether it leads to a fix, but for rounding.
    fn leads_to(self, fix: Fix) -> bool {
        let allowed = 2.0 * ROUNDING * (2.0 + fix.time - self.from.time)
            + 2.0 * TIME_ROUNDING * fix.time.abs() * self.velocity.length();
        (self.at(fix.time).place - fix.place).length() <= allowed
    }
}

pub(super) fn is_course_change(line: &str) -> bool {
    line.trim_start().starts_with("now=") && line.contains("pos=")
}

pub(super) fn read(
    input: &mut TraceInput,
    builder: &mut TraceBuilder,
    options: &TraceOptions,
) -> Result<FixProperties, Error> {
    let (mut nodes, mut lines) = (HashMap::<NodeId, Vec<Course>>::new(), 0);
    let [mut start, mut end] = [f64::INFINITY, f64::NEG_INFINITY];
    while let Some((line, text)) = input.next_line()? {
        if !has_content(text) {
            continue;
        }
        let (node, course) = course_change(text).ok_or_else(|| {
            let problem = format!("{} is not `now=T node=N pos=X:Y:Z vel=X:Y:Z`", quoted(text));
            Error::trace(Some(line), problem, "mend it; if the file is cut short, copy it again")
        })?;
        builder.count_record();
        (start, end) = (start.min(course.from.time), end.max(course.from.time));
        nodes.entry(builder.node(node)).or_default().push(course);
        lines += 1;
        if lines > MOST_FIXES / 2 {
            return Err(too_large());
        }
    }
    let mut jumps = 0;
    for (node, mut courses) in nodes {
        // The sort is stable, so of several lines at one time the last holds.
        courses.sort_by(|a, b| (a.from.time + 0.0).total_cmp(&(b.from.time + 0.0)));
        let mut route = vec![Fix { time: start, ..courses[0].from }, courses[0].from];
        for pair in courses.windows(2) {
            let (before, next) = (pair[0], pair[1].from);
            if !before.leads_to(next) {
                route.push(before.at(next.time));
                jumps += 1;
            } else if next.time == before.from.time {
                continue;
            }
            route.push(next);
        }
        let last = courses[courses.len() - 1];
        route.extend((end > last.from.time).then(|| last.at(end)));
        waypoints::add(builder, node, &route);
    }
    if jumps > 0 {
        builder.note(format!("tracks were cut at {jumps} jumps, where no velocity led"));
    }
    let coordinates = options.coordinates.unwrap_or(Coordinates::Metres);
    Ok(FixProperties { coordinates, kind: FixKind::Waypoints, has_marked_breaks: true })
}

fn course_change(text: &str) -> Option<(&str, Course)> {
    let mut words = text.split_whitespace();
    let [now, node, place, velocity] =
        ["now=", "node=", "pos=", "vel="].map(|key| words.next()?.strip_prefix(key));
    let vector = |text: &str| match text.split(':').map(finite).collect::<Vec<_>>()[..] {
        [Some(x), Some(y), Some(_)] => Some(Vector::new(x, y)),
        _ => None,
    };
    let in_unit = |(unit, count): &(&str, f64)| Some(finite(now?.strip_suffix(unit)?)? / count);
    let from = Fix { time: UNITS.iter().find_map(in_unit)?, place: vector(place?)? };
    Some((node?, Course { from, velocity: vector(velocity?)? }))
}
