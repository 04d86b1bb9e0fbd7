//! How a trace's file spells its times, so that a user can give and be told times in the same way.

use jiff::tz::Offset;

use super::duration::parse_duration;
use super::timestamp::{DAY, DateOrder, Timestamp};
use crate::Error;
use crate::wording::{quoted, to_digits};

/// Unix time passed this in 1973, and no simulation runs as long.
pub(crate) const EARLIEST_UNIX_TIME: f64 = 1e8;
/// The serial date of 1 January 1970.
const SPREADSHEET_EPOCH: f64 = 25_569.0;

/// What a plain number in a column of times is.
#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) enum TimeEncoding {
    /// `count` ticks last `seconds` seconds.
    Ticks { count: f64, seconds: f64 },
    /// No unit is stated, so seconds are assumed.
    #[default]
    Unstated,
    /// A spreadsheet's serial date: days since 30 December 1899.
    SpreadsheetDays,
    /// The digits of a date, as in 20240131235959.
    Compact,
}

impl TimeEncoding {
    pub fn seconds(self, number: f64) -> f64 {
        match self {
            Self::Ticks { count, seconds } => number * seconds / count,
            Self::Unstated => number,
            Self::SpreadsheetDays | Self::Compact => {
                ((number - SPREADSHEET_EPOCH) * DAY * 1e3).round() / 1e3
            }
        }
    }
}

/// What a reader saw of a file's times. The default is plain seconds.
#[derive(Clone, Debug, Default, serde::Serialize, serde::Deserialize)]
pub(crate) struct TimeSpelling {
    pub encoding: TimeEncoding,
    /// Whether its timestamps have dates. `None` if the times are numbers.
    pub has_dates: Option<bool>,
    /// The order in which dates that end with the year were read.
    pub date_order: Option<DateOrder>,
    /// Whether times of day were taken to run into a second day.
    pub passes_midnight: bool,
    /// Each offset from UTC that a timestamp has, with the first and the last time that has it.
    zones: Vec<(f64, [f64; 2])>,
}

impl TimeSpelling {
    pub fn of_numbers(encoding: TimeEncoding) -> Self {
        Self { encoding, ..Self::default() }
    }

    pub fn observe_zone(&mut self, offset: f64, time: f64) {
        match self.zones.iter_mut().find(|(own, _)| *own == offset) {
            Some((_, [first, last])) => (*first, *last) = (first.min(time), last.max(time)),
            None => self.zones.push((offset, [time; 2])),
        }
    }

    /// The offset whose timestamps lie nearest to a time, which may itself depend on the offset.
    /// A file has several if the clocks change while it runs.
    fn zone_near(&self, time: impl Fn(f64) -> f64) -> Option<f64> {
        let miss = |&(offset, span): &(f64, [f64; 2])| distance(time(offset), span);
        let nearest =
            self.zones.iter().min_by(|a, b| miss(a).total_cmp(&miss(b)).then(b.0.total_cmp(&a.0)));
        nearest.map(|(offset, _)| *offset)
    }
}

/// The clock of a file: its spelling, and the span of the whole file, whatever window was kept.
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
pub(crate) struct TraceClock {
    pub spelling: TimeSpelling,
    pub span: [f64; 2],
}

/// Traces of the same motion are equal, however their files spelled the times.
impl PartialEq for TraceClock {
    fn eq(&self, other: &Self) -> bool {
        self.span == other.span
    }
}

impl TraceClock {
    /// Reads the value of an `option` as seconds on this clock.
    pub fn read(&self, option: &'static str, text: &str) -> Result<f64, Error> {
        let text = text.trim();
        let time = match (text.parse::<f64>(), parse_duration(text)) {
            (_, Some(length)) if text.starts_with('+') => Some(self.span[0] + length),
            (Ok(number), Some(_)) => Some(self.of_number(number, text)),
            // Counted from 1970, so short a time would lie long before the trace.
            (_, Some(length)) if self.is_unix() && length < self.span[0] / 2.0 => {
                Some(self.span[0] + length)
            }
            (_, Some(length)) => Some(length),
            (_, None) => Timestamp::read(text).and_then(|stamp| self.of_timestamp(stamp)),
        };
        time.ok_or_else(|| {
            let dates = if self.is_unix() { "a date such as 2024-01-31T08:00" } else { "H:M:S" };
            let allowed = format!(
                "seconds on the trace's clock, {dates}, or a time after its start such as +2h; {}",
                self.extent()
            );
            Error::option(option, quoted(text), allowed)
        })
    }

    /// The name of the zone in which a `text` that was read as `time` was taken to be, if it is a
    /// date or a time of day that has none of its own.
    pub fn assumed_zone(&self, text: &str, time: f64) -> Option<String> {
        let stamp = Timestamp::read(text.trim()).filter(|_| parse_duration(text).is_none());
        stamp.filter(|stamp| stamp.zone.is_none())?;
        match self.spelling.zone_near(|_| time) {
            Some(offset) => Some(format!("the trace's own zone, UTC{}", offset_text(offset))),
            None => (self.is_unix() && self.spelling.has_dates.is_none()).then(|| "UTC".into()),
        }
    }

