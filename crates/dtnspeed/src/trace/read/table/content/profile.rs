//! What the first cells of one column hold.

use std::collections::HashSet;

use crate::model::Vector;
use crate::trace::read::table::layouts::UNIX_TIMES;
use crate::trace::read::table::number::{DecimalMarks, is_missing};
use crate::trace::read::table::point::{self, PointForm};
use crate::trace::time::DateOrder;
use crate::trace::time::timestamp::{Timestamp, days_and_time};

/// A column is of a kind if this share of its filled cells are.
const MOST: f64 = 0.9;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum CellKind {
    Number,
    /// A number that is a recent Unix time, in seconds or a finer unit.
    UnixTime,
    DateAndTime,
    Date,
    TimeOfDay,
    Point(PointForm),
    Text,
}

pub(super) struct ColumnProfile {
    pub kind: CellKind,
    /// For each row, its number, its time in seconds or its point. NaN if it has none.
    pub values: Vec<Vector>,
    pub distinct: usize,
    pub filled: usize,
}

impl ColumnProfile {
    pub fn of<'a>(cells: impl Iterator<Item = &'a str> + Clone) -> Self {
        let read: Vec<_> = cells.clone().map(|it| (!is_missing(it)).then(|| read(it))).collect();
        let kinds = || read.iter().flatten().map(|(kind, _)| *kind);
        let filled = kinds().count();
        let is_most = |kind: &CellKind| {
            let is_alike = |own: &CellKind| {
                own == kind || (*own, *kind) == (CellKind::UnixTime, CellKind::Number)
            };
            kinds().filter(is_alike).count() as f64 >= MOST * filled as f64
        };
        let kind = kinds().step_by(filled / 5 + 1).find(is_most).unwrap_or(CellKind::Text);
        let none = Vector::new(f64::NAN, f64::NAN);
        Self {
            kind,
            values: read.iter().map(|cell| cell.and_then(|it| it.1).unwrap_or(none)).collect(),
            distinct: cells.filter(|cell| !is_missing(cell)).collect::<HashSet<_>>().len(),
            filled,
        }
    }

    pub fn numbers(&self) -> impl Iterator<Item = f64> + Clone {
        self.values.iter().map(|value| value.x).filter(|number| number.is_finite())
    }

    pub fn holds_clock_times(&self) -> bool {
        matches!(self.kind, CellKind::UnixTime | CellKind::DateAndTime | CellKind::TimeOfDay)
    }

    pub fn has_fractions(&self) -> bool {
        self.kind == CellKind::Number && self.numbers().any(|number| number.fract() != 0.0)
    }

    /// Whether the values mostly rise or mostly fall. They may start again with each node.
    pub fn is_ordered(&self) -> bool {
        let steps = self.numbers().zip(self.numbers().skip(1)).map(|(from, to)| to - from);
        let count = |is_of: fn(&f64) -> bool| steps.clone().filter(is_of).count();
        let (rises, falls) = (count(|step| *step > 0.0), count(|step| *step < 0.0));
        rises.max(falls) >= 2 * rises.min(falls)
    }

    /// Whether the values lie on a grid, as the times of regular samples do.
    pub fn is_evenly_spaced(&self) -> bool {
        let mut values: Vec<f64> = self.numbers().collect();
        values.sort_by(f64::total_cmp);
        values.dedup();
        let is_even = |it: &&[f64]| (it[2] - 2.0 * it[1] + it[0]).abs() < 1e-3 * (it[1] - it[0]);
        values.len() > 2 && 2 * values.windows(3).filter(is_even).count() > values.len() - 2
    }
}

fn read(cell: &str) -> (CellKind, Option<Vector>) {
    let scalar = |kind, value: Option<f64>| (kind, value.map(|value| Vector::new(value, 0.0)));
    if let Some(number) = DecimalMarks::EITHER.read_coordinate(cell) {
        let is_unix = [1.0, 1e3, 1e6, 1e9].iter().any(|it| UNIX_TIMES.contains(&(number / it)));
        return scalar(if is_unix { CellKind::UnixTime } else { CellKind::Number }, Some(number));
    }
    if let Some(stamp) = Timestamp::read(cell) {
        let start = stamp.day.map_or(Some(0.0), |day| {
            day.start(DateOrder::DayFirst).or_else(|| day.start(DateOrder::MonthFirst))
        });
        let kind = match stamp.day {
            None => CellKind::TimeOfDay,
            Some(_) if cell.contains([':', 'T']) => CellKind::DateAndTime,
            Some(_) => CellKind::Date,
        };
        return scalar(kind, start.map(|start| start + stamp.seconds - stamp.offset()));
    }
    match point::split(cell).map(|(form, point)| (form, point.map(str::parse))) {
        Some((form, [Ok(a), Ok(b)])) => (CellKind::Point(form), Some(Vector::new(a, b))),
        _ => match days_and_time(cell) {
            Some(time) => scalar(CellKind::TimeOfDay, Some(time)),
            None => (CellKind::Text, None),
        },
    }
}
