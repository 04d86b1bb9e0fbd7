//! Finds where a table starts in its text: the separator, the header and the first row.

use super::columns::{ColumnRoles, HeaderMismatch, TableColumns};
use super::label::{ColumnLabel, ColumnRole};
use super::number::DecimalMarks;
use super::point::{self, place_cells};
use super::row::{SEPARATORS, TableRow};
use crate::Error;
use crate::message::{message, option};
use crate::trace::read::options::TraceOptions;
use crate::wording::quoted;

/// The first lines that have a letter or a digit, each with its number.
pub(super) type TopLines<'a> = [(usize, &'a str)];

pub(super) struct TableStart {
    /// The number of the first line below the header.
    pub first_line: usize,
    pub header: Option<TableRow>,
    /// The header, or else a whole row. It has the table's separator.
    pub typical_row: TableRow,
}

impl TableStart {
    /// The header that names all the columns, or else the line that comes nearest and what it lacks.
    pub fn under_header(
        top: &TopLines,
        named: &[(ColumnRole, String)],
        options: &TraceOptions,
    ) -> Option<(Self, Option<String>)> {
        let mut nearest: Option<(usize, TableRow, HeaderMismatch)> = None;
        let mut found: Option<(usize, TableRow)> = None;
        for (at, &(_, line)) in top.iter().enumerate() {
            let has_numbers = |separator| {
                TableRow::of(line, separator).cells().filter(|cell| is_number(cell)).count() > 1
            };
            // A title may mention the columns too, so the last header before any number counts.
            if found.is_some() && SEPARATORS.into_iter().any(has_numbers) {
                break;
            }
            for separator in SEPARATORS.into_iter().filter(|_| line.contains(char::is_alphabetic)) {
                let header = header_row(line, separator);
                let chosen = ColumnRoles::of_header(&header, named, options).and_then(|roles| {
                    let columns_known = roles.known();
                    roles.choose().map_err(|problem| HeaderMismatch { columns_known, problem })
                });
                let Err(mismatch) = chosen else {
                    found = Some((at, header));
                    break;
                };
                if mismatch.columns_known > nearest.as_ref().map_or(1, |it| it.2.columns_known) {
                    nearest = Some((at, header, mismatch));
                }
            }
        }
        let found = found.map(|(at, header)| (at, header, None));
        let (at, header, problem) =
            found.or(nearest.map(|(at, header, lack)| (at, header, Some(lack.problem))))?;
        Some((Self::below(header, &top[at..]), problem))
    }

    /// Where rows of values begin, with the line above them as the header if it has words to match.
    pub fn of_values(top: &TopLines) -> Option<Self> {
        SEPARATORS.into_iter().find_map(|separator| {
            let rows: Vec<TableRow> = top.iter().map(|it| joined_row(it.1, separator)).collect();
            let width = rows[rows.len() / 2].width();
            let is_data = |row: &TableRow| row.width() == width && width > 1 && values_in(row) > 1;
            let first = rows.iter().position(is_data)?;
            let data = rows[first..].iter().filter(|row| is_data(row)).count();
            if 5 * data < 4 * (rows.len() - first - 1) {
                return None;
            }
            let above = first.checked_sub(1).map(|at| (at, header_row(top[at].1, separator)));
            Some(match above.filter(|(_, row)| row.width() + 1 >= width && values_in(row) < 2) {
                Some((at, header)) => Self::below(header, &top[at..]),
                None => {
                    // A damaged first row is data too, to be refused.
                    let is_damaged = |row: &&TableRow| values_in(row) > 1 && !is_comment(row);
                    let start = first - rows[..first].iter().rev().take_while(is_damaged).count();
                    Self {
                        first_line: top[start].0,
                        header: None,
                        typical_row: rows[first].clone(),
                    }
                }
            })
        })
    }

    /// For columns that the user has listed in order: the first line that fits them.
    pub fn of_columns(top: &TopLines, columns: &TableColumns) -> Result<Self, Error> {
        let least = columns.labels.len();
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
            let fits = |row: &TableRow| row.width() >= least && has_place(row, columns);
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
        Ok(Self { first_line: top[first].0, header, typical_row })
    }

    /// The table below a header, which is the first of the `lines`.
    fn below(mut header: TableRow, lines: &TopLines) -> Self {
        let rows = |separator| {
            // The last line may be cut short.
            let whole = lines[1..].iter().take(lines.len().saturating_sub(2).max(2));
            whole.map(move |it| joined_row(it.1, separator)).filter(|row| !is_comment(row))
        };
        // A header that is a comment may have spaces where the rows have commas.
        let fits = |&it: &u8| rows(it).next().is_some_and(|row| row.width() == header.width());
        let separator = [header.separator()].into_iter().chain(SEPARATORS).find(fits);
        let separator = separator.unwrap_or(header.separator());
        let mut names: Vec<String> = header.cells().map(str::to_owned).collect();
        if have_row_names(&header, &rows(separator).collect::<Vec<_>>()) {
            names.insert(0, String::new());
        }
        header = TableRow::new(separator);
        header.fill(names.len(), |column, text| text.push_str(&names[column]));
        Self { first_line: lines[0].0 + 1, header: Some(header.clone()), typical_row: header }
    }
}

/// Whether each row starts with a name of its own that has no heading, as R writes them.
fn have_row_names(header: &TableRow, rows: &[TableRow]) -> bool {
    let mut names: Vec<&str> = rows.iter().map(|row| row.cell(0)).collect();
    let count_up = (1..).zip(&names).all(|(number, name)| name.parse() == Ok(number));
    let first_role = ColumnLabel::new(header.cell(0)).role;
    names.sort_unstable();
    rows.len() > 1
        && rows.iter().all(|row| row.width() == header.width() + 1)
        && rows.iter().any(|row| row.filled_width() == row.width())
        && names.windows(2).all(|pair| pair[0] != pair[1])
        && names.iter().all(|name| name.parse::<u64>().is_ok())
        && (count_up || matches!(first_role, None | Some((ColumnRole::Id, _))))
}

/// Whether a row has numbers in the columns of the position.
pub(super) fn has_place(row: &TableRow, columns: &TableColumns) -> bool {
    !is_comment(row) && place_cells(row, columns.nodes[0].place, false).into_iter().all(is_number)
}

/// A line as a header, without a comment mark, and with each unit in brackets joined to its name.
fn header_row(line: &str, separator: u8) -> TableRow {
    let mut row = TableRow::of(line.trim_start_matches(['#', '%']), separator);
    row.join(|_, next| next.starts_with(['(', '[']));
    row
}

fn joined_row(line: &str, separator: u8) -> TableRow {
    let mut row = TableRow::of(line, separator);
    row.join(is_date_and_time);
    row
}

/// How many numbers a row has, counting a point as two.
fn values_in(row: &TableRow) -> usize {
    let is_point = |cell| point::split(cell).is_some_and(|it| it.1.into_iter().all(is_number));
    row.cells().map(|cell| if is_number(cell) { 1 } else { 2 * usize::from(is_point(cell)) }).sum()
}

pub(super) fn is_comment(row: &TableRow) -> bool {
    row.cell(0).starts_with('#')
}

fn is_number(cell: &str) -> bool {
    DecimalMarks::EITHER.read_coordinate(cell).is_some()
}

pub(super) fn is_date_and_time(date: &str, time: &str) -> bool {
    date.matches(['-', '/', '.']).count() == 2 && !date.contains(':') && time.contains(':')
}
