//! Finds a table's separator, header and first row in the start of its text.

use std::collections::BTreeMap;

use super::columns::{ColumnSpec, HeaderMismatch, TableColumns};
use super::label::{ColumnRole, ColumnUnit, simplified};
use super::number::{DecimalMarks, is_missing};
use super::row::{SEPARATORS, TableRow};
use crate::message::{message, option, option_with};
use crate::trace::read::options::TraceOptions;
use crate::wording::quoted;
use crate::{Error, Message};

/// The most lines of text that may stand above the table.
const MOST_TITLE_LINES: usize = 200;
/// How many rows are looked at to infer the formats of numbers and times.
pub(super) const SAMPLE_ROWS: usize = 2000;

#[derive(Clone, Debug)]
pub(super) struct TableStructure {
    pub columns: TableColumns,
    pub separator: u8,
    /// The number of the first line below the header.
    pub first_line: usize,
    /// The header, to recognise it where it is repeated.
    header: Option<TableRow>,
    width: usize,
    /// Less than the width if empty cells at the end are left out.
    least_width: usize,
    has_comments: bool,
    is_in_memory: bool,
}

impl TableStructure {
    /// The structure, and the first rows of data.
    pub fn find(sample: &str, options: &TraceOptions) -> Result<(Self, Vec<TableRow>), Error> {
        let has_text = |(_, line): &(usize, &str)| line.chars().any(char::is_alphanumeric);
        let lines = (1..).zip(sample.lines()).filter(has_text);
        let top: Vec<(usize, &str)> = lines.clone().take(MOST_TITLE_LINES + 1).collect();
        if top.is_empty() {
            return Err(Error::trace(None, "the file is empty", "give a trace with some records"));
        }
        let mut structure = match ColumnSpec::new(options)? {
            ColumnSpec::ByName(named) => Self::under_header(&top, &named, options)?,
            ColumnSpec::InOrder(labels) => {
                Self::in_order(&top, TableColumns::in_order(labels, options)?)?
            }
        };
        let body = lines.filter(|(number, _)| *number >= structure.first_line).take(SAMPLE_ROWS);
        let mut rows: Vec<TableRow> =
            body.map(|(_, line)| TableRow::of(line, structure.separator)).collect();
        // Where every row starts with a hash, it belongs to the ids.
        structure.has_comments = !rows.iter().all(is_comment);
        rows.retain(|row| !structure.is_skipped(row));
        rows.iter_mut().for_each(|row| structure.rejoin_timestamp(row));
        structure.infer_least_width(&rows);
        Ok((structure, rows))
    }

    /// The structure of a table in memory, which has no title and no comments.
    pub fn in_memory(
        header: TableRow,
        _first_rows: &[TableRow],
        options: &TraceOptions,
    ) -> Result<Self, Error> {
        let refuse = |problem: &str, remedy| {
            let names = header.cells().collect::<Vec<_>>().join(",");
            Error::trace(None, format!("the header {} {problem}", quoted(&names)), remedy)
        };
        let columns = match ColumnSpec::new(options)? {
            ColumnSpec::ByName(named) => TableColumns::of_header(&header, &named, options)
                .map_err(|mismatch| refuse(&mismatch.problem, name_the_columns()))?,
            ColumnSpec::InOrder(labels) if labels.len() > header.width() => {
                let problem = format!("has fewer than the {} columns given", labels.len());
                return Err(refuse(&problem, message!["check ", option("columns"), " against it"]));
            }
            ColumnSpec::InOrder(labels) => TableColumns::in_order(labels, options)?,
        };
        let structure = Self::new(columns, 0, &header, None);
        Ok(Self { header: Some(header), has_comments: false, is_in_memory: true, ..structure })
    }

    /// What to call a column in a message.
    pub fn column_name(&self, column: usize) -> String {
        match &self.header {
            Some(header) if self.is_in_memory => quoted(header.cell(column)),
            _ => (column + 1).to_string(),
        }
    }

