//! Reads a table's times as seconds, from numbers in any unit, times of day or dates.

use super::columns::TableColumns;
use super::date_order::DateOrderResolver;
use super::label::{ColumnRole, ColumnUnit};
use super::number::{DecimalMarks, is_missing};
use super::row::{StoredValue, TableRow};
use super::serial_dates::{SPREADSHEET_DAYS, SerialDateCheck};
use crate::Error;
use crate::message::{message, option, option_with};
use crate::trace::read::builder::TraceBuilder;
use crate::trace::read::options::{Coordinates, TraceOptions};
use crate::trace::time::timestamp::{DAY, Timestamp, days_and_time};
use crate::trace::time::{DateOrder, EARLIEST_UNIX_TIME, TimeEncoding, TimeSpelling};
use crate::wording::quoted;

pub(super) struct TimeParser {
    /// The columns of the time, and of the date if it has its own.
    time: usize,
    date: Option<usize>,
    decimals: DecimalMarks,
    spelling: TimeSpelling,
    dates: DateOrderResolver,
    /// A bit for each hour that has a time without a date. The last is for all later hours.
    hours: u32,
    serial_date_check: SerialDateCheck,
}

impl TimeParser {
    pub fn new(
        columns: &TableColumns,
        rows: &[TableRow],
        decimals: DecimalMarks,
        options: &TraceOptions,
    ) -> Result<Self, Error> {
        let encoding = match (options.frame_rate, columns.labels[columns.time].unit) {
            (Some(count), _) => TimeEncoding::Ticks { count, seconds: 1.0 },
            (None, _) if columns.counts_frames => {
                let problem = "the table counts time in frames, and does not say how long one is";
                return Err(Error::trace(
                    None,
                    problem,
                    message!["give the frames per second with ", option("frame_rate")],
                ));
            }
            (None, Some(ColumnUnit::Time { count, seconds })) => {
                TimeEncoding::Ticks { count, seconds }
            }
            (None, _) => TimeEncoding::infer(columns, rows, decimals),
        };
        let (time, date, dates) =
            (columns.time, columns.date, DateOrderResolver::new(options.date_order));
        let serial_date_check = SerialDateCheck::new();
        Ok(Self {
            time,
            date,
            decimals,
            spelling: TimeSpelling::of_numbers(encoding),
            dates,
            hours: 0,
            serial_date_check,
        })
    }

    /// The same parser, with what an `earlier` one has seen in the tables before.
    pub fn after(self, earlier: Self) -> Self {
        let Self { time, date, decimals, spelling, .. } = self;
        let mut parser = Self { time, date, decimals, ..earlier };
        parser.spelling.encoding = spelling.encoding;
        parser
    }

    /// The column of times, unless its digits must be read as text.
    pub fn numeric_column(&self) -> Option<usize> {
        (self.spelling.encoding != TimeEncoding::Compact && self.date.is_none())
            .then_some(self.time)
    }

    /// The row's time, or NaN if it has none.
    pub fn read(
        &mut self,
        row: &TableRow,
        line: usize,
        builder: &mut TraceBuilder,
    ) -> Result<f64, Error> {
        let cell = row.cell(self.time);
        match row.stored(self.time) {
            Some(StoredValue::Number(number)) => return self.of_number(number, cell, line),
            Some(StoredValue::Instant(time)) => {
                return self.check_dates_are_consistent(true, cell, line).map(|()| time);
            }
            None => {}
        }
        let is_timestamp = self.spelling.encoding == TimeEncoding::Compact
            || cell.bytes().any(|byte| byte == b':');
        if let Some(number) = (!is_timestamp).then(|| self.decimals.read(cell)).flatten() {
            return self.of_number(number, cell, line);
        } else if is_missing(cell) {
            return Ok(f64::NAN);
        }
        let Some(timestamp) = Timestamp::read(cell) else {
            let elapsed = days_and_time(cell).filter(|_| self.date.is_none());
            let elapsed = elapsed.ok_or_else(|| unreadable(cell, line))?;
            // These are no times of day, so they never run past midnight.
            self.hours |= 1 << 24;
            return self.check_dates_are_consistent(false, cell, line).map(|()| elapsed);
        };
        let day = match (timestamp.day, self.date.map(|date| row.cell(date))) {
            (Some(day), _) => Some((day, cell)),
            (None, Some(date)) if is_missing(date) => return Ok(f64::NAN),
            (None, Some(date)) => {
                let day = Timestamp::read(date).and_then(|timestamp| timestamp.day);
                Some((day.ok_or_else(|| unreadable(date, line))?, date))
            }
            (None, None) => None,
        };
        self.check_dates_are_consistent(day.is_some(), cell, line)?;
        let time = match day {
            Some(day) => self.dates.time(day, timestamp, line, builder)?,
            None => {
                self.hours |= 1 << ((timestamp.seconds / 3600.0) as u32).min(24);
                timestamp.seconds - timestamp.offset()
            }
        };
        if let Some(offset) = timestamp.zone {
            self.spelling.observe_zone(offset, time);
        }
        Ok(time)
    }

