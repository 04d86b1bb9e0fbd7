//! One column of a Parquet table, whose values become cells as a CSV file would have them.

use std::fmt::{self, Write};

use parquet::basic::{ConvertedType, LogicalType, TimeUnit};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl};
use parquet::data_type::{ByteArray, DataType};
use parquet::errors::ParquetError;
use parquet::schema::types::ColumnDescriptor;

use super::parquet_metadata::ReferenceSystem;
use crate::trace::read::table::row::StoredValue;
use crate::trace::time::timestamp::DAY;

/// What a column's values stand for.
#[derive(Clone, Copy)]
pub(super) enum Meaning {
    Plain,
    /// Since 1970, at so many to the second.
    Instant(i64),
    /// Since midnight, likewise.
    TimeOfDay(i64),
    /// A length of time, likewise. It is written in seconds.
    Duration(i64),
    Days,
    /// A point in well-known binary, or one of its two coordinates.
    Point(ReferenceSystem),
    Coordinate(ReferenceSystem, usize),
    /// With so many digits after the point.
    Decimal(i32),
}

enum Values {
    Integers(Vec<i64>),
    Singles(Vec<f32>),
    Doubles(Vec<f64>),
    Bytes(Vec<ByteArray>),
}

pub(super) struct ParquetColumn {
    reader: ColumnReader,
    meaning: Meaning,
    /// The definition level of a value that is not null.
    present_level: i16,
    /// The current batch: its values, and for each row its index among them.
    values: Values,
    indices: Vec<Option<u32>>,
}

impl ParquetColumn {
    /// The meaning that is `stated` in the metadata holds unless Parquet's types give one.
    pub fn new(reader: ColumnReader, about: &ColumnDescriptor, stated: Meaning) -> Self {
        let per_second = |unit: &TimeUnit| match unit {
            TimeUnit::MILLIS => 1_000,
            TimeUnit::MICROS => 1_000_000,
            TimeUnit::NANOS => 1_000_000_000,
        };
        let meaning = match (about.logical_type_ref(), about.converted_type()) {
            _ if matches!(reader, ColumnReader::Int96ColumnReader(_)) => {
                Meaning::Instant(1_000_000)
            }
            (Some(LogicalType::Timestamp(time)), _) => Meaning::Instant(per_second(&time.unit)),
            (Some(LogicalType::Time(time)), _) => Meaning::TimeOfDay(per_second(&time.unit)),
            (_, ConvertedType::TIMESTAMP_MILLIS) => Meaning::Instant(1_000),
            (_, ConvertedType::TIMESTAMP_MICROS) => Meaning::Instant(1_000_000),
            (_, ConvertedType::DATE) => Meaning::Days,
            (_, ConvertedType::DECIMAL) => Meaning::Decimal(about.type_scale()),
            _ => stated,
        };
        let (present_level, values) = (about.max_def_level(), Values::Integers(Vec::new()));
        Self { reader, meaning, present_level, values, indices: Vec::new() }
    }

    /// Decodes the next batch.
    pub fn read(&mut self, rows: usize) -> Result<(), ParquetError> {
        fn batch<T: DataType, V>(
            reader: &mut ColumnReaderImpl<T>,
            (rows, levels): (usize, &mut Vec<i16>),
            convert: impl Fn(T::T) -> V,
        ) -> Result<Vec<V>, ParquetError> {
            let mut values = Vec::new();
            if reader.read_records(rows, Some(levels), None, &mut values)?.0 != rows {
                return Err(ParquetError::EOF("a column is too short".to_owned()));
            }
            Ok(values.into_iter().map(convert).collect())
        }
        let mut levels = Vec::new();
        let wanted = (rows, &mut levels);
        self.values = match &mut self.reader {
            ColumnReader::BoolColumnReader(it) => Values::Integers(batch(it, wanted, i64::from)?),
            ColumnReader::Int32ColumnReader(it) => Values::Integers(batch(it, wanted, i64::from)?),
            ColumnReader::Int64ColumnReader(it) => Values::Integers(batch(it, wanted, |it| it)?),
            ColumnReader::Int96ColumnReader(it) => {
                Values::Integers(batch(it, wanted, |time| time.to_micros())?)
            }
            ColumnReader::FloatColumnReader(it) => Values::Singles(batch(it, wanted, |it| it)?),
            ColumnReader::DoubleColumnReader(it) => Values::Doubles(batch(it, wanted, |it| it)?),
            ColumnReader::ByteArrayColumnReader(it) => Values::Bytes(batch(it, wanted, |it| it)?),
            ColumnReader::FixedLenByteArrayColumnReader(it) => {
                Values::Bytes(batch(it, wanted, ByteArray::from)?)
            }
        };
        levels.resize(rows, self.present_level);
        let mut next = 0..;
        self.indices.clear();
        self.indices.extend(
            levels.iter().map(|&it| if it == self.present_level { next.next() } else { None }),
        );
        Ok(())
    }

