//! Tables of id, time and position: GPS, AIS, ADS-B, SUMO's CSV and pedestrians.
//!
//! The first lines give the table's `structure`: its separator, and which `columns` hold what. Each
//! line is then split into a `row` of cells, which the `parser` turns into fixes. What could be
//! read in two ways, such as 01/02/2024, is settled from the whole table or refused, never guessed.

mod columns;
mod date_order;
mod degrees;
mod in_vehicle;
mod label;
mod memory;
mod number;
mod parser;
mod row;
mod serial_dates;
mod structure;
mod time;

use super::builder::{FixProperties, TraceBuilder};
use super::input::TraceInput;
use super::options::TraceOptions;
use crate::Error;
pub use memory::TraceTable;
use parser::RowParser;
use row::TableRow;
use structure::TableStructure;

/// Quotes may hold line ends, but one that is never closed must not swallow the file.
const MOST_LINES_IN_ROW: usize = 100;

pub(super) fn read(
    input: &mut TraceInput,
    builder: &mut TraceBuilder,
    options: &TraceOptions,
) -> Result<FixProperties, Error> {
    let (structure, rows) = TableStructure::find(input.sample(), options)?;
    let mut parser = RowParser::new(structure, &rows, options)?;
    let mut row = TableRow::new(parser.structure.separator);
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
    parser.finish(builder)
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