    /// The file's span, as a clause.
    pub fn extent(&self) -> String {
        let [start, end] = self.span.map(|time| self.write(time));
        format!("the trace runs from {start} to {end}")
    }

    /// A time in the file's manner: a number, a time of day, or a date in the file's zone.
    pub fn write(&self, time: f64) -> String {
        let TimeSpelling { encoding, has_dates, .. } = self.spelling;
        let zone = self.spelling.zone_near(|_| time);
        let (local, suffix) = (time + zone.unwrap_or(0.0), zone.map_or(String::new(), offset_text));
        let written = match (has_dates, encoding) {
            (Some(false), _) if self.spelling.passes_midnight => time_of_day(local % DAY),
            (Some(false), _) => time_of_day(local),
            (Some(true), _) | (None, TimeEncoding::SpreadsheetDays | TimeEncoding::Compact) => {
                self.date_and_time(local)
            }
            (None, TimeEncoding::Ticks { count, seconds }) if self.is_unix() => {
                Some(to_digits(time * count / seconds, 16).to_string())
            }
            (None, _) => None,
        };
        written.map_or_else(|| format!("{} s", to_digits(time, 15)), |text| text + &suffix)
    }

    fn is_unix(&self) -> bool {
        self.spelling.has_dates.unwrap_or(self.span[1] >= EARLIEST_UNIX_TIME)
    }

    /// A number is seconds. But a date that the file writes as a number, such as Unix milliseconds,
    /// is so far from its seconds that the two cannot be confused.
    fn of_number(&self, number: f64, text: &str) -> f64 {
        let as_in_file = match self.spelling.encoding {
            _ if !self.is_unix() => None,
            TimeEncoding::Compact => Timestamp::read(text).and_then(|it| self.of_timestamp(it)),
            encoding => Some(encoding.seconds(number)),
        };
        let is_nearer = |time: &f64| distance(*time, self.span) < distance(number, self.span);
        as_in_file.filter(is_nearer).unwrap_or(number)
    }

    /// `None` unless the timestamp means exactly one time on this clock.
    fn of_timestamp(&self, stamp: Timestamp) -> Option<f64> {
        // Summed in the reader's order, so that a fix's own timestamp gives its very time.
        let on_day = |day: f64| {
            let at = |offset: f64| day - offset + stamp.seconds;
            at(stamp.zone.or_else(|| self.spelling.zone_near(at)).unwrap_or(0.0))
        };
        match stamp.day {
            Some(_) if !self.is_unix() => None,
            Some(day) => {
                let start = |order| day.start(self.spelling.date_order.unwrap_or(order));
                match (start(DateOrder::DayFirst), start(DateOrder::MonthFirst)) {
                    (Some(one), Some(other)) if one != other => None,
                    (one, other) => one.or(other).map(on_day),
                }
            }
            None if self.is_unix() || self.spelling.passes_midnight => {
                // A time of day is on the day that puts it in the span, or else nearest to it.
                let first = (self.span[0] / DAY).floor();
                let mut times = [-1.0, 0.0, 1.0, 2.0].map(|days| on_day((first + days) * DAY));
                times.sort_by(|a, b| distance(*a, self.span).total_cmp(&distance(*b, self.span)));
                (distance(times[1], self.span) > 0.0).then_some(times[0])
            }
            None => Some(on_day(0.0)),
        }
    }

    fn date_and_time(&self, local: f64) -> Option<String> {
        let local = (local * 1e3).round() / 1e3;
        let date =
            Offset::UTC.to_datetime(jiff::Timestamp::from_second(local.floor() as i64).ok()?);
        let (year, month, day) = (date.year(), date.month(), date.day());
        let time = time_of_day(local.rem_euclid(DAY))?;
        Some(match self.spelling.date_order {
            Some(DateOrder::DayFirst) => format!("{day:02}/{month:02}/{year} {time}"),
            Some(DateOrder::MonthFirst) => format!("{month:02}/{day:02}/{year} {time}"),
            None => format!("{year}-{month:02}-{day:02}T{time}"),
        })
    }
}

/// How far a time lies outside a span.
fn distance(time: f64, [start, end]: [f64; 2]) -> f64 {
    (start - time).max(time - end).max(0.0)
}

/// H:M:S, to the millisecond.
fn time_of_day(seconds: f64) -> Option<String> {
    let milliseconds = u64::try_from((seconds * 1e3).round() as i64).ok()?;
    let (whole, fraction) = (milliseconds / 1000, milliseconds % 1000);
    let decimals = if fraction == 0 { String::new() } else { format!(".{fraction:03}") };
    Some(format!("{:02}:{:02}:{:02}{decimals}", whole / 3600, whole / 60 % 60, whole % 60))
}

fn offset_text(offset: f64) -> String {
    let (sign, minutes) = (if offset < 0.0 { '-' } else { '+' }, offset.abs() as u32 / 60);
    format!("{sign}{:02}:{:02}", minutes / 60, minutes % 60)
}
