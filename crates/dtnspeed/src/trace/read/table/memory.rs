//! A table that is in memory already, such as a data frame, read by the rules for a file.

use super::super::{Builder, Trace, TraceFormat, TraceOptions};
use super::Table;
use super::heading::Unit;
use super::row::Row;
use super::shape::{SAMPLE_ROWS, Shape};
use super::stamp::DAY;
use crate::Error;

/// Reads a table in memory into the very [`Trace`] that its CSV file would give.
///
/// ```
/// use dtnspeed::{TraceOptions, internal::TraceTable};
///
/// let rows = [["bus", "red", "0", "0", "5"], ["bus", "red", "10", "80", "5"]];
/// let table = TraceTable::new(&["id", "colour", "time", "x", "y"], &TraceOptions::default())?;
/// assert!(!table.uses(1));
/// let trace = table.read(rows.len(), |row, column, text| text.push_str(rows[row][column]))?;
/// assert_eq!(trace.duration(), 10.0);
/// # Ok::<(), dtnspeed::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct TraceTable {
    shape: Shape,
    is_used: Vec<bool>,
    options: TraceOptions,
    /// Whether the times are durations, which count from the start of a day in another column.
    has_times_of_day: bool,
}

impl TraceTable {
    /// Finds the id, the time and the position among the columns of these names.
    pub fn new(names: &[impl AsRef<str>], options: &TraceOptions) -> Result<Self, Error> {
        options.validate()?;
        if let Some(format) = options.format.filter(|&format| format != TraceFormat::Table) {
            let (value, allowed) = (format!("{format:?}").to_lowercase(), "csv for a table");
            return Err(Error::option("--format", value, allowed));
        }
        let mut header = Row::new(b',');
        header.fill(names.len(), |column, text| text.push_str(names[column].as_ref()));
        let shape = Shape::in_memory(header, options)?;
        let mut is_used = vec![false; names.len()];
        shape.columns.used().for_each(|column| is_used[column] = true);
        Ok(Self { shape, is_used, options: options.clone(), has_times_of_day: false })
    }

    /// Whether [`read`](Self::read) will ask for this column's cells.
    pub fn uses(&self, column: usize) -> bool {
        self.is_used.get(column) == Some(&true)
    }

    /// Says that a column's numbers are seconds, whatever its name or their size suggests.
    pub fn mark_as_seconds(&mut self, column: usize) {
        let columns = &mut self.shape.columns;
        if column == columns.time {
            columns.headings[column].unit = Some(Unit::Time { count: 1.0, seconds: 1.0 });
            (columns.counts_frames, self.options.frame_rate) = (false, None);
            self.has_times_of_day = columns.date.is_some();
        }
    }

    /// Reads so many rows. `write` is given a row and a column, and appends that cell to the text
    /// as a file would spell it, or nothing for a blank. Errors count rows from 0.
    pub fn read(
        &self,
        rows: usize,
        write: impl Fn(usize, usize, &mut String),
    ) -> Result<Trace, Error> {
        self.read_rows(rows, |index, row| {
            row.fill(self.is_used.len(), |column, text| {
                let start = text.len();
                if self.is_used[column] {
                    write(index, column, text);
                }
                if self.has_times_of_day
                    && column == self.shape.columns.time
                    && let Some(time) = time_of_day(&text[start..])
                {
                    text.replace_range(start.., &time);
                }
            });
            !self.shape.is_filler(row)
        })
        .map_err(of_rows)
    }

    /// `fetch` fills in a row, and says whether it holds data.
    fn read_rows(
        &self,
        rows: usize,
        fetch: impl Fn(usize, &mut Row) -> bool,
    ) -> Result<Trace, Error> {
        let first = (0..rows).filter_map(|index| {
            let mut row = Row::new(b',');
            fetch(index, &mut row).then_some(row)
        });
        let first: Vec<Row> = first.take(SAMPLE_ROWS).collect();
        let mut table = Table::new(self.shape.clone(), &first, &self.options)?;
        let (mut row, mut builder) = (Row::new(b','), Builder::default());
        for index in 0..rows {
            if fetch(index, &mut row) {
                table.add(&row, index, &mut builder)?;
            }
        }
        let layout = table.finish(&mut builder)?;
        builder.finish(layout, &self.options)
    }
}

/// Seconds since midnight as H:M:S, with the same decimals.
fn time_of_day(seconds: &str) -> Option<String> {
    let (whole, decimals) = seconds.split_at(seconds.find('.').unwrap_or(seconds.len()));
    let whole = whole.parse::<u32>().ok().filter(|&whole| f64::from(whole) <= DAY)?;
    Some(format!("{}:{:02}:{:02}{decimals}", whole / 3600, whole / 60 % 60, whole % 60))
}

/// The same error, for a table that has rows and is no file.
fn of_rows(mut error: Error) -> Error {
    if let Error::Trace { line, problem, .. } = &mut error {
        *problem = match line.take() {
            Some(row) => format!("row {row}, counting from 0: {problem}"),
            None => problem.replace("the file's", "the table's"),
        };
    }
    error
}
