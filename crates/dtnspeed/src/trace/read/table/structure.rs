//! A table's columns and the shape of its rows, found from the start of its text.

use std::collections::BTreeMap;

use super::choice::{choose_columns, lacking, no_header};
use super::columns::{ColumnSpec, TableColumns};
use super::content::TableSample;
use super::header::{TableStart, TopLines, has_place, is_comment, is_date_and_time};
use super::label::{ColumnLabel, ColumnUnit, simplified};
use super::layouts::KnownLayout;
use super::number::is_missing;
use super::row::TableRow;
use crate::message::{message, option, option_with};
use crate::trace::read::options::TraceOptions;
use crate::wording::quoted;
use crate::{Error, Message};

/// The most lines of text that may stand above the table.
const MOST_TITLE_LINES: usize = 200;
/// How many rows are looked at to infer the columns, and the formats of numbers and times.
pub const SAMPLE_ROWS: usize = 2000;
/// The same for a further file of the same structure, of which there may be thousands.
const FURTHER_SAMPLE_ROWS: usize = 100;

/// Where a table stands among the trace's files.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum TablePlace {
    Alone,
    First,
    /// Its columns are not guessed, since it may be an index or a result beside the data.
    Later,
}

#[derive(Clone, Debug)]
pub(super) struct TableStructure {
    pub columns: TableColumns,
    pub separator: u8,
    /// The number of the first line below the header.
    pub first_line: usize,
    /// How the columns were chosen, if not by their names or by the user.
    pub note: Option<Message>,
    /// The header, to recognise it where it is repeated.
    header: Option<TableRow>,
    /// The line above the first, to recognise a further file of the same structure.
    line_above: Option<String>,
    width: usize,
    /// Less than the width if empty cells at the end are left out.
    least_width: usize,
    has_comments: bool,
    is_in_memory: bool,
}

impl TableStructure {
    /// The structure, and the first rows of data.
    pub fn find(
        sample: &str,
        place: TablePlace,
        options: &TraceOptions,
    ) -> Result<(Self, Vec<TableRow>), Error> {
        let top: Vec<(usize, &str)> = lines_with_text(sample).take(MOST_TITLE_LINES + 1).collect();
        if top.is_empty() {
            return Err(Error::trace(None, "the file is empty", "give a trace with some records"));
        }
        let mut structure = match ColumnSpec::new(options)? {
            ColumnSpec::InOrder(labels) => {
                let columns = TableColumns::in_order(labels, options)?;
                Self::new(TableStart::of_columns(&top, &columns)?, columns, None)
            }
            ColumnSpec::ByName(named) => Self::unlisted(sample, &top, &named, place, options)?,
        };
        let above = structure.first_line.checked_sub(2).and_then(|at| sample.lines().nth(at));
        structure.line_above = above.map(str::to_owned);
        let rows = structure.first_rows(sample, SAMPLE_ROWS);
        Ok((structure, rows))
    }

    /// For columns that the user has not listed in order.
    fn unlisted(
        sample: &str,
        top: &TopLines,
        named: &[(super::label::ColumnRole, String)],
        place: TablePlace,
        options: &TraceOptions,
    ) -> Result<Self, Error> {
        let by_names = TableStart::under_header(top, named, options);
        if by_names.is_none()
            && named.is_empty()
            && let Some((layout, typical_row)) = KnownLayout::of(sample)
        {
            return Self::of_layout(layout, typical_row, options);
        }
        let by_values = || TableStart::of_values(top).map(|start| (start, Some(String::new())));
        let (start, lack) = (by_names.or_else(by_values))
            .ok_or_else(|| no_header(&quoted(top[0].1)).at_line(top[0].0))?;
        let mut rows = rows_from(sample, start.first_line, &start.typical_row, SAMPLE_ROWS);
        rows.retain(|row| !is_comment(row));
        let width = start.typical_row.width();
        rows.iter_mut().filter(|row| row.width() > width).for_each(|it| it.join(is_date_and_time));
        let is_one_of_several = place != TablePlace::Alone;
        let table = TableSample { header: start.header.as_ref(), rows: &rows, is_one_of_several };
        let line = start.first_line - usize::from(start.header.is_some());
        if let Some(lack) = lack.filter(|it| place == TablePlace::Later && !it.ends_with("ids")) {
            let lack = if lack.is_empty() { "is unlike that of the other files" } else { &lack };
            return Err(lacking(table, lack).at_line(line));
        }
        let (columns, note) =
            choose_columns(table, named, options).map_err(|error| error.at_line(line))?;
        Ok(Self::new(start, columns, note))
    }

