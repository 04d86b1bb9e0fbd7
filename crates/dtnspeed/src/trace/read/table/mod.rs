//! Tables of id, time and position: GPS, AIS, ADS-B, SUMO's CSV and pedestrians.

mod calendar;
mod clock;
mod columns;
mod days;
mod degrees;
mod heading;
mod memory;
mod number;
mod passengers;
mod row;
mod shape;
mod stamp;

use super::sumo::RIDING;
use super::{Builder, Coordinates, FixKind, Input, Layout, TraceOptions, fault};
use crate::Error;
use crate::wording::quoted;
use clock::Clock;
use columns::Kind;
use degrees::DegreeWatch;
use heading::Unit;
pub use memory::TraceTable;
use number::{Decimals, is_missing};
use passengers::Passengers;
use row::Row;
use shape::{Shape, place_cells};

/// Quotes may hold line ends, but one that is never closed must not swallow the file.
const MOST_LINES_IN_ROW: usize = 100;

pub(super) fn read(
    input: &mut Input,
    builder: &mut Builder,
    options: &TraceOptions,
) -> Result<Layout, Error> {
    let (shape, rows) = Shape::find(input.sample(), options)?;
    let mut table = Table::new(shape, &rows, options)?;
    let mut row = Row::new(table.shape.separator);
    while let Some((line, text)) = input.next_line()? {
        if line < table.shape.first_line {
            continue;
        }
        row.start(text);
        if !table.shape.is_filler(&row) {
            close_quotes(&mut row, line, input)?;
            table.shape.mend(&mut row);
            table.shape.check_width(&row, line)?;
            table.add(&row, line, builder)?;
        }
    }
    table.finish(builder)
}

fn close_quotes(row: &mut Row, line: usize, input: &mut Input) -> Result<(), Error> {
    while row.is_open() {
        match input.next_line()? {
            Some((next, text)) if next < line + MOST_LINES_IN_ROW => row.extend(text),
            _ => {
                let remedy = "close it or remove it; the file may be cut short";
                return Err(fault(Some(line), "a quote is never closed", remedy));
            }
        }
    }
    Ok(())
}

struct Table {
    shape: Shape,
    decimals: Decimals,
    clock: Clock,
    watch: DegreeWatch,
    /// Only for SUMO's tables.
    passengers: Option<Passengers>,
    name: String,
}

impl Table {
    /// Learns the table's habits from its first `rows`.
    fn new(shape: Shape, rows: &[Row], options: &TraceOptions) -> Result<Self, Error> {
        let columns = &shape.columns;
        let numbers = rows.iter().flat_map(|row| {
            let places = columns.kinds.iter().flat_map(|kind| place_cells(row, kind.place, false));
            places.chain([row.cell(columns.time)])
        });
        let has_no_thousands = columns.coordinates == Some(Coordinates::Degrees);
        let decimals = Decimals::of(numbers, shape.separator == b';' || has_no_thousands);
        let clock = Clock::new(columns, rows, decimals, options)?;
        let passengers = columns.are_of_sumo_vehicles().then(Passengers::default);
        Ok(Self {
            shape,
            decimals,
            clock,
            watch: DegreeWatch::default(),
            passengers,
            name: String::new(),
        })
    }

    fn add(&mut self, row: &Row, line: usize, builder: &mut Builder) -> Result<(), Error> {
        let time = self.clock.read(row, line, builder)?;
        for kind in &self.shape.columns.kinds {
            let [x, y] = self.place(row, kind, line)?;
            let id = kind.id.map_or("0", |id| row.cell(id));
            if id.is_empty() {
                // With no place either, it is one of SUMO's empty time steps, and no record.
                if !(x.is_nan() && y.is_nan()) {
                    builder.count_record();
                    builder.drop_record("no id");
                }
                continue;
            }
            // Rows of units or of totals, as a spreadsheet adds them, are no nodes.
            let is_total =
                ["total", "totals", "sum"].iter().any(|word| id.eq_ignore_ascii_case(word));
            if is_total || [time, x, y].iter().all(|number| number.is_nan()) {
                builder.drop_record("totals, or neither a time nor a position");
                continue;
            }
            builder.count_record();
            if self.passengers.as_mut().is_some_and(|it| it.rides(kind, row, line, [time, x, y])) {
                builder.drop_record(RIDING);
                continue;
            }
            self.name.clear();
            self.name.extend([kind.prefix, id]);
            let node = builder.node(&self.name);
            builder.push(node, time, x, y);
            if self.shape.columns.coordinates.is_none() {
                self.watch.see(node, time, x, y);
            }
        }
        Ok(())
    }

    fn finish(self, builder: &mut Builder) -> Result<Layout, Error> {
        let coordinates =
            self.shape.columns.coordinates.map_or_else(|| self.watch.verdict(), Ok)?;
        self.clock.finish(coordinates, builder)?;
        if let Some(passengers) = self.passengers {
            passengers.finish(builder);
        }
        Ok(Layout { coordinates, kind: FixKind::Samples, is_clean: false })
    }

    /// In metres or degrees, with NaN for what is missing.
    fn place(&self, row: &Row, kind: &Kind, line: usize) -> Result<[f64; 2], Error> {
        let columns = &self.shape.columns;
        let cells = place_cells(row, kind.place, columns.is_latitude_first);
        let coordinate = |axis: usize| {
            let cell = cells[axis];
            match (self.decimals.read_coordinate(cell), columns.headings[kind.place[axis]].unit) {
                (Some(number), Some(Unit::Length { count, metres })) => Ok(number * metres / count),
                (Some(number), _) => Ok(number),
                (None, _) if is_missing(cell) => Ok(f64::NAN),
                (None, _) if self.decimals.is_ambiguous(cell) => Err(fault(
                    Some(line),
                    format!("the comma in {} may mark decimals or thousands", quoted(cell)),
                    "save the table with decimal points and no thousands marks",
                )),
                (None, _) => Err(fault(
                    Some(line),
                    format!(
                        "{} in column {} is not a number",
                        quoted(cell),
                        self.shape.label(kind.place[axis])
                    ),
                    "correct it, empty the cell, or check --columns",
                )),
            }
        };
        Ok([coordinate(0)?, coordinate(1)?])
    }
}
