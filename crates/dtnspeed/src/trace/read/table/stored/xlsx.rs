//! A workbook's sheets as tab-separated text, so that titles and totals are treated as in a CSV file.

use std::collections::HashMap;
use std::fmt::{Display, Write};
use std::io::{self, Cursor, Read, Seek};
use std::ops::RangeInclusive;

use calamine::{Cell, DataRef, ExcelDateTime, Reader, SheetType, Xlsx};

use super::MOST_COLUMNS;
use crate::Error;
use crate::trace::read::guard::guarded;
use crate::wording::clipped;

/// A sheet has no more.
const MOST_ROWS: u32 = 1 << 20;

pub(in crate::trace::read) struct Workbook<R>(Xlsx<R>);

impl<R: Read + Seek> Workbook<R> {
    pub fn open(bytes: R) -> Result<Self, Error> {
        decoded(|| Xlsx::new(bytes)).map(Self).map_err(damaged)
    }

    pub fn sheet_names(&self) -> Vec<String> {
        let sheets = self.0.sheets_metadata().iter();
        sheets.filter(|it| it.typ == SheetType::WorkSheet).map(|it| it.name.clone()).collect()
    }

    /// A line for each row, so that a line's number in a message is the row's.
    pub fn sheet_as_text(&mut self, name: &str) -> Result<impl Read, Error> {
        let merged = decoded(|| self.0.merge_cells_by_sheet_name(name)).map_err(damaged)?;
        let merged = merged.iter().map(|range| (range.start, range.end.0)).collect();
        let mut cells = decoded(|| self.0.worksheet_cells_reader(name)).map_err(damaged)?;
        let next_cell = move || decoded(|| cells.next_cell()).map_err(io::Error::other);
        Ok(SheetText {
            next_cell,
            at: (0, 0),
            width: 0,
            merged,
            held: HashMap::new(),
            text: Cursor::default(),
        })
    }
}

struct SheetText<F> {
    next_cell: F,
    /// The row and the column that the text has reached.
    at: (u32, u32),
    /// The last column of any row so far. A sheet leaves out empty cells, and text must not.
    width: u32,
    /// The last row of the merged cells that start at a row and a column. pandas merges a node's id.
    merged: HashMap<(u32, u32), u32>,
    /// By column, the rows that a merged cell goes on to cover, and its text.
    held: HashMap<u32, (RangeInclusive<u32>, String)>,
    text: Cursor<String>,
}

impl<'a, F: FnMut() -> io::Result<Option<Cell<DataRef<'a>>>>> SheetText<F> {
    /// Ends the cells of the current row that come before this column.
    fn pass(&self, column: u32, text: &mut String) {
        for passed in self.at.1..column {
            let held = self.held.get(&passed).filter(|(rows, _)| rows.contains(&self.at.0));
            text.extend([held.map_or("", |(_, cell)| cell), "\t"]);
        }
    }

    /// Puts the text up to the next filled cell in the buffer, unless the sheet has ended.
    fn advance(&mut self) -> io::Result<()> {
        let mut text = std::mem::take(self.text.get_mut());
        text.clear();
        while text.is_empty() {
            let cell = (self.next_cell)()?;
            let (row, column) = cell.as_ref().map_or((self.at.0 + 1, 0), Cell::get_position);
            if cell.as_ref().is_some_and(|it| *it.get_value() == DataRef::Empty)
                || column as usize >= MOST_COLUMNS
            {
                continue;
            } else if (row, column) < self.at || row > MOST_ROWS {
                return Err(io::Error::other("a sheet's cells are out of order"));
            } else if row > self.at.0 {
                self.pass(self.width + 1, &mut text);
                text.pop();
                text.extend((self.at.0..row).map(|_| '\n'));
                self.at = (row, 0);
            }
            self.pass(column, &mut text);
            (self.at, self.width) = ((row, column), self.width.max(column));
            let Some(cell) = cell else {
                self.at.0 = u32::MAX;
                break;
            };
            let start = text.len();
            write_cell(cell.get_value(), &mut text).map_err(io::Error::other)?;
            match self.merged.get(&self.at) {
                Some(&last) => self.held.insert(column, (row + 1..=last, text[start..].to_owned())),
                None => self.held.remove(&column),
            };
        }
        self.text = Cursor::new(text);
        Ok(())
    }
}

impl<'a, F: FnMut() -> io::Result<Option<Cell<DataRef<'a>>>>> Read for SheetText<F> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let is_used_up = self.text.position() == self.text.get_ref().len() as u64;
        if is_used_up && self.at.0 != u32::MAX {
            self.advance()?;
        }
        self.text.read(buffer)
    }
}

fn write_cell(value: &DataRef, text: &mut String) -> std::fmt::Result {
    let mut quote = |words: &str| {
        let words = words.replace(char::is_control, " ");
        if words.contains('"') {
            write!(text, "\"{}\"", words.replace('"', "\"\""))
        } else {
            text.write_str(&words)
        }
    };
    match value {
        DataRef::String(words) | DataRef::DateTimeIso(words) | DataRef::DurationIso(words) => {
            quote(words)
        }
        DataRef::SharedString(words) => quote(words),
        DataRef::Int(number) => write!(text, "{number}"),
        DataRef::Float(number) => write!(text, "{number}"),
        DataRef::Bool(truth) => write!(text, "{truth}"),
        DataRef::DateTime(time) => write_time(time, text),
        DataRef::Error(_) | DataRef::Empty => text.write_str("#N/A"),
    }
}

fn write_time(time: &ExcelDateTime, text: &mut String) -> std::fmt::Result {
    const MILLISECONDS_PER_DAY: f64 = 86_400_000.0;
    /// The serial date of the year 10,000.
    const LAST_DAY: f64 = 2_958_466.0;
    let days = time.as_f64();
    if !(0.0..LAST_DAY).contains(&days) {
        return write!(text, "{days} days?");
    } else if time.is_duration() || days < 1.0 {
        let milliseconds = (days * MILLISECONDS_PER_DAY).round() as u64;
        let (seconds, milli) = (milliseconds / 1000, milliseconds % 1000);
        return write!(
            text,
            "{}:{:02}:{:02}.{milli:03}",
            seconds / 3600,
            seconds / 60 % 60,
            seconds % 60
        );
    }
    let (year, month, day, hour, minute, second, milli) = time.to_ymd_hms_milli();
    write!(text, "{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}.{milli:03}")
}

/// The result of a step of the decoder, or why it failed.
fn decoded<T, E: Display>(step: impl FnOnce() -> Result<T, E>) -> Result<T, String> {
    let result = guarded(step).ok_or("it is malformed")?;
    result.map_err(|cause| clipped(&cause.to_string()))
}

fn damaged(cause: String) -> Error {
    let problem = format!("the workbook cannot be read ({cause})");
    Error::trace(None, problem, "save it again, or save its table as CSV")
}
