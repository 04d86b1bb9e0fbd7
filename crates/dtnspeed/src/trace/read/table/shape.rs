//! Finds a table's separator, header and first row in the start of its text.

use std::collections::BTreeMap;

use super::super::{TraceOptions, fault};
use super::columns::{Columns, Mismatch, Request};
use super::heading::{Role, Unit, simplified};
use super::number::{Decimals, is_missing};
use super::row::{Row, SEPARATORS};
use crate::Error;
use crate::wording::quoted;

/// Lines with text in them that may stand above the table.
const LONGEST_TITLE: usize = 200;
/// Rows from which the table's habits are learnt.
pub(super) const SAMPLE_ROWS: usize = 2000;
const NAME_THE_COLUMNS: &str = "say which is which, as in --columns id=NAME,time=NAME,x=NAME,y=NAME \
                                (or lon= and lat=; id=_ for a single node)";

#[derive(Clone, Debug)]
pub(super) struct Shape {
    pub columns: Columns,
    pub separator: u8,
    /// The number of the first line below the header.
    pub first_line: usize,
    /// The header, to know it when it comes again.
    header: Option<Row>,
    width: usize,
    /// Less than the width if empty cells at the end are left out.
    least_width: usize,
    has_comments: bool,
    is_in_memory: bool,
}

impl Shape {
    /// The shape, and the first rows.
    pub fn find(sample: &str, options: &TraceOptions) -> Result<(Self, Vec<Row>), Error> {
        let has_text = |(_, line): &(usize, &str)| line.chars().any(char::is_alphanumeric);
        let lines = (1..).zip(sample.lines()).filter(has_text);
        let top: Vec<(usize, &str)> = lines.clone().take(LONGEST_TITLE + 1).collect();
        if top.is_empty() {
            return Err(fault(None, "the file is empty", "give a trace with some records"));
        }
        let mut shape = match Request::new(options)? {
            Request::ByName(named) => Self::under_header(&top, &named, options)?,
            Request::InOrder(headings) => {
                Self::in_order(&top, Columns::in_order(headings, options)?)?
            }
        };
        let body = lines.filter(|(number, _)| *number >= shape.first_line).take(SAMPLE_ROWS);
        let mut rows: Vec<Row> = body.map(|(_, line)| Row::of(line, shape.separator)).collect();
        // Where every row starts with a hash, it belongs to the ids.
        shape.has_comments = !rows.iter().all(is_comment);
        rows.retain(|row| !shape.is_filler(row));
        rows.iter_mut().for_each(|row| shape.mend(row));
        shape.learn_least_width(&rows);
        Ok((shape, rows))
    }

    /// The shape of a table in memory, which has its header and nothing but rows.
    pub fn in_memory(header: Row, options: &TraceOptions) -> Result<Self, Error> {
        let refuse = |problem: &str, remedy| {
            let names = header.cells().collect::<Vec<_>>().join(",");
            fault(None, format!("the header {} {problem}", quoted(&names)), remedy)
        };
        let columns = match Request::new(options)? {
            Request::ByName(named) => Columns::of_header(&header, &named, options)
                .map_err(|mismatch| refuse(&mismatch.problem, NAME_THE_COLUMNS))?,
            Request::InOrder(headings) if headings.len() > header.width() => {
                let problem = format!("has fewer than the {} columns given", headings.len());
                return Err(refuse(&problem, "check --columns against it"));
            }
            Request::InOrder(headings) => Columns::in_order(headings, options)?,
        };
        let shape = Self::new(columns, 0, &header, None);
        Ok(Self { header: Some(header), has_comments: false, is_in_memory: true, ..shape })
    }

    /// What to call a column in a message.
    pub fn label(&self, column: usize) -> String {
        match &self.header {
            Some(header) if self.is_in_memory => quoted(header.cell(column)),
            _ => (column + 1).to_string(),
        }
    }

    /// Whether the row is empty, a comment, the header again or a row of units.
    pub fn is_filler(&self, row: &Row) -> bool {
        let x = self.columns.kinds[0].place[0];
        let cell = row.cell(x);
        let is_heading = || {
            self.header.as_ref().is_some_and(|header| {
                header.cell(x).eq_ignore_ascii_case(cell)
                    || matches!(
                        Unit::named(&simplified(cell)),
                        Some(Unit::Degrees | Unit::Length { count: 1.0, metres: 1.0 })
                    )
            })
        };
        row.filled_width() == 0
            || (self.has_comments && is_comment(row))
            || (cell.starts_with(|first: char| first.is_alphabetic() || "([".contains(first))
                && !is_missing(cell)
                && !cell.ends_with(|last: char| last.is_ascii_digit())
                && is_heading())
    }

    /// Joins a date to its time, if blanks have parted them.
    pub fn mend(&self, row: &mut Row) {
        if row.width() > self.width && self.columns.date.is_none() {
            row.join(is_date_and_time);
        }
    }

