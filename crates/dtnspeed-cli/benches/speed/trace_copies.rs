//! Copies a generated CSV trace into a folder of files, and into a Parquet file.

use std::error::Error;
use std::fs::{self, File};
use std::path::Path;

use parquet::basic::Compression;
use parquet::data_type::{DoubleType, Int64Type};
use parquet::file::properties::WriterProperties;
use parquet::file::writer::SerializedFileWriter;
use parquet::schema::parser::parse_message_type;

const FILES: usize = 500;
/// The size of a row group that pandas writes.
const GROUP_ROWS: usize = 1 << 20;

pub fn write(table: &Path, folder: &Path, parquet: &Path) -> Result<(), Box<dyn Error>> {
    let mut reader = csv::Reader::from_path(table)?;
    let header = reader.headers()?.clone();
    let id = header.iter().position(|name| name == "id").ok_or("no column of ids")?;
    fs::create_dir(folder)?;
    let files = (0..FILES).map(|file| csv::Writer::from_path(folder.join(format!("{file}.csv"))));
    let mut files = files.collect::<Result<Vec<_>, _>>()?;
    files.iter_mut().try_for_each(|file| file.write_record(&header))?;
    let field =
        |name| format!("required {} {name};", if name == "id" { "int64" } else { "double" });
    let schema = format!("message trace {{ {} }}", header.iter().map(field).collect::<String>());
    let snappy = WriterProperties::builder().set_compression(Compression::SNAPPY).build();
    let mut writer = SerializedFileWriter::new(
        File::create(parquet)?,
        parse_message_type(&schema)?.into(),
        snappy.into(),
    )?;
    let mut rows = reader.records().peekable();
    while rows.peek().is_some() {
        let mut columns = vec![Vec::<f64>::new(); header.len()];
        for row in rows.by_ref().take(GROUP_ROWS) {
            let row = row?;
            files[row[id].parse::<usize>()? % FILES].write_record(&row)?;
            for (column, cell) in columns.iter_mut().zip(&row) {
                column.push(cell.parse()?);
            }
        }
        let mut group = writer.next_row_group()?;
        for (at, values) in columns.iter().enumerate() {
            let mut column = group.next_column()?.ok_or("too few columns")?;
            if at == id {
                let ids: Vec<i64> = values.iter().map(|&id| id as i64).collect();
                column.typed::<Int64Type>().write_batch(&ids, None, None)?;
            } else {
                column.typed::<DoubleType>().write_batch(values, None, None)?;
            }
            column.close()?;
        }
        group.close()?;
    }
    writer.close()?;
    Ok(files.iter_mut().try_for_each(csv::Writer::flush)?)
}