    fn of_layout(
        layout: &KnownLayout,
        typical_row: TableRow,
        options: &TraceOptions,
    ) -> Result<Self, Error> {
        let labels = layout.columns.split(',').map(ColumnLabel::new).collect();
        let mut columns = TableColumns::in_order(labels, options)?;
        columns.coordinates = columns.coordinates.or(layout.coordinates);
        let note = message![
            format!("the layout is that of {}, and was read as ", layout.name),
            option_with("columns", layout.columns)
        ];
        let start = TableStart { first_line: layout.title_lines + 1, header: None, typical_row };
        Ok(Self::new(start, columns, Some(note)))
    }

    /// The structure of a table that is stored in columns, and so has no title and no comments.
    pub fn of_stored(
        header: TableRow,
        rows: &[TableRow],
        place: TablePlace,
        options: &TraceOptions,
    ) -> Result<Self, Error> {
        let is_one_of_several = place != TablePlace::Alone;
        let table = TableSample { header: Some(&header), rows, is_one_of_several };
        let (columns, note) = match ColumnSpec::new(options)? {
            ColumnSpec::ByName(named) => choose_columns(table, &named, options)?,
            ColumnSpec::InOrder(labels) if labels.len() > header.width() => {
                let names = quoted(&header.cells().collect::<Vec<_>>().join(","));
                let problem =
                    format!("the header {names} has fewer than the {} columns given", labels.len());
                let remedy = message!["check ", option("columns"), " against it"];
                return Err(Error::trace(None, problem, remedy));
            }
            ColumnSpec::InOrder(labels) => (TableColumns::in_order(labels, options)?, None),
        };
        let start = TableStart { first_line: 0, header: Some(header.clone()), typical_row: header };
        Ok(Self { has_comments: false, is_in_memory: true, ..Self::new(start, columns, note) })
    }

    fn new(start: TableStart, columns: TableColumns, note: Option<Message>) -> Self {
        let TableStart { first_line, header, typical_row } = start;
        Self {
            columns,
            separator: typical_row.separator(),
            first_line,
            note,
            header,
            line_above: None,
            width: typical_row.width(),
            least_width: typical_row.filled_width(),
            has_comments: true,
            is_in_memory: false,
        }
    }

    /// Whether the file that starts with `sample` has this structure too.
    pub fn fits(&self, sample: &str) -> bool {
        if self.is_in_memory {
            return false;
        } else if let Some(above) = &self.line_above {
            return sample.lines().nth(self.first_line - 2) == Some(above);
        }
        let is_row = |line: &str| {
            let mut row = TableRow::of(line, self.separator);
            self.rejoin_timestamp(&mut row);
            row.width() == self.width && has_place(&row, &self.columns)
        };
        let lines: Vec<&str> = lines_with_text(sample).take(5).map(|(_, line)| line).collect();
        // A header of its own may put the columns in another order.
        lines.first().is_some_and(|first| first.contains(|it: char| it.is_ascii_digit()))
            && lines.into_iter().any(is_row)
    }

    /// The structure of a file that [`fits`](Self::fits), and its first rows.
    pub fn again(&self, sample: &str) -> (Self, Vec<TableRow>) {
        let mut structure = self.clone();
        let rows = structure.first_rows(sample, FURTHER_SAMPLE_ROWS);
        (structure, rows)
    }

    /// The first rows of data, from which it also learns of comments and short rows.
    fn first_rows(&mut self, sample: &str, count: usize) -> Vec<TableRow> {
        let mut rows = rows_from(sample, self.first_line, &TableRow::new(self.separator), count);
        // Where every row starts with a hash, it belongs to the ids.
        self.has_comments = !rows.iter().all(is_comment);
        rows.retain(|row| !self.is_skipped(row));
        rows.iter_mut().for_each(|row| self.rejoin_timestamp(row));
        self.infer_least_width(&rows);
        rows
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

    /// Allows rows without their empty last cells if several have the same width. A single short
    /// row is more likely to have been cut off.
    fn infer_least_width(&mut self, rows: &[TableRow]) {
        let needed = self.columns.needed().max().map_or(0, |last| last + 1);
        let mut counts = BTreeMap::<usize, usize>::new();
        rows.iter().for_each(|row| *counts.entry(row.width()).or_default() += 1);
        let usual = counts.range(needed..).find(|(_, count)| **count > 1);
        self.least_width = self.least_width.min(usual.map_or(usize::MAX, |(width, _)| *width));
    }
}

fn lines_with_text(sample: &str) -> impl Iterator<Item = (usize, &str)> {
    (1..).zip(sample.lines()).filter(|(_, line)| line.chars().any(char::is_alphanumeric))
}

/// At most `count` rows from a line on, split as the row `like` is.
fn rows_from(sample: &str, first_line: usize, like: &TableRow, count: usize) -> Vec<TableRow> {
    let body = lines_with_text(sample).filter(|(number, _)| *number >= first_line).take(count);
    body.map(|(_, line)| TableRow::of(line, like.separator())).collect()
}