    /// Whether the row is empty, a comment, the header again or a row of units.
    pub fn is_skipped(&self, row: &TableRow) -> bool {
        let x = self.columns.nodes[0].place[0];
        let cell = row.cell(x);
        let is_label = || {
            self.header.as_ref().is_some_and(|header| {
                header.cell(x).eq_ignore_ascii_case(cell)
                    || matches!(
                        ColumnUnit::named(&simplified(cell)),
                        Some(ColumnUnit::Degrees | ColumnUnit::Length { count: 1.0, metres: 1.0 })
                    )
            })
        };
        row.filled_width() == 0
            || (self.has_comments && is_comment(row))
            || (cell.starts_with(|first: char| first.is_alphabetic() || "([".contains(first))
                && !is_missing(cell)
                && !cell.ends_with(|last: char| last.is_ascii_digit())
                && is_label())
    }

    /// Joins a date to its time, if white space has split them into two cells.
    pub fn rejoin_timestamp(&self, row: &mut TableRow) {
        if row.width() > self.width && self.columns.date.is_none() {
            row.join(is_date_and_time);
        }
    }

    pub fn check_width(&self, row: &TableRow, line: usize) -> Result<(), Error> {
        let remedy = if row.width() < self.least_width {
            "complete the row or remove it; the file may be cut short"
        } else if row.width() > self.width && row.filled_width() > self.width {
            "put quotes round any cell that has the separator in it"
        } else {
            return Ok(());
        };
        let problem = format!("the row has {} cells, not {}", row.width(), self.width);
        Err(Error::trace(Some(line), problem, remedy))
    }

    fn new(
        columns: TableColumns,
        first_line: usize,
        typical_row: &TableRow,
        header: Option<TableRow>,
    ) -> Self {
        let (separator, width) = (typical_row.separator(), typical_row.width());
        let least_width = typical_row.filled_width();
        Self {
            columns,
            separator,
            first_line,
            header,
            width,
            least_width,
            has_comments: true,
            is_in_memory: false,
        }
    }

    /// Tries each of the `top` lines, with each separator, as a header that names the columns.
    fn under_header(
        top: &[(usize, &str)],
        named: &[(ColumnRole, String)],
        options: &TraceOptions,
    ) -> Result<Self, Error> {
        let mut nearest: Option<(usize, &str, HeaderMismatch)> = None;
        let mut found: Option<Self> = None;
        for &(number, line) in top {
            // A title may mention the columns too, so the last header before any number counts.
            if found.is_some() && line.contains(|letter: char| letter.is_ascii_digit()) {
                let has_number = |separator| {
                    TableRow::of(line, separator).cells().filter(|cell| is_number(cell)).count() > 1
                };
                if SEPARATORS.into_iter().any(has_number) {
                    break;
                }
            }
            for separator in SEPARATORS {
                let header = header_row(line, separator);
                match TableColumns::of_header(&header, named, options) {
                    Ok(columns) => {
                        let structure = Self::new(columns, number + 1, &header, None);
                        found = Some(Self { header: Some(header), ..structure });
                        break;
                    }
                    Err(mismatch) => {
                        let most = nearest.as_ref().map_or(1, |(.., most)| most.columns_known);
                        if mismatch.columns_known > most {
                            nearest = Some((number, line, mismatch));
                        }
                    }
                }
            }
        }
        found.ok_or_else(|| match nearest {
            Some((number, line, HeaderMismatch { problem, .. })) => Error::trace(
                Some(number),
                format!("the header {} {problem}", quoted(line)),
                name_the_columns(),
            ),
            None => Error::trace(
                Some(top[0].0),
                format!("no header names an id, a time and a position in {}", quoted(top[0].1)),
                message![
                    "name the columns in order, as in ",
                    option_with("columns", "id,time,lon,lat"),
                    ", or ",
                    option_with("columns", "frame,id,x,y"),
                    " with ",
                    option("frame_rate")
                ],
            ),
        })
    }

