//! A table that is in memory already, such as a data frame, read by the rules for a file.

use super::{row_of, with_row_for_line};
use crate::Error;
use crate::trace::motion::Trace;
use crate::trace::read::TraceOptions;
use crate::trace::read::builder::TraceBuilder;
use crate::trace::read::table::label::ColumnUnit;
use crate::trace::read::table::parser::RowParser;
use crate::trace::read::table::row::TableRow;
use crate::trace::read::table::structure::{SAMPLE_ROWS, TablePlace, TableStructure};
use crate::trace::time::timestamp::DAY;

/// Reads a table in memory, such as a data frame, into the [`Trace`] that its CSV file would give.
///
/// Columns are found by their names and their first cells, and cells are read as text, so units,
/// dates and blanks work as in a file. For plain numbers, [`Trace::from_fixes`] is simpler.
///
/// ```
/// use dtnspeed::{TraceOptions, TraceTable};
///
/// let names = ["bus", "colour", "time", "x (km)", "y (km)"];
/// let rows = [["7", "red", "08:00:00", "0", "2"], ["7", "red", "08:01:00", "0.5", "2"]];
/// let write = |row: usize, column: usize, text: &mut String| text.push_str(rows[row][column]);
/// let table = TraceTable::new(&names, rows.len(), write, &TraceOptions::default())?;
/// assert!(!table.uses(1));
///
/// let trace = table.read(rows.len(), write)?;
/// let bus = trace.node("7").unwrap();
/// assert_eq!(bus.position_at(8.0 * 3600.0 + 30.0), Some([250.0, 2000.0]));
/// # Ok::<(), dtnspeed::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct TraceTable {
    structure: TableStructure,
    is_used: Vec<bool>,
    options: TraceOptions,
    /// Whether the times are durations, which count from the start of a day in another column.
    has_times_of_day: bool,
}

impl TraceTable {
    /// Finds the id, the time and the position among the columns of these names. `write` gives the
    /// cells of the first `rows`, as for [`read`](Self::read) but in every column.
    ///
    /// # Errors
    /// If one of those is missing, or an option is invalid or names a format other than a table.
    pub fn new(
        names: &[impl AsRef<str>],
        rows: usize,
        write: impl Fn(usize, usize, &mut String),
        options: &TraceOptions,
    ) -> Result<Self, Error> {
        options.validate()?;
        if let Some(format) = options.format.filter(|format| !format.is_tabular()) {
            let (value, allowed) = (format!("{format:?}").to_lowercase(), "csv for a table");
            return Err(Error::option("--format", value, allowed));
        }
        let row = |index| {
            let mut row = TableRow::new(b',');
            row.fill(names.len(), |column, text| write(index, column, text));
            row
        };
        let first: Vec<TableRow> = (0..rows.min(SAMPLE_ROWS)).map(row).collect();
        let structure =
            TableStructure::of_stored(row_of(names), &first, TablePlace::Alone, options)?;
        let mut is_used = vec![false; names.len()];
        structure.columns.used().for_each(|column| is_used[column] = true);
        Ok(Self { structure, is_used, options: options.clone(), has_times_of_day: false })
    }

    /// Whether [`read`](Self::read) will ask for the cells of this column, counted from 0. The
    /// others need not be loaded.
    pub fn uses(&self, column: usize) -> bool {
        self.is_used.get(column) == Some(&true)
    }

    /// Declares that a column's numbers are seconds, whatever its name or their size suggests: for
    /// a column that had a type of time before it became text. Beside a column of dates they count
    /// from midnight. It has no effect unless this is the column of times.
    pub fn mark_as_seconds(&mut self, column: usize) {
        let columns = &mut self.structure.columns;
        if column == columns.time {
            columns.labels[column].unit = Some(ColumnUnit::Time { count: 1.0, seconds: 1.0 });
            (columns.counts_frames, self.options.frame_rate) = (false, None);
            self.has_times_of_day = columns.date.is_some();
        }
    }

    /// Reads so many rows. `write` is given a row and a column, and appends that cell to the text
    /// as a file would have it, or nothing for a blank. It may be asked for a cell more than once.
    ///
    /// # Errors
    /// If a cell cannot be read, in which case the message counts rows from 0; if the units or
    /// dates are ambiguous; or if no row gives a position.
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
                    && column == self.structure.columns.time
                    && let Some(time) = time_of_day(&text[start..])
                {
                    text.replace_range(start.., &time);
                }
            });
            !self.structure.is_skipped(row)
        })
        .map_err(with_row_for_line)
    }

    /// `fetch` fills in a row, and says whether it holds data.
    fn read_rows(
        &self,
        rows: usize,
        fetch: impl Fn(usize, &mut TableRow) -> bool,
    ) -> Result<Trace, Error> {
        let first = (0..rows).filter_map(|index| {
            let mut row = TableRow::new(b',');
            fetch(index, &mut row).then_some(row)
        });
        let first: Vec<TableRow> = first.take(SAMPLE_ROWS).collect();
        let mut parser = RowParser::new(self.structure.clone(), &first, &self.options)?;
        let (mut row, mut builder) = (TableRow::new(b','), TraceBuilder::for_table_in_memory());
        self.structure.note.iter().for_each(|note| builder.note(note.clone()));
        for index in 0..rows {
            if fetch(index, &mut row) {
                parser.add(&row, index, &mut builder)?;
            }
        }
        let properties = parser.finish(&self.options, &mut builder)?;
        builder.finish(properties, &self.options)
    }
}

/// Seconds since midnight as H:M:S, with the same decimals.
fn time_of_day(seconds: &str) -> Option<String> {
    let (whole, decimals) = seconds.split_at(seconds.find('.').unwrap_or(seconds.len()));
    let whole = whole.parse::<u32>().ok().filter(|&whole| f64::from(whole) <= DAY)?;
    Some(format!("{}:{:02}:{:02}{decimals}", whole / 3600, whole / 60 % 60, whole % 60))
}
