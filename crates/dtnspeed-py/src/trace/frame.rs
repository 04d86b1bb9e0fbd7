//! Reads a pandas DataFrame as a trace, by formatting each cell as its CSV file would have it.

use std::fmt::{self, Write};

use dtnspeed::{Error, Trace, TraceOptions, TraceTable};
use jiff::Timestamp;
use jiff::tz::Offset;
use pyo3::prelude::*;

use crate::array::{doubles, integers, singles};

/// NumPy's "not a time".
const NAT: i64 = i64::MIN;
const NANOSECONDS: i128 = 1_000_000_000;

#[derive(FromPyObject)]
pub(crate) struct DataFrame {
    names: Vec<String>,
    rows: usize,
    /// `None` for those that are not needed.
    columns: Vec<Option<Column>>,
}

/// PyO3 picks the variant whose fields match the attributes of the Python object.
#[derive(FromPyObject)]
enum Column {
    Doubles {
        #[pyo3(from_py_with = doubles)]
        doubles: Vec<f64>,
    },
    Singles {
        #[pyo3(from_py_with = singles)]
        singles: Vec<f32>,
    },
    /// Categorical data. A code that is not an index into `labels` is an empty cell.
    Labels {
        #[pyo3(from_py_with = integers)]
        codes: Vec<i64>,
        labels: Vec<String>,
    },
    /// Ticks since 1970 in UTC, and how many minutes the local clock is ahead.
    Timestamps {
        #[pyo3(from_py_with = integers)]
        ticks: Vec<i64>,
        per_second: i64,
        #[pyo3(from_py_with = integers)]
        offsets: Vec<i64>,
    },
    Durations {
        #[pyo3(from_py_with = integers)]
        ticks: Vec<i64>,
        per_second: i64,
    },
}

impl DataFrame {
    /// For the first rows of a frame.
    pub fn used_columns(&self, options: &TraceOptions) -> Result<Vec<usize>, Error> {
        let table = self.table(options)?;
        Ok((0..self.names.len()).filter(|&column| table.uses(column)).collect())
    }

    pub fn read(self, head: &Self, options: &TraceOptions) -> Result<Trace, Error> {
        let mut table = head.table(options)?;
        for (index, column) in self.columns.iter().enumerate() {
            if let Some(Column::Durations { .. }) = column {
                table.mark_as_seconds(index);
            }
        }
        table.read(self.rows, |row, column, text| self.write(row, column, text))
    }

    fn table(&self, options: &TraceOptions) -> Result<TraceTable, Error> {
        let write = |row, column, text: &mut String| self.write(row, column, text);
        TraceTable::new(&self.names, self.rows, write, options)
    }

    fn write(&self, row: usize, column: usize, text: &mut String) {
        if let Some(column) = &self.columns[column] {
            column.write(row, text).expect("a string takes any text");
        }
    }
}

impl Column {
    /// A float gets its shortest decimal form: 0.1 stays 0.1 in single precision, and the id 7.0 is 7.
    fn write(&self, row: usize, text: &mut String) -> fmt::Result {
        match self {
            Self::Doubles { doubles } if doubles[row].is_nan() => Ok(()),
            Self::Doubles { doubles } => write!(text, "{}", doubles[row]),
            Self::Singles { singles } if singles[row].is_nan() => Ok(()),
            Self::Singles { singles } => write!(text, "{}", singles[row]),
            Self::Labels { codes, labels } => {
                let label = usize::try_from(codes[row]).ok().and_then(|code| labels.get(code));
                text.write_str(label.map_or("", String::as_str))
            }
            Self::Timestamps { ticks, .. } | Self::Durations { ticks, .. } if ticks[row] == NAT => {
                Ok(())
            }
            Self::Timestamps { ticks, per_second, offsets } => {
                let timestamp = Timestamp::from_nanosecond(nanoseconds(ticks[row], *per_second));
                match (timestamp, Offset::from_seconds(60 * offsets[row] as i32)) {
                    (Ok(timestamp), Ok(offset)) => {
                        write!(text, "{}", timestamp.display_with_offset(offset))
                    }
                    _ => text.write_str("a date beyond the year 9999"),
                }
            }
            Self::Durations { ticks, per_second } => {
                let sign = if ticks[row] < 0 { "-" } else { "" };
                let size = nanoseconds(ticks[row], *per_second).abs();
                write!(text, "{sign}{}.{:09}", size / NANOSECONDS, size % NANOSECONDS)
            }
        }
    }
}

fn nanoseconds(ticks: i64, per_second: i64) -> i128 {
    i128::from(ticks) * (NANOSECONDS / i128::from(per_second))
}