    pub fn finish(
        mut self,
        coordinates: Coordinates,
        builder: &mut TraceBuilder,
    ) -> Result<(), Error> {
        self.serial_date_check.refuse_if_ambiguous(coordinates)?;
        // Times of day on both sides of midnight, with hours of nothing between, are one night.
        let is_used = |hour: &u32| self.hours & (1 << hour) != 0;
        let evening = (0..24).rev().take_while(is_used).last();
        let is_one_night = is_used(&0) && !is_used(&24) && self.hours.count_ones() <= 18;
        if let Some(evening) = evening.filter(|_| is_one_night) {
            let start = 3600.0 * f64::from(evening);
            builder.retime(|time| if time < start { time + DAY } else { time });
            builder.note("the times have no date, and were taken to run past midnight".to_owned());
            self.spelling.passes_midnight = true;
        }
        self.spelling.date_order = self.dates.order();
        builder.set_time_spelling(self.spelling);
        self.dates.finish(builder)
    }

    fn of_number(&mut self, number: f64, cell: &str, line: usize) -> Result<f64, Error> {
        let time = self.spelling.encoding.seconds(number);
        if self.spelling.encoding == TimeEncoding::Unstated {
            self.serial_date_check.observe(number);
        }
        if self.date.is_some() && time < EARLIEST_UNIX_TIME {
            return Err(Error::trace(
                Some(line),
                format!("the time {} beside a date may be seconds or HHMMSS", quoted(cell)),
                message![
                    "write it as H:M:S, or ignore the dates with ",
                    option_with("columns", "date=_")
                ],
            ));
        } else if time < EARLIEST_UNIX_TIME && self.spelling.has_dates == Some(true) {
            self.check_dates_are_consistent(false, cell, line)?;
        }
        Ok(time)
    }

    fn check_dates_are_consistent(
        &mut self,
        has_date: bool,
        cell: &str,
        line: usize,
    ) -> Result<(), Error> {
        if *self.spelling.has_dates.get_or_insert(has_date) == has_date {
            return Ok(());
        }
        let problem = format!("the time {} is not of the kind in the rows above", quoted(cell));
        Err(Error::trace(Some(line), problem, "give every time a date, or none"))
    }
}

impl TimeEncoding {
    /// Infers the encoding from the median time. Unix times in s, ms, µs and ns are a factor of
    /// 1,000 apart, so their magnitudes cannot be confused.
    fn infer(columns: &TableColumns, rows: &[TableRow], decimals: DecimalMarks) -> Self {
        let cells = rows.iter().map(|row| row.cell(columns.time));
        let mut times: Vec<(f64, &str)> =
            cells.filter_map(|cell| Some((decimals.read(cell)?, cell))).collect();
        times.retain(|(time, _)| time.is_finite());
        times.sort_by(|a, b| a.0.total_cmp(&b.0));
        let typical = times.get(times.len() / 2).map_or(0.0, |(time, _)| *time);
        let is_compact = |(_, cell): &(f64, &str)| {
            let day = Timestamp::read(cell).and_then(|timestamp| timestamp.day);
            day.and_then(|day| day.start(DateOrder::DayFirst)).is_some()
        };
        let label = &columns.labels[columns.time];
        let is_named_date =
            label.name.contains("date") || matches!(label.role, Some((ColumnRole::Date, _)));
        let ticks = |count| Self::Ticks { count, seconds: 1.0 };
        match typical {
            1.9e13..2.1e13 => Self::Compact,
            1.9e11..2.1e11 if times.iter().all(is_compact) => Self::Compact,
            1.9e7..2.1e7 if is_named_date => Self::Compact,
            _ if is_named_date && SPREADSHEET_DAYS.contains(&typical) => Self::SpreadsheetDays,
            1e17.. => ticks(1e9),
            1e14.. => ticks(1e6),
            1e11.. => ticks(1e3),
            _ => Self::Unstated,
        }
    }
}

fn unreadable(cell: &str, line: usize) -> Error {
    Error::trace(
        Some(line),
        format!("{} is not a time", quoted(cell)),
        message![
            "write seconds, H:M:S or a date such as 2024-01-31T23:59:59Z, or check ",
            option("columns")
        ],
    )
}
