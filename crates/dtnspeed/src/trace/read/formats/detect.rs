//! Recognises a trace's format from its first lines.

use super::TraceFormat;
use super::bonnmotion;
use super::fields::{finite, has_content};
use crate::trace::read::input::TraceInput;

/// The format of the file that starts with `sample`. The evidence is kept to the first lines where
/// it can be, so that damage further on is reported by the right reader.
pub(crate) fn format(sample: &str) -> TraceFormat {
    let lines: Vec<&str> = sample.lines().filter(|line| has_content(line)).collect();
    if is_xml(sample.trim_start()) {
        TraceFormat::Sumo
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
    }
}

/// What kind of trace the file that starts with these bytes clearly is, in words. No TOML is one.
pub(crate) fn kind_of_trace(start: &[u8]) -> Option<&'static str> {
    const LINES: usize = 20;
    let input = TraceInput::new(start).ok()?;
    let sample = input.sample();
    let lines: Vec<&str> = sample.lines().filter(|line| has_content(line)).take(LINES).collect();
    let is_like_toml = |line: &&str| line.contains('=') || line.trim_start().starts_with('[');
    let is_row = |line: &&str| {
        let fields = line.split([',', ';', '|', '\t', ' ']);
        fields.filter(|field| field.contains(|c: char| c.is_ascii_digit())).count() >= 3
    };
    match format(sample) {
        TraceFormat::Sumo => sample.contains("<fcd-export").then_some("SUMO's format"),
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
    ["<?xml", "<!", "<fcd-export"].iter().any(|start| text.starts_with(start))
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
