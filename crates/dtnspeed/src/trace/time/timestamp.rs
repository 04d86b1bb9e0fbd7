//! Parses dates and times of day, in their common formats.

use jiff::civil::Date;

pub(crate) const DAY: f64 = 86_400.0;
const EPOCH: Date = Date::constant(1970, 1, 1);
const MONTHS: [&str; 12] =
    ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];

/// Which comes first in a date that ends with the year.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[non_exhaustive]
pub enum DateOrder {
    /// 01/02/2024 is in February.
    DayFirst,
    /// 01/02/2024 is in January.
    MonthFirst,
}

/// A date as it was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum WrittenDate {
    Known {
        year: u32,
        month: u32,
        day: u32,
    },
    /// Day and month in an order that the format does not show, as in 01/02/2024.
    YearLast {
        first: u32,
        second: u32,
        year: u32,
    },
}

impl WrittenDate {
    /// The Unix time of the day's start, if there is such a day.
    pub fn start(self, order: DateOrder) -> Option<f64> {
        let (year, month, day) = match (self, order) {
            (Self::Known { year, month, day }, _)
            | (Self::YearLast { first: day, second: month, year }, DateOrder::DayFirst)
            | (Self::YearLast { first: month, second: day, year }, DateOrder::MonthFirst) => {
                (year.try_into().ok()?, month.try_into().ok()?, day.try_into().ok()?)
            }
        };
        Some(Date::new(year, month, day).ok()?.duration_since(EPOCH).as_secs_f64())
    }
}

/// The time that a date would have given with its day and month the other way round.
pub(crate) fn with_day_and_month_swapped(time: f64) -> Option<f64> {
    let days = (time / DAY).floor();
    let date = EPOCH.checked_add(jiff::SignedDuration::from_hours(24 * days as i64)).ok()?;
    let swapped = Date::new(date.year(), date.day(), date.month()).ok()?;
    Some(time + swapped.duration_since(date).as_secs_f64())
}

/// The seconds in a length of time as pandas and Python write it: `0 days 00:00:05.5`,
/// `1 day, 2:00:00`, `-1 days +23:59:50` or `3 days`.
pub(crate) fn days_and_time(text: &str) -> Option<f64> {
    let mut rest = TimestampScanner(text.as_bytes());
    let sign = if rest.one_of(b"-").is_some() { -1.0 } else { 1.0 };
    let days = f64::from(rest.digits(9)?.0);
    (rest.word(" days") || rest.word(" day")).then_some(())?;
    rest.skip(b" ,+");
    let time = if rest.0.is_empty() { 0.0 } else { rest.time(false)? };
    rest.0.is_empty().then_some(sign * days * DAY + time)
}

/// A date, a time of day, or both.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Timestamp {
    pub day: Option<WrittenDate>,
    /// Since midnight, or since the start if there is no day.
    pub seconds: f64,
    /// How many seconds the zone is ahead of UTC, if one is written.
    pub zone: Option<f64>,
}

impl Timestamp {
    pub fn read(text: &str) -> Option<Self> {
        let mut rest = TimestampScanner(text.as_bytes());
        let day = rest.day();
        if day.is_none() {
            rest = TimestampScanner(text.as_bytes());
        }
        let mut timestamp = Self { day, ..Self::default() };
        rest.skip(b" ,Tt_");
        if day.is_none() || !rest.0.is_empty() {
            timestamp.seconds = rest.time(day.is_some())?;
            timestamp.zone = rest.zone()?;
        }
        rest.0.is_empty().then_some(timestamp)
    }

    /// The zone's offset, where none means UTC.
    pub fn offset(self) -> f64 {
        self.zone.unwrap_or(0.0)
    }
}

/// The text that is left. Each method consumes what it recognises.
struct TimestampScanner<'a>(&'a [u8]);

