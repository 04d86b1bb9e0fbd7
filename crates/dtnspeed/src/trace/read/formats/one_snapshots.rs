//! The ONE's `LocationSnapshotReport`: a line `[time]`, and then `name x y` for each node.

use super::fields::{finite, has_content};
use crate::Error;
use crate::trace::motion::FixKind;
use crate::trace::read::builder::TraceBuilder;
use crate::trace::read::fix_properties::FixProperties;
use crate::trace::read::input::TraceInput;
use crate::trace::read::options::{Coordinates, TraceOptions};
use crate::wording::quoted;

pub(super) fn read(
    input: &mut TraceInput,
    builder: &mut TraceBuilder,
    options: &TraceOptions,
) -> Result<FixProperties, Error> {
    let mut time = None;
    while let Some((line, text)) = input.next_line()? {
        if let Some(stamp) = time_stamp(text) {
            time = Some(stamp);
        } else if let Some((time, (name, [x, y]))) = time.zip(location(text)) {
            builder.count_record();
            let node = builder.node(name);
            builder.push(node, time, x, y);
        } else if has_content(text) {
            let problem = format!("{} is neither `[time]` nor `name x y` below one", quoted(text));
            let remedy = "mend the line, or give the output of LocationSnapshotReport";
            return Err(Error::trace(Some(line), problem, remedy));
        }
    }
    let coordinates = options.coordinates.unwrap_or(Coordinates::Metres);
    Ok(FixProperties { coordinates, kind: FixKind::Samples, has_marked_breaks: false })
}

pub(super) fn time_stamp(line: &str) -> Option<f64> {
    finite(line.trim().strip_prefix('[')?.strip_suffix(']')?)
}

fn location(line: &str) -> Option<(&str, [f64; 2])> {
    let mut words = line.split_whitespace();
    let [Some(name), Some(x), Some(y), None] = std::array::from_fn(|_| words.next()) else {
        return None;
    };
    // The ONE writes numbers in the locale's way.
    let number = |word: &str| finite(word).or_else(|| finite(&word.replace(',', ".")));
    Some((name, [number(x)?, number(y)?]))
}
