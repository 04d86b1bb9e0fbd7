//! Tables of id, time and position: GPS, AIS, ADS-B, SUMO's CSV and pedestrians.
//!
//! The first lines give the table's `structure`: its `header`, and which `columns` hold what, by
//! their names, their `content` or a known layout. Each line is then split into a `row` of cells,
//! which the `parser` turns into fixes. Tables that are `stored` otherwise give it the same rows.
//! What could be read in two ways, such as 01/02/2024, is settled from all the tables of the trace
//! or refused, never guessed.

mod choice;
mod columns;
mod content;
mod date_order;
mod degrees;
mod header;
mod label;
mod layouts;
mod number;
mod parser;
mod point;
mod row;
mod serial_dates;
mod stored;
mod structure;
mod sumo;
mod time;

pub use stored::TraceTable;
pub(super) use stored::{StoredBytes, Workbook};
pub use structure::SAMPLE_ROWS;

use super::builder::TraceBuilder;
use super::failure::ReadFailure;
use super::fix_properties::FixProperties;
use super::input::TraceInput;
use super::options::TraceOptions;
use crate::Error;
use parser::RowParser;
use row::TableRow;
use structure::{TablePlace, TableStructure};

/// Quotes may hold line ends, but one that is never closed must not swallow the file.
const MOST_LINES_IN_ROW: usize = 100;

/// Reads the tables of one trace, one after another.
pub(super) struct TableReader<'a> {
    options: &'a TraceOptions,
    /// The structure of the first table, which the others are likely to share.
    first: Option<TableStructure>,
    parser: Option<RowParser>,
}

impl<'a> TableReader<'a> {
    pub fn new(options: &'a TraceOptions) -> Self {
        Self { options, first: None, parser: None }
    }

    /// Whether the text that starts with `sample` is a table of the same structure as the first.
    pub fn is_like_the_first(&self, sample: &str) -> bool {
        self.first.as_ref().is_some_and(|first| first.fits(sample))
    }

    pub fn read_text(
        &mut self,
        input: &mut TraceInput,
        builder: &mut TraceBuilder,
    ) -> Result<(), ReadFailure> {
        let (structure, rows) = match &self.first {
            Some(first) if first.fits(input.sample()) => first.again(input.sample()),
            _ => TableStructure::find(input.sample(), self.place(builder), self.options)
                .map_err(ReadFailure::unrecognised)?,
        };
        let mut row = TableRow::new(structure.separator);
        let parser = self.begin(structure, &rows, builder)?;
        while let Some((line, text)) = input.next_line()? {
            if line < parser.structure.first_line {
                continue;
            }
            row.start(text);
            if !parser.structure.is_skipped(&row) {
                close_quotes(&mut row, line, input)?;
                parser.structure.rejoin_timestamp(&mut row);
                parser.structure.check_width(&row, line)?;
                parser.add(&row, line, builder)?;
            }
        }
        Ok(())
    }

    /// What the tables say of their fixes, if there was any table.
    pub fn finish(self, builder: &mut TraceBuilder) -> Result<Option<FixProperties>, Error> {
        self.parser.map(|parser| parser.finish(self.options, builder)).transpose()
    }

    fn place(&self, builder: &TraceBuilder) -> TablePlace {
        match (&self.first, builder.is_in_one_of_several_files()) {
            (Some(_), _) => TablePlace::Later,
            (None, true) => TablePlace::First,
            (None, false) => TablePlace::Alone,
        }
    }

    /// The parser, made ready for a table with these first `rows`.
    fn begin(
        &mut self,
        structure: TableStructure,
        rows: &[TableRow],
        builder: &mut TraceBuilder,
    ) -> Result<&mut RowParser, Error> {
        if self.first.is_none() {
            structure.note.iter().for_each(|note| builder.note(note.clone()));
            self.first = Some(structure.clone());
        }
        let parser = RowParser::new(structure, rows, self.options)?;
        let parser = match self.parser.take() {
            Some(earlier) => parser.after(earlier)?,
            None => parser,
        };
        Ok(self.parser.insert(parser))
    }
}

/// Adds further lines to a row for as long as it ends inside quotes.
fn close_quotes(row: &mut TableRow, line: usize, input: &mut TraceInput) -> Result<(), Error> {
    while row.is_open() {
        match input.next_line()? {
            Some((next, text)) if next < line + MOST_LINES_IN_ROW => row.extend(text),
            _ => {
                let remedy = "close it or remove it; the file may be cut short";
                return Err(Error::trace(Some(line), "a quote is never closed", remedy));
            }
        }
    }
    Ok(())
}