impl TimestampScanner<'_> {
    fn day(&mut self) -> Option<WrittenDate> {
        if let Some(month) = self.month_name() {
            self.skip(b" .-");
            let day = self.digits(2)?.0;
            self.skip(b" ,-");
            return Some(WrittenDate::Known { year: self.year()?, month, day });
        }
        let (first, length) = self.digits(8)?;
        if length == 8 {
            let (year, month, day) = (first / 10_000, first / 100 % 100, first % 100);
            return Some(WrittenDate::Known { year, month, day });
        }
        let mark = self.one_of(b"-/. ")?;
        let name = self.month_name();
        let second = name.or_else(|| Some(self.digits(2)?.0))?;
        self.one_of(&[mark])?;
        if length == 4 {
            return Some(WrittenDate::Known { year: first, month: second, day: self.digits(2)?.0 });
        }
        let year = self.year()?;
        Some(match name {
            Some(month) => WrittenDate::Known { year, month, day: first },
            None => WrittenDate::YearLast { first, second, year },
        })
    }

    fn year(&mut self) -> Option<u32> {
        match self.digits(4)? {
            (year, 4) => Some(year),
            (year, 2) => Some(year + if year < 70 { 2000 } else { 1900 }),
            _ => None,
        }
    }

    fn month_name(&mut self) -> Option<u32> {
        self.0.first().filter(|first| first.is_ascii_alphabetic())?;
        let month = (1..).zip(MONTHS).find(|(_, name)| self.word(name))?.0;
        self.0 = &self.0[self.0.iter().take_while(|byte| byte.is_ascii_alphabetic()).count()..];
        Some(month)
    }

    /// H:M, H:M:S, D:H:M:S or M:S with decimals; after a date, also HHMM or HHMMSS.
    fn time(&mut self, has_day: bool) -> Option<f64> {
        let (first, length) = self.digits(6)?;
        let (mut parts, mut count) = ([first, 0, 0, 0], 1);
        while count < parts.len() && self.one_of(b":").is_some() {
            parts[count] = self.digits(2)?.0;
            count += 1;
        }
        let fraction = self.fraction();
        let [days, mut hours, minutes, seconds] = match (count, length, parts) {
            (1, 4, _) if has_day => [0, first / 100, first % 100, 0],
            (1, 6, _) if has_day => [0, first / 10_000, first / 100 % 100, first % 100],
            (2, _, [minutes, seconds, ..]) if fraction.is_some() && !has_day => {
                [0, minutes / 60, minutes % 60, seconds]
            }
            (2 | 3, _, [hours, minutes, seconds, _]) => [0, hours, minutes, seconds],
            (4, ..) if !has_day => parts,
            _ => return None,
        };
        self.skip(" \u{a0}\u{202f}".as_bytes());
        if let Some((_, noon)) = [("am", 0), ("pm", 12)].into_iter().find(|half| self.word(half.0))
        {
            hours = (hours <= 12).then_some(hours % 12 + noon)?;
        }
        let whole = DAY * f64::from(days) + 3600.0 * f64::from(hours);
        let is_valid = minutes < 60 && seconds <= 60 && (hours <= 24 || !has_day);
        is_valid.then(|| whole + f64::from(60 * minutes + seconds) + fraction.unwrap_or(0.0))
    }

    fn fraction(&mut self) -> Option<f64> {
        self.one_of(b".,")?;
        let (digits, length) = self.digits(9)?;
        self.skip(b"0123456789");
        Some(f64::from(digits) / f64::from(10_u32.pow(length)))
    }

    /// The inner `None` is for no zone, and the outer for one that is not valid.
    fn zone(&mut self) -> Option<Option<f64>> {
        self.skip(b" ");
        let is_utc = self.utc();
        let Some(sign) = self.one_of(b"+-") else { return Some(is_utc.then_some(0.0)) };
        let hours = self.digits(2)?.0;
        self.one_of(b":");
        let minutes = self.digits(2).map_or(0, |(minutes, _)| minutes);
        self.skip(b" ");
        self.utc();
        let size = (hours < 24 && minutes < 60).then(|| f64::from(3600 * hours + 60 * minutes))?;
        Some(Some(if sign == b'-' { -size } else { size }))
    }

    fn utc(&mut self) -> bool {
        ["z", "utc", "gmt"].iter().any(|name| self.word(name))
    }

    /// A number of at least one digit and at `most` so many, and how many it has.
    fn digits(&mut self, most: usize) -> Option<(u32, u32)> {
        let length = self.0.iter().take(most).take_while(|byte| byte.is_ascii_digit()).count();
        let digits = self.0.split_off(..length).filter(|digits| !digits.is_empty())?;
        Some((
            digits.iter().fold(0, |sum, digit| 10 * sum + u32::from(digit - b'0')),
            length as u32,
        ))
    }

    fn one_of(&mut self, bytes: &[u8]) -> Option<u8> {
        self.0.first().filter(|first| bytes.contains(first))?;
        self.0.split_off_first().copied()
    }

    fn skip(&mut self, bytes: &[u8]) {
        while self.one_of(bytes).is_some() {}
    }

    fn word(&mut self, word: &str) -> bool {
        let start = self.0.get(..word.len());
        start.is_some_and(|start| start.eq_ignore_ascii_case(word.as_bytes()))
            && self.0.split_off(..word.len()).is_some()
    }
}
