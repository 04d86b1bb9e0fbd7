//! BonnMotion's `.movements`: a line for each node, of waypoints `t x y` or `t x y z`.

use super::fields::{finite, has_content, number};
use super::waypoints;
use crate::Error;
use crate::model::Vector;
use crate::trace::motion::{Fix, FixKind};
use crate::trace::read::builder::TraceBuilder;
use crate::trace::read::fix_properties::FixProperties;
use crate::trace::read::input::TraceInput;
use crate::trace::read::options::{Coordinates, TraceOptions};

pub(super) fn read(
    input: &mut TraceInput,
    builder: &mut TraceBuilder,
    options: &TraceOptions,
) -> Result<FixProperties, Error> {
    if input.sample().starts_with("model=") {
        let problem = "this file holds BonnMotion's parameters, not its motion";
        return Err(Error::trace(None, problem, "give the .movements.gz file beside it"));
    }
    let stride = if is_marked_3d(input.sample()) { 4 } else { stride(input.sample()).0 };
    let mut ends = Vec::new();
    while let Some((line, text)) = input.next_line()? {
        if has_content(text) {
            let route = route(text, stride, line)?;
            route.iter().for_each(|_| builder.count_record());
            let node = builder.node(&ends.len().to_string());
            waypoints::add(builder, node, &route);
            let first = route.iter().take_while(|fix| fix.time == route[0].time).last();
            ends.extend(first.zip(route.last()).map(|(&first, &last)| (node, first, last)));
        }
    }

    // A node stands still before its first waypoint and after its last.
    let start = ends.iter().map(|(_, first, _)| first.time).fold(f64::INFINITY, f64::min);
    let end = ends.iter().map(|(_, _, last)| last.time).fold(f64::NEG_INFINITY, f64::max);
    for (node, first, last) in ends {
        for (fix, time) in [(first, start), (last, end)] {
            if fix.time != time {
                builder.push(node, time, fix.place.x, fix.place.y);
            }
        }
    }
    if stride == 4 {
        builder.note("the waypoints are in three dimensions; heights were ignored");
    }
    let coordinates = options.coordinates.unwrap_or(Coordinates::Metres);
    Ok(FixProperties { coordinates, kind: FixKind::Waypoints, has_marked_breaks: true })
}

pub(super) fn is_marked_3d(sample: &str) -> bool {
    sample.lines().next().is_some_and(|line| line.trim() == "#3D")
}

/// How many numbers make a waypoint, 3 or 4, and how many of the sample's first lines agree. Some
/// tools leave out the `#3D` mark, so the test is which stride puts the times in order.
pub(super) fn stride(sample: &str) -> (usize, usize) {
    let fits = |line: &str, stride: usize| {
        let mut words: Vec<&str> = line.split_whitespace().collect();
        if !line.ends_with('\n') && words.len() > 2 * stride {
            // The sample may end inside this line, even inside a number.
            words.truncate((words.len() - 1) / stride * stride);
        }
        let numbers: Option<Vec<f64>> = words.into_iter().map(finite).collect();
        numbers.is_some_and(|all| all.len() % stride == 0 && all.iter().step_by(stride).is_sorted())
    };
    let lines = || sample.split_inclusive('\n').filter(|line| has_content(line));
    let [lines_2d, lines_3d] =
        [3, 4].map(|stride| lines().take_while(|line| fits(line, stride)).count());
    if lines_3d > lines_2d { (4, lines_3d) } else { (3, lines_2d) }
}

/// The waypoints on one node's line.
fn route(text: &str, stride: usize, line: usize) -> Result<Vec<Fix>, Error> {
    let numbers = text.split_whitespace().map(|word| number(word, line));
    let numbers = numbers.collect::<Result<Vec<f64>, Error>>()?;
    if numbers.len() % stride != 0 {
        let shape = if stride == 3 { "t x y" } else { "t x y z" };
        let problem = format!("{} numbers do not make whole waypoints `{shape}`", numbers.len());
        let remedy = "if the file is cut short, copy it again; DisasterArea's layout is not read";
        return Err(Error::trace(Some(line), problem, remedy));
    }
    let waypoint =
        |values: &[f64]| Fix { time: values[0], place: Vector::new(values[1], values[2]) };
    let route: Vec<Fix> = numbers.chunks(stride).map(waypoint).collect();
    if let Some(leg) = route.windows(2).find(|leg| leg[1].time < leg[0].time) {
        let problem = format!("the time goes back from {:?} to {:?}", leg[0].time, leg[1].time);
        return Err(Error::trace(Some(line), problem, "put the waypoints in time order"));
    }
    Ok(route)
}