    /// A row's value, if it is a number or an instant.
    pub fn value(&self, row: usize) -> Option<StoredValue> {
        let index = self.indices[row]? as usize;
        match (&self.values, self.meaning) {
            (Values::Doubles(all), Meaning::Coordinate(system, axis)) => {
                Some(StoredValue::Number(system.convert(axis, *all.get(index)?)))
            }
            (Values::Doubles(all), _) => Some(StoredValue::Number(*all.get(index)?)),
            (Values::Integers(all), Meaning::Plain) => {
                Some(StoredValue::Number(*all.get(index)? as f64))
            }
            (Values::Integers(all), Meaning::Instant(per_second)) => {
                let ticks = all.get(index)?;
                let fraction = ticks.rem_euclid(per_second) as f64 / per_second as f64;
                Some(StoredValue::Instant(ticks.div_euclid(per_second) as f64 + fraction))
            }
            _ => None,
        }
    }

    /// Appends a row's cell, or nothing if it is null.
    pub fn write(&self, row: usize, text: &mut String) {
        let Some(index) = self.indices[row].map(|index| index as usize) else { return };
        // Writing to a string cannot fail.
        _ = match &self.values {
            Values::Integers(all) => all.get(index).map(|&it| self.write_integer(it.into(), text)),
            Values::Singles(all) => all.get(index).map(|it| write!(text, "{it}")),
            Values::Doubles(all) => all.get(index).map(|&it| match self.meaning {
                Meaning::Coordinate(system, axis) => write!(text, "{}", system.convert(axis, it)),
                _ => write!(text, "{it}"),
            }),
            Values::Bytes(all) => all.get(index).map(|it| self.write_bytes(it.data(), text)),
        };
    }

    fn write_integer(&self, integer: i128, text: &mut String) -> fmt::Result {
        let nanoseconds = |per_second: i64| integer * (1_000_000_000 / i128::from(per_second));
        let instant = |nanoseconds: i128| {
            // Kept within the years that have four digits.
            let within = nanoseconds.clamp(-(10_i128.pow(19)), 10_i128.pow(20));
            jiff::Timestamp::from_nanosecond(within).unwrap_or_default()
        };
        match self.meaning {
            Meaning::Plain | Meaning::Point(_) | Meaning::Coordinate(..) => {
                write!(text, "{}", integer as i64)
            }
            Meaning::Duration(per_second) => write!(text, "{}", integer as f64 / per_second as f64),
            Meaning::Decimal(scale) => write!(text, "{integer}e{}", -i64::from(scale)),
            Meaning::Instant(per_second) => write!(text, "{}", instant(nanoseconds(per_second))),
            Meaning::Days => {
                write!(text, "{}", instant(nanoseconds(1) * DAY as i128).strftime("%F"))
            }
            Meaning::TimeOfDay(per_second) => {
                let (whole, part) = (
                    nanoseconds(per_second) / 1_000_000_000,
                    nanoseconds(per_second) % 1_000_000_000,
                );
                write!(text, "{}:{:02}:{:02}.{part:09}", whole / 3600, whole / 60 % 60, whole % 60)
            }
        }
    }

    fn write_bytes(&self, bytes: &[u8], text: &mut String) -> fmt::Result {
        if let (Meaning::Decimal(_), 1..=16) = (self.meaning, bytes.len()) {
            let sign = i128::from(bytes[0].cast_signed());
            let integer = bytes[1..].iter().fold(sign, |sum, &byte| sum << 8 | i128::from(byte));
            self.write_integer(integer, text)
        } else if let Some([x, y]) = binary_point(bytes) {
            match self.meaning {
                Meaning::Point(it) => {
                    write!(text, "POINT ({} {})", it.convert(0, x), it.convert(1, y))
                }
                _ => write!(text, "POINT ({x} {y})"),
            }
        } else if let Ok(words) = str::from_utf8(bytes) {
            text.write_str(words)
        } else {
            bytes.iter().take(32).try_for_each(|byte| write!(text, "{byte:02x}"))
        }
    }
}

/// The x and y of a point in well-known binary, as GeoParquet holds it: a byte order, a type, and
/// two to four doubles.
fn binary_point(bytes: &[u8]) -> Option<[f64; 2]> {
    let (&[order @ (0 | 1), a, b, c, d], numbers) = bytes.split_first_chunk()? else { return None };
    let (kind, double): (u32, fn([u8; 8]) -> f64) = match order {
        0 => (u32::from_be_bytes([a, b, c, d]), f64::from_be_bytes),
        _ => (u32::from_le_bytes([a, b, c, d]), f64::from_le_bytes),
    };
    // Heights and measures add thousands to the type, or set its two top bits.
    let ([x, y, ..], []) = numbers.as_chunks() else { return None };
    ((kind & 0x3fff_ffff) % 1000 == 1 && kind & 0x2000_0000 == 0).then(|| [double(*x), double(*y)])
}
