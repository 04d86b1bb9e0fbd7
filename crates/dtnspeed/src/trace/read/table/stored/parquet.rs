//! Parquet tables, read a batch of rows at a time, and only in the columns that are needed.

use std::fmt::Display;

use bytes::Bytes;
use parquet::column::reader::get_column_reader;
use parquet::errors::ParquetError;
use parquet::file::metadata::FileMetaData;
use parquet::file::reader::{FileReader, SerializedFileReader};

use super::parquet_column::{Meaning, ParquetColumn};
use super::parquet_limits::{CheckedFile, CheckedPages};
use super::parquet_metadata::{durations, geometries};
use super::{MOST_COLUMNS, StoredBytes, with_row_for_line};
use crate::Error;
use crate::trace::read::builder::{MOST_FIXES, TraceBuilder, too_large};
use crate::trace::read::failure::ReadFailure;
use crate::trace::read::guard::guarded;
use crate::trace::read::progress::ReadProgress;
use crate::trace::read::table::TableReader;
use crate::trace::read::table::label::ColumnUnit;
use crate::trace::read::table::row::TableRow;
use crate::trace::read::table::structure::SAMPLE_ROWS;
use crate::wording::clipped;

const BATCH_ROWS: usize = 8192;

impl TableReader<'_> {
    /// Returns about how many bytes were decoded.
    pub(in crate::trace::read) fn read_parquet(
        &mut self,
        bytes: StoredBytes,
        progress: &ReadProgress,
        builder: &mut TraceBuilder,
    ) -> Result<u64, ReadFailure> {
        let mut table = ParquetTable::open(bytes)?;
        let (mut first, mut row) = (table.first_rows()?, TableRow::new(b','));
        let mut structure = self.stored_structure(&table.names, &first, builder)?;
        let columns = &mut structure.columns;
        if let Meaning::Duration(per_second) = table.meanings[columns.time] {
            columns.labels[columns.time].unit = Some(ColumnUnit::Time { count: 1.0, seconds: 1.0 });
            columns.counts_frames = false;
            if columns.date.is_some() {
                table.meanings[columns.time] = Meaning::TimeOfDay(per_second);
                first = table.first_rows()?;
            }
        }
        let parser = self.begin(structure, &first, builder)?;
        let mut is_used = vec![false; table.names.len()];
        parser.structure.columns.used().for_each(|column| is_used[column] = true);
        let (numeric, mut done) = (parser.numeric_columns(), 0);
        table.each_batch(BATCH_ROWS, &is_used, |columns, rows| {
            for index in 0..rows {
                fill(&mut row, columns, index, &numeric);
                parser.add(&row, done + index, builder).map_err(with_row_for_line)?;
            }
            done += rows;
            let share = rows as f64 / table.rows.max(1) as f64;
            progress.advance((share * table.bytes as f64) as u64).map_err(damaged)?;
            Ok(true)
        })?;
        Ok(8 * (done * is_used.iter().filter(|&&used| used).count()) as u64)
    }
}

/// Makes a row of a batch. The `numeric` columns keep their values, which saves writing them out.
fn fill(row: &mut TableRow, columns: &[Option<ParquetColumn>], index: usize, numeric: &[usize]) {
    row.fill_stored(columns.len(), |at, text| {
        let column = columns[at].as_ref()?;
        let value = numeric.contains(&at).then(|| column.value(index)).flatten();
        if value.is_none() {
            column.write(index, text);
        }
        value
    });
}

struct ParquetTable {
    file: Box<dyn FileReader>,
    /// Of the leaves that hold one value for each row. Lists are left out.
    names: Vec<String>,
    leaves: Vec<usize>,
    meanings: Vec<Meaning>,
    rows: u64,
    bytes: u64,
}