    pub fn check_width(&self, row: &Row, line: usize) -> Result<(), Error> {
        let remedy = if row.width() < self.least_width {
            "complete the row or remove it; the file may be cut short"
        } else if row.width() > self.width && row.filled_width() > self.width {
            "put quotes round any cell that has the separator in it"
        } else {
            return Ok(());
        };
        let problem = format!("the row has {} cells, not {}", row.width(), self.width);
        Err(fault(Some(line), problem, remedy))
    }

    fn new(columns: Columns, first_line: usize, model: &Row, header: Option<Row>) -> Self {
        let (separator, width) = (model.separator(), model.width());
        let least_width = model.filled_width();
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

    fn under_header(
        top: &[(usize, &str)],
        named: &[(Role, String)],
        options: &TraceOptions,
    ) -> Result<Self, Error> {
        let mut nearest: Option<(usize, &str, Mismatch)> = None;
        let mut found: Option<Self> = None;
        for &(number, line) in top {
            // A title may mention the columns too, so the last header before any number counts.
            if found.is_some() && line.contains(|letter: char| letter.is_ascii_digit()) {
                let has_number = |separator| {
                    Row::of(line, separator).cells().filter(|cell| is_number(cell)).count() > 1
                };
                if SEPARATORS.into_iter().any(has_number) {
                    break;
                }
            }
            for separator in SEPARATORS {
                let header = header_row(line, separator);
                match Columns::of_header(&header, named, options) {
                    Ok(columns) => {
                        let shape = Self::new(columns, number + 1, &header, None);
                        found = Some(Self { header: Some(header), ..shape });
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
            Some((number, line, Mismatch { problem, .. })) => fault(
                Some(number),
                format!("the header {} {problem}", quoted(line)),
                NAME_THE_COLUMNS,
            ),
            None => fault(
                Some(top[0].0),
                format!("no header names an id, a time and a position in {}", quoted(top[0].1)),
                "name the columns in order, as in --columns id,time,lon,lat, or \
                 --columns frame,id,x,y with --frame-rate",
            ),
        })
    }

    fn in_order(top: &[(usize, &str)], columns: Columns) -> Result<Self, Error> {
        let (place, least) = (columns.kinds[0].place, columns.headings.len());
        let numbers_in = |row: &Row| {
            let cells = place_cells(row, place, false);
            if row.width() < least { 0 } else { cells.into_iter().filter(|c| is_number(c)).count() }
        };
        let rows_of = |line: &str| {
            SEPARATORS.map(|separator| {
                let mut row = Row::of(line, separator);
                if row.width() > least && columns.date.is_none() {
                    row.join(is_date_and_time);
                }
                row
            })
        };
        let whole = top.iter().enumerate().find_map(|(at, (_, line))| {
            let fits = |row: &Row| numbers_in(row) == 2 && !is_comment(row);
            Some((at, rows_of(line).into_iter().find(fits)?))
        });
        let Some((at, model)) = whole else {
            return Err(fault(
                Some(top[0].0),
                format!("no row has the {least} columns given, with numbers for the position"),
                format!("check --columns against {}", quoted(top[0].1)),
            ));
        };
        // Rows just above that lack a position are data too, to be dropped or refused.
        let is_data = |(_, line): &&(usize, &str)| {
            let row = Row::of(line, model.separator());
            let has_digits = row.cell(columns.time).starts_with(|first: char| first.is_numeric());
            !line.contains(char::is_alphabetic) || (row.width() >= least && has_digits)
        };
        let first = at - top[..at].iter().rev().take_while(is_data).count();
        let header = first.checked_sub(1).map(|above| header_row(top[above].1, model.separator()));
        Ok(Self::new(columns, top[first].0, &model, header))
    }

    /// One short row is damage, but several of one width are a habit.
    fn learn_least_width(&mut self, rows: &[Row]) {
        let needed = self.columns.used().max().map_or(0, |last| last + 1);
        let mut counts = BTreeMap::<usize, usize>::new();
        rows.iter().for_each(|row| *counts.entry(row.width()).or_default() += 1);
        let usual = counts.range(needed..).find(|(_, count)| **count > 1);
        self.least_width = self.least_width.min(usual.map_or(usize::MAX, |(width, _)| *width));
    }
}

/// The texts of x and y, which may share a cell.
pub(super) fn place_cells(row: &Row, [x, y]: [usize; 2], is_latitude_first: bool) -> [&str; 2] {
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

fn header_row(line: &str, separator: u8) -> Row {
    let mut row = Row::of(line.trim_start_matches(['#', '%']), separator);
    row.join(|_, next| next.starts_with(['(', '[']));
    row
}

fn is_comment(row: &Row) -> bool {
    row.cell(0).starts_with('#')
}

fn is_number(cell: &str) -> bool {
    Decimals::EITHER.read_coordinate(cell).is_some()
}

fn is_date_and_time(date: &str, time: &str) -> bool {
    date.matches(['-', '/', '.']).count() == 2 && !date.contains(':') && time.contains(':')
}
