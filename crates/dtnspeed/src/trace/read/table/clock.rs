//! Reads a table's times as seconds, whatever they count.

use super::super::{Builder, Coordinates, DateOrder, TraceOptions, fault};
use super::calendar::Calendar;
use super::columns::Columns;
use super::days::{DayWatch, SPREADSHEET_DAYS};
use super::heading::{Role, Unit};
use super::number::{Decimals, is_missing};
use super::row::Row;
use super::stamp::{DAY, Stamp};
use crate::Error;
use crate::wording::quoted;

/// Unix time passed this in 1973, and no simulation runs as long.
const EARLIEST_UNIX_TIME: f64 = 1e8;
/// The day on which spreadsheets have 1 January 1970.
const SPREADSHEET_EPOCH: f64 = 25_569.0;

/// What a plain number in the time column is.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Count {
    /// So many make so many seconds.
    Ticks {
        count: f64,
        seconds: f64,
    },
    /// Seconds, for want of any sign of another unit.
    Unstated,
    SpreadsheetDays,
    /// The digits of a date, as in 20240131235959.
    Compact,
}

pub(super) struct Clock {
    time: usize,
    date: Option<usize>,
    decimals: Decimals,
    count: Count,
    calendar: Calendar,
    /// A bit for each hour in which there is a time without a date. The last is for all later hours.
    hours: u32,
    has_dates: Option<bool>,
    watch: DayWatch,
}

impl Clock {
    pub fn new(
        columns: &Columns,
        rows: &[Row],
        decimals: Decimals,
        options: &TraceOptions,
    ) -> Result<Self, Error> {
        let count = match (options.frame_rate, columns.headings[columns.time].unit) {
            (Some(count), _) => Count::Ticks { count, seconds: 1.0 },
            (None, _) if columns.counts_frames => {
                let problem = "the table counts time in frames, and does not say how long one is";
                return Err(fault(None, problem, "give the frames per second with --frame-rate"));
            }
            (None, Some(Unit::Time { count, seconds })) => Count::Ticks { count, seconds },
            (None, _) => Count::guess(columns, rows, decimals),
        };
        let (time, date, calendar) =
            (columns.time, columns.date, Calendar::new(options.date_order));
        let watch = DayWatch::new();
        Ok(Self { time, date, decimals, count, calendar, hours: 0, has_dates: None, watch })
    }

    /// The row's time, or NaN if it has none.
    pub fn read(&mut self, row: &Row, line: usize, builder: &mut Builder) -> Result<f64, Error> {
        let cell = row.cell(self.time);
        let is_spelt = self.count == Count::Compact || cell.contains(':');
        if let Some(number) = (!is_spelt).then(|| self.decimals.read(cell)).flatten() {
            return self.of_number(number, cell, line);
        } else if is_missing(cell) {
            return Ok(f64::NAN);
        }
        let stamp = Stamp::read(cell).ok_or_else(|| unreadable(cell, line))?;
        let day = match (stamp.day, self.date.map(|date| row.cell(date))) {
            (Some(day), _) => Some((day, cell)),
            (None, Some(date)) if is_missing(date) => return Ok(f64::NAN),
            (None, Some(date)) => {
                let day = Stamp::read(date).and_then(|stamp| stamp.day);
                Some((day.ok_or_else(|| unreadable(date, line))?, date))
            }
            (None, None) => None,
        };
        self.expect_like_others(day.is_some(), cell, line)?;
        match day {
            Some(day) => self.calendar.time(day, stamp, line, builder),
            None => {
                self.hours |= 1 << ((stamp.seconds / 3600.0) as u32).min(24);
                Ok(stamp.seconds - stamp.offset)
            }
        }
    }

    pub fn finish(&self, coordinates: Coordinates, builder: &mut Builder) -> Result<(), Error> {
        self.watch.verdict(coordinates)?;
        // Times of day on both sides of midnight, with hours of nothing between, are one night.
        let is_used = |hour: &u32| self.hours & (1 << hour) != 0;
        let evening = (0..24).rev().take_while(is_used).last();
        let is_one_night = is_used(&0) && !is_used(&24) && self.hours.count_ones() <= 18;
        if let Some(evening) = evening.filter(|_| is_one_night) {
            let start = 3600.0 * f64::from(evening);
            builder.retime(|time| if time < start { time + DAY } else { time });
            builder.note("the times have no date, and were taken to run past midnight".to_owned());
        }
        self.calendar.finish(builder)
    }

    fn of_number(&mut self, number: f64, cell: &str, line: usize) -> Result<f64, Error> {
        let time = match self.count {
            Count::Ticks { count, seconds } => number * seconds / count,
            Count::Unstated => {
                self.watch.see(number);
                number
            }
            Count::SpreadsheetDays | Count::Compact => {
                ((number - SPREADSHEET_EPOCH) * DAY * 1e3).round() / 1e3
            }
        };
        if self.date.is_some() && time < EARLIEST_UNIX_TIME {
            return Err(fault(
                Some(line),
                format!("the time {} beside a date may be seconds or HHMMSS", quoted(cell)),
                "write it as H:M:S, or ignore the dates with --columns date=_",
            ));
        } else if time < EARLIEST_UNIX_TIME && self.has_dates == Some(true) {
            self.expect_like_others(false, cell, line)?;
        }
        Ok(time)
    }

    fn expect_like_others(&mut self, has_date: bool, cell: &str, line: usize) -> Result<(), Error> {
        if *self.has_dates.get_or_insert(has_date) == has_date {
            return Ok(());
        }
        let problem = format!("the time {} is not of the kind in the rows above", quoted(cell));
        Err(fault(Some(line), problem, "give every time a date, or none"))
    }
}

impl Count {
    /// Goes by the size of a typical time: the units of Unix time are a thousandfold apart.
    fn guess(columns: &Columns, rows: &[Row], decimals: Decimals) -> Self {
        let cells = rows.iter().map(|row| row.cell(columns.time));
        let mut times: Vec<(f64, &str)> =
            cells.filter_map(|cell| Some((decimals.read(cell)?, cell))).collect();
        times.retain(|(time, _)| time.is_finite());
        times.sort_by(|a, b| a.0.total_cmp(&b.0));
        let typical = times.get(times.len() / 2).map_or(0.0, |(time, _)| *time);
        let is_compact = |(_, cell): &(f64, &str)| {
            let day = Stamp::read(cell).and_then(|stamp| stamp.day);
            day.and_then(|day| day.start(DateOrder::DayFirst)).is_some()
        };
        let heading = &columns.headings[columns.time];
        let is_named_date =
            heading.name.contains("date") || matches!(heading.role, Some((Role::Date, _)));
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
    fault(
        Some(line),
        format!("{} is not a time", quoted(cell)),
        "write seconds, H:M:S or a date such as 2024-01-31T23:59:59Z, or check --columns",
    )
}