impl ParquetTable {
    fn open(bytes: StoredBytes) -> Result<Self, Error> {
        let file = decoded(|| -> Result<Box<dyn FileReader>, _> {
            Ok(match bytes {
                StoredBytes::File(file) => Box::new(SerializedFileReader::new(CheckedFile(file))?),
                StoredBytes::Memory(bytes) => Box::new(SerializedFileReader::new(CheckedFile(
                    Bytes::from(bytes.into_inner()),
                ))?),
            })
        })?;
        let schema = file.metadata().file_metadata().schema_descr();
        let leaves = schema.columns().iter().enumerate().filter(|(_, it)| it.max_rep_level() == 0);
        let (leaves, mut names): (_, Vec<String>) =
            leaves.take(MOST_COLUMNS).map(|(at, it)| (at, it.path().string())).unzip();
        let meanings = stated_meanings(file.metadata().file_metadata(), &mut names);
        let groups = file.metadata().row_groups();
        let total = |sizes: &mut dyn Iterator<Item = i64>| {
            sizes.fold(0, |sum: u64, size| sum.saturating_add(size.unsigned_abs()))
        };
        let rows = total(&mut groups.iter().map(|group| group.num_rows()));
        if rows > MOST_FIXES as u64 {
            return Err(too_large());
        }
        let bytes =
            total(&mut groups.iter().flat_map(|it| it.columns()).map(|it| it.compressed_size()));
        Ok(Self { file, names, leaves, meanings, rows, bytes })
    }

    fn first_rows(&self) -> Result<Vec<TableRow>, Error> {
        let (mut first, mut row) = (Vec::new(), TableRow::new(b','));
        self.each_batch(SAMPLE_ROWS, &vec![true; self.names.len()], |columns, rows| {
            for index in 0..rows.min(SAMPLE_ROWS - first.len()) {
                fill(&mut row, columns, index, &[]);
                first.push(row.clone());
            }
            Ok(first.len() < SAMPLE_ROWS)
        })?;
        Ok(first)
    }

    /// Gives `take` the columns that are used and the count of rows, until it returns false.
    fn each_batch(
        &self,
        batch: usize,
        is_used: &[bool],
        mut take: impl FnMut(&[Option<ParquetColumn>], usize) -> Result<bool, Error>,
    ) -> Result<(), Error> {
        let schema = self.file.metadata().file_metadata().schema_descr();
        for index in 0..self.file.num_row_groups() {
            let group = decoded(|| self.file.get_row_group(index))?;
            let open = |at: usize| {
                let about = schema.column(self.leaves[at]);
                let pages = CheckedPages(group.get_column_page_reader(self.leaves[at])?);
                let reader = get_column_reader(about.clone(), Box::new(pages));
                Ok(ParquetColumn::new(reader, &about, self.meanings[at]))
            };
            let columns = (0..is_used.len()).map(|at| is_used[at].then(|| decoded(|| open(at))));
            let mut columns = columns.map(Option::transpose).collect::<Result<Vec<_>, _>>()?;
            let mut left = group.metadata().num_rows().unsigned_abs() as usize;
            while left > 0 {
                let rows = left.min(batch);
                columns.iter_mut().flatten().try_for_each(|it| decoded(|| it.read(rows)))?;
                left -= rows;
                if !take(&columns, rows)? {
                    return Ok(());
                }
            }
        }
        Ok(())
    }
}

/// What the metadata say of each column. A point's two coordinates are renamed after their unit.
fn stated_meanings(file: &FileMetaData, names: &mut [String]) -> Vec<Meaning> {
    let (durations, geometries) = (durations(file).unwrap_or_default(), geometries(file));
    let meaning = |name: &mut String| {
        for (column, system) in &geometries {
            let axis = match name.strip_prefix(column) {
                Some("") => return Meaning::Point(*system),
                Some(".x") => 0,
                Some(".y") => 1,
                _ => continue,
            };
            *name = format!("{column}.{}", system.axes()[axis]);
            return Meaning::Coordinate(*system, axis);
        }
        let duration = durations.iter().find(|(column, _)| column == name);
        duration.map_or(Meaning::Plain, |&(_, per_second)| Meaning::Duration(per_second))
    };
    names.iter_mut().map(meaning).collect()
}

fn decoded<T>(step: impl FnOnce() -> Result<T, ParquetError>) -> Result<T, Error> {
    guarded(step).ok_or_else(|| damaged("it is malformed"))?.map_err(damaged)
}

fn damaged(cause: impl Display) -> Error {
    let cause = cause.to_string();
    let cause = clipped(cause.trim_start_matches("Parquet error: "));
    let remedy = "copy it again, or write it with snappy, gzip, lz4 or zstd compression";
    Error::trace(None, format!("the Parquet file cannot be read ({cause})"), remedy)
}
