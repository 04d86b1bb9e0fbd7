//! Tables that are not lines of text: Parquet, xlsx, JSON, and those in memory.

mod json;
mod memory;
mod parquet;
mod parquet_column;
mod parquet_limits;
mod parquet_metadata;
mod xlsx;

use std::fs::File;
use std::io::{self, Cursor, Read, Seek, SeekFrom};

pub use memory::TraceTable;
pub(in crate::trace::read) use xlsx::Workbook;

use super::TableReader;
use super::row::TableRow;
use super::structure::TableStructure;
use crate::Error;
use crate::message::message;
use crate::trace::read::builder::TraceBuilder;
use crate::trace::read::failure::ReadFailure;

/// No table of fixes is wider.
const MOST_COLUMNS: usize = 1000;

/// The bytes of a file that has its index at the end.
pub(in crate::trace::read) enum StoredBytes {
    File(File),
    Memory(Cursor<Vec<u8>>),
}

impl Read for StoredBytes {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self {
            Self::File(file) => file.read(buffer),
            Self::Memory(bytes) => bytes.read(buffer),
        }
    }
}

impl Seek for StoredBytes {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        match self {
            Self::File(file) => file.seek(to),
            Self::Memory(bytes) => bytes.seek(to),
        }
    }
}

impl TableReader<'_> {
    /// The structure of a table with these columns and first `rows`.
    fn stored_structure(
        &self,
        names: &[String],
        rows: &[TableRow],
        builder: &TraceBuilder,
    ) -> Result<TableStructure, ReadFailure> {
        TableStructure::of_stored(row_of(names), rows, self.place(builder), self.options)
            .map_err(ReadFailure::unrecognised)
    }
}

fn row_of(cells: &[impl AsRef<str>]) -> TableRow {
    let mut row = TableRow::new(b',');
    row.fill(cells.len(), |column, text| text.push_str(cells[column].as_ref()));
    row
}

/// The same error, with the row in its text in place of a file's line.
fn with_row_for_line(mut error: Error) -> Error {
    let Error::Trace { line, .. } = &mut error else { return error };
    let Some(row) = line.take() else { return error };
    error.rephrased(|problem, _| {
        *problem = message![format!("row {row}, counting from 0: "), problem.clone()];
    })
}
