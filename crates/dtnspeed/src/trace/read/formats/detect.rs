//! Recognises a trace's format from its first lines.

use quick_xml::events::Event;

use super::fields::{finite, has_content};
use super::{TraceFormat, bonnmotion, ns3, one_snapshots};
use crate::Error;
use crate::trace::read::input::TraceInput;
use crate::wording::quoted;

/// The format of the file that starts with `sample`. The evidence is kept to the first lines where
/// it can be, so that damage further on is reported by the right reader.
pub(in crate::trace::read) fn format(sample: &str) -> Result<TraceFormat, Error> {
    if is_xml(sample.trim_start()) {
        return xml_format(sample);
    }
    let lines: Vec<&str> = sample.lines().filter(|line| has_content(line)).collect();
    let first = lines.first().copied().unwrap_or_default();
    Ok(if is_json(sample) {
        TraceFormat::Json
    } else if ns3::is_course_change(first) {
        TraceFormat::Ns3
    } else if one_snapshots::time_stamp(first).is_some() {
        TraceFormat::OneSnapshots
    } else if lines.iter().any(|line| is_ns2(line)) {
        TraceFormat::Ns2
    } else if bonnmotion::is_marked_3d(sample) || sample.starts_with("model=") {
        TraceFormat::BonnMotion
    } else if is_one(&lines) {
        TraceFormat::One
    } else if is_bonnmotion(sample, &lines) {
        TraceFormat::BonnMotion
    } else {
        TraceFormat::Table
    })
}

/// By the name of the root. If that is not in the sample, SUMO's reader finds what is wrong.
fn xml_format(sample: &str) -> Result<TraceFormat, Error> {
    let mut reader = quick_xml::Reader::from_str(sample);
    let root = std::iter::from_fn(|| reader.read_event().ok()).find_map(|event| match event {
        Event::Start(tag) | Event::Empty(tag) => Some(Some(tag.name().0.to_owned())),
        Event::Eof => Some(None),
        _ => None,
    });
    match root.flatten().as_deref().map(|name| name.rsplit(':').next().unwrap_or(name)) {
        Some("gpx") => Ok(TraceFormat::Gpx),
        Some("fcd-export") | None => Ok(TraceFormat::Sumo),
        Some(other) => {
            let before = &sample.as_bytes()[..reader.buffer_position() as usize];
            let line = 1 + memchr::memchr_iter(b'\n', before).count();
            let problem = format!("the XML's root is {}, not fcd-export or gpx", quoted(other));
            Err(Error::trace(Some(line), problem, "give a GPX file, or that of sumo --fcd-output"))
        }
    }
}

pub(super) fn is_json(sample: &str) -> bool {
    let mut marks = sample.chars().filter(|letter| !letter.is_whitespace());
    matches!([marks.next(), marks.next()], [Some('{'), Some('"')] | [Some('['), Some('{' | ']')])
}

/// What kind of trace the file that starts with these bytes clearly is, in words. No TOML is one.
pub(crate) fn kind_of_trace(start: &[u8]) -> Option<&'static str> {
    const LINES: usize = 20;
    if start.starts_with(b"PAR1") {
        return Some("Parquet");
    }
    let input = TraceInput::new(start).ok()?;
    let sample = input.sample();
    let lines: Vec<&str> = sample.lines().filter(|line| has_content(line)).take(LINES).collect();
    let is_like_toml = |line: &&str| line.contains('=') || line.trim_start().starts_with('[');
    let is_row = |line: &&str| {
        let fields = line.split([',', ';', '|', '\t', ' ']);
        fields.filter(|field| field.contains(|c: char| c.is_ascii_digit())).count() >= 3
    };
    match format(sample).ok()? {
        TraceFormat::Sumo => sample.contains("<fcd-export").then_some("SUMO's format"),
        TraceFormat::Gpx => Some("GPX"),
        TraceFormat::Ns3 => Some("ns-3's format"),
        TraceFormat::OneSnapshots => {
            lines.get(1).is_some_and(|line| !is_like_toml(line)).then_some("The ONE's format")
        }
        TraceFormat::Json => sample.trim_start().starts_with('[').then_some("JSON"),
        _ if lines.is_empty() || lines.iter().any(is_like_toml) => None,
        TraceFormat::Ns2 => Some("ns-2's format"),
        TraceFormat::One => Some("The ONE's format"),
        TraceFormat::BonnMotion => Some("BonnMotion's format"),
        TraceFormat::Table | TraceFormat::Waypoints => {
            (2 * lines.iter().copied().filter(is_row).count() >= lines.len()).then_some("a table")
        }
    }
}

fn is_xml(text: &str) -> bool {
    ["<?xml", "<!", "<fcd-export", "<gpx"].iter().any(|start| text.starts_with(start))
}

fn is_ns2(line: &str) -> bool {
    let commands = ["setdest", "set X_", "set Y_", "set-dist", "$node_("];
    line.trim_start().starts_with('$') && commands.iter().any(|command| line.contains(command))
}

/// Whether a line of 6 or 8 bounds is followed by a row `time id x y`, as in The ONE's files.
fn is_one(lines: &[&str]) -> bool {
    let [header, row, ..] = lines else { return false };
    let numbers = |line: &str| line.split_whitespace().map(finite).collect::<Vec<_>>();
    let (header, row) = (numbers(header), numbers(row));
    let is_header = matches!(header.len(), 6 | 8) && header.iter().all(Option::is_some);
    // A longer row of numbers could as well be BonnMotion's, or a table's.
    let is_row = matches!(row[..], [Some(_), _, Some(_), Some(_), ..])
        && (row.len() <= 5 || (row.len() != header.len() && row.contains(&None)));
    is_header && is_row
}

/// Whether lines of bare numbers are lists of waypoints and not the rows of a table: they differ in
/// length, are very long, or all start at the same time.
fn is_bonnmotion(sample: &str, lines: &[&str]) -> bool {
    /// No table of bare numbers is expected to have more columns.
    const WIDEST_TABLE: usize = 12;
    let (stride, fitting) = bonnmotion::stride(sample);
    let widths: Vec<usize> =
        lines[..fitting].iter().map(|line| line.split_whitespace().count()).collect();
    let Some(&first) = widths.first() else { return false };
    // A line without an end may be cut short, so its width proves nothing.
    let whole_lines = lines.len() - usize::from(!sample.ends_with('\n'));
    let is_ragged = widths.iter().take(whole_lines).any(|&width| width != first);
    let start = |line: &str| line.split_whitespace().next().and_then(finite);
    let start_together = lines.iter().all(|line| start(line) == start(lines[0]));
    let is_mostly_fitting = fitting + 1 >= lines.len();
    is_ragged
        || first > WIDEST_TABLE
        || (start_together && is_mostly_fitting && (stride, first) != (4, 4))
}