    /// For columns that the user has listed in order: finds the first line that fits them.
    fn in_order(top: &[(usize, &str)], columns: TableColumns) -> Result<Self, Error> {
        let (place, least) = (columns.nodes[0].place, columns.labels.len());
        let numbers_in = |row: &TableRow| {
            let cells = place_cells(row, place, false);
            if row.width() < least { 0 } else { cells.into_iter().filter(|c| is_number(c)).count() }
        };
        let rows_of = |line: &str| {
            SEPARATORS.map(|separator| {
                let mut row = TableRow::of(line, separator);
                if row.width() > least && columns.date.is_none() {
                    row.join(is_date_and_time);
                }
                row
            })
        };
        let whole = top.iter().enumerate().find_map(|(at, (_, line))| {
            let fits = |row: &TableRow| numbers_in(row) == 2 && !is_comment(row);
            Some((at, rows_of(line).into_iter().find(fits)?))
        });
        let Some((at, typical_row)) = whole else {
            return Err(Error::trace(
                Some(top[0].0),
                format!("no row has the {least} columns given, with numbers for the position"),
                message!["check ", option("columns"), " against ", quoted(top[0].1)],
            ));
        };
        // Rows just above that lack a position are data too, to be dropped or refused.
        let is_data = |(_, line): &&(usize, &str)| {
            let row = TableRow::of(line, typical_row.separator());
            let has_digits = row.cell(columns.time).starts_with(|first: char| first.is_numeric());
            !line.contains(char::is_alphabetic) || (row.width() >= least && has_digits)
        };
        let first = at - top[..at].iter().rev().take_while(is_data).count();
        let header =
            first.checked_sub(1).map(|above| header_row(top[above].1, typical_row.separator()));
        Ok(Self::new(columns, top[first].0, &typical_row, header))
    }

    /// Allows rows without their empty last cells if several have the same width. A single short
    /// row is more likely to have been cut off.
    fn infer_least_width(&mut self, rows: &[TableRow]) {
        let needed = self.columns.used().max().map_or(0, |last| last + 1);
        let mut counts = BTreeMap::<usize, usize>::new();
        rows.iter().for_each(|row| *counts.entry(row.width()).or_default() += 1);
        let usual = counts.range(needed..).find(|(_, count)| **count > 1);
        self.least_width = self.least_width.min(usual.map_or(usize::MAX, |(width, _)| *width));
    }
}

/// The texts of x and y, which may share a cell.
pub(super) fn place_cells(
    row: &TableRow,
    [x, y]: [usize; 2],
    is_latitude_first: bool,
) -> [&str; 2] {
    let cell = row.cell(x);
    if x != y {
        return [cell, row.cell(y)];
    }
    let inside = cell.split_once('(').map_or(Some(cell), |(_, rest)| rest.strip_suffix(')'));
    match inside.and_then(|inside| inside.trim().split_once([' ', ','])) {
        Some((first, second)) if is_latitude_first => [second.trim(), first],
        Some((first, second)) => [first, second.trim()],
        None => [cell; 2],
    }
}

fn name_the_columns() -> Message {
    message![
        "say which is which, as in ",
        option_with("columns", "id=NAME,time=NAME,x=NAME,y=NAME"),
        " (or lon= and lat=; id=_ for a single node)"
    ]
}

/// A line as a header, without a comment mark, and with each unit in brackets joined to its name.
fn header_row(line: &str, separator: u8) -> TableRow {
    let mut row = TableRow::of(line.trim_start_matches(['#', '%']), separator);
    row.join(|_, next| next.starts_with(['(', '[']));
    row
}

fn is_comment(row: &TableRow) -> bool {
    row.cell(0).starts_with('#')
}

fn is_number(cell: &str) -> bool {
    DecimalMarks::EITHER.read_coordinate(cell).is_some()
}

fn is_date_and_time(date: &str, time: &str) -> bool {
    date.matches(['-', '/', '.']).count() == 2 && !date.contains(':') && time.contains(':')
}
