//! The field's standard data sets that have no header, each known by the look of its rows.

use std::ops::Range;

use super::point;
use super::row::{TableRow, WHITE_SPACE};
use crate::trace::read::options::Coordinates;
use crate::trace::time::timestamp::Timestamp;

/// How many rows are looked at. Most must fit, since real files have some without a fix.
const ROWS: usize = 50;
/// The years 1995 to 2049, in Unix seconds.
pub(super) const UNIX_TIMES: Range<f64> = 8e8..2.5e9;

pub(super) struct KnownLayout {
    pub name: &'static str,
    /// As the option `columns` takes them.
    pub columns: &'static str,
    pub coordinates: Option<Coordinates>,
    pub separator: u8,
    pub title_lines: usize,
    /// Whether a row fits, given the one before it.
    fits: fn(&TableRow, Option<&TableRow>) -> bool,
}

const PLAIN: KnownLayout = KnownLayout {
    name: "",
    columns: "",
    coordinates: None,
    separator: WHITE_SPACE,
    title_lines: 0,
    fits: |_, _| false,
};

static LAYOUTS: [KnownLayout; 6] = [
    KnownLayout {
        name: "GeoLife's .plt",
        columns: "lat,lon,_,_,_,date,time",
        separator: b',',
        title_lines: 6,
        fits: |row, _| {
            row.width() == 7
                && is_within(row, 4, 2e4..8e4)
                && [5, 6].map(|at| is_time(row, at)) == [true; 2]
        },
        ..PLAIN
    },
    KnownLayout {
        name: "Cabspotting",
        columns: "lat,lon,_,time",
        fits: |row, _| {
            let is_place = is_within(row, 0, -90.0..90.0) && is_within(row, 1, -180.0..180.0);
            let is_fare = matches!(row.cell(2), "0" | "1");
            row.width() == 4 && is_place && is_fare && is_within(row, 3, UNIX_TIMES)
        },
        ..PLAIN
    },
    KnownLayout {
        name: "T-Drive and the Shanghai taxis",
        columns: "id,time,lon,lat",
        separator: b',',
        fits: |row, _| {
            is_time(row, 1) && is_within(row, 2, 90.0..136.0) && is_within(row, 3, 15.0..55.0)
        },
        ..PLAIN
    },
    KnownLayout {
        name: "the Rome taxis",
        columns: "id,time,latlon",
        separator: b';',
        fits: |row, _| {
            let point = point::split(row.cell(2)).map(|(_, point)| point.map(str::parse));
            row.width() == 3 && matches!(point, Some([Ok(a), Ok(b)]) if is_rome_reversed([a, b]))
        },
        ..PLAIN
    },
    KnownLayout {
        name: "NGSIM, in feet",
        columns: "id,_,_,time,_,_,x,y",
        coordinates: Some(Coordinates::Feet),
        fits: |row, _| {
            let milliseconds = 1e3 * UNIX_TIMES.start..1e3 * UNIX_TIMES.end;
            matches!(row.width(), 18 | 24) && is_within(row, 3, milliseconds)
        },
        ..PLAIN
    },
    KnownLayout {
        name: "KAIST and the other NCSU walks",
        columns: "time,x,y",
        fits: |row, before| {
            let step = before.and_then(|before| Some(number(row, 0)? - number(before, 0)?));
            let is_whole_step = |step: f64| step >= 1.0 && step.fract() == 0.0;
            row.width() == 3
                && (0..3).all(|column| number(row, column).is_some())
                && step.is_some_and(is_whole_step)
        },
        ..PLAIN
    },
];

impl KnownLayout {
    /// The layout of the file that starts with `sample`, and its first row that fits.
    pub fn of(sample: &str) -> Option<(&'static Self, TableRow)> {
        LAYOUTS.iter().find_map(|layout| {
            let mut lines = sample.lines();
            let title: Vec<&str> = lines.by_ref().take(layout.title_lines).collect();
            let rows = lines.filter(|line| !line.trim().is_empty()).take(ROWS);
            let rows: Vec<TableRow> = rows.map(|row| TableRow::of(row, layout.separator)).collect();
            let fits =
                |at: &usize| (layout.fits)(&rows[*at], at.checked_sub(1).map(|at| &rows[at]));
            let fitting: Vec<usize> = (0..rows.len()).filter(fits).collect();
            let has_header = !rows.first()?.cell(0).contains(|first: char| first.is_ascii_digit());
            let is_title_data = |line: &&str| (layout.fits)(&TableRow::of(line, b','), None);
            (2 * fitting.len() >= rows.len() && !has_header && !title.iter().any(is_title_data))
                .then(|| (layout, rows[fitting[0]].clone()))
        })
    }
}

/// Whether a point is in Rome with the latitude first, as that city's taxis write it. The other way
/// round, it is in the Danakil desert.
pub(super) fn is_rome_reversed([first, second]: [f64; 2]) -> bool {
    (41.0..42.6).contains(&first) && (11.8..13.6).contains(&second)
}

fn number(row: &TableRow, column: usize) -> Option<f64> {
    row.cell(column).parse().ok()
}

fn is_within(row: &TableRow, column: usize, range: Range<f64>) -> bool {
    number(row, column).is_some_and(|number| range.contains(&number))
}

fn is_time(row: &TableRow, column: usize) -> bool {
    row.cell(column).contains([':', '-', '/']) && Timestamp::read(row.cell(column)).is_some()
}
