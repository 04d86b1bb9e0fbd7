//! Turns the rows of a table into fixes.

use super::columns::NodeColumns;
use super::degrees::DegreesCheck;
use super::in_vehicle::InVehicleFilter;
use super::label::ColumnUnit;
use super::number::{DecimalMarks, is_missing};
use super::row::TableRow;
use super::structure::{TableStructure, place_cells};
use super::time::TimeParser;
use crate::Error;
use crate::message::{message, option};
use crate::trace::motion::FixKind;
use crate::trace::read::builder::{FixProperties, TraceBuilder};
use crate::trace::read::formats::IN_A_VEHICLE;
use crate::trace::read::options::{Coordinates, TraceOptions};
use crate::wording::quoted;

pub(super) struct RowParser {
    pub structure: TableStructure,
    decimals: DecimalMarks,
    times: TimeParser,
    degrees_check: DegreesCheck,
    /// Only for SUMO's tables.
    in_vehicle: Option<InVehicleFilter>,
    /// A buffer for the current node's name.
    name: String,
}

impl RowParser {
    /// Infers the decimal mark and the encoding of times from the first `rows`.
    pub fn new(
        structure: TableStructure,
        rows: &[TableRow],
        options: &TraceOptions,
    ) -> Result<Self, Error> {
        let columns = &structure.columns;
        let numbers = rows.iter().flat_map(|row| {
            let places = columns.nodes.iter().flat_map(|own| place_cells(row, own.place, false));
            places.chain([row.cell(columns.time)])
        });
        let has_no_thousands = columns.coordinates == Some(Coordinates::Degrees);
        let decimals = DecimalMarks::of(numbers, structure.separator == b';' || has_no_thousands);
        let times = TimeParser::new(columns, rows, decimals, options)?;
        let in_vehicle = columns.are_of_sumo_vehicles().then(InVehicleFilter::default);
        Ok(Self {
            structure,
            decimals,
            times,
            degrees_check: DegreesCheck::default(),
            in_vehicle,
            name: String::new(),
        })
    }

    pub fn add(
        &mut self,
        row: &TableRow,
        line: usize,
        builder: &mut TraceBuilder,
    ) -> Result<(), Error> {
        let time = self.times.read(row, line, builder)?;
        for own in &self.structure.columns.nodes {
            let [x, y] = self.place(row, own, line)?;
            let id = own.id.map_or("0", |id| row.cell(id));
            if id.is_empty() {
                // A row with no position either is one of SUMO's empty time steps, not a record.
                if !(x.is_nan() && y.is_nan()) {
                    builder.count_record();
                    builder.drop_record("no id");
                }
                continue;
            }
            // Rows of units or of totals, as a spreadsheet adds them, are not nodes.
            let is_total =
                ["total", "totals", "sum"].iter().any(|word| id.eq_ignore_ascii_case(word));
            if is_total || [time, x, y].iter().all(|number| number.is_nan()) {
                builder.drop_record("totals, or neither a time nor a position");
                continue;
            }
            builder.count_record();
            if self
                .in_vehicle
                .as_mut()
                .is_some_and(|it| it.is_in_vehicle(own, row, line, [time, x, y]))
            {
                builder.drop_record(IN_A_VEHICLE);
                continue;
            }
            let node = if own.id.is_none() {
                builder.unnamed_node()
            } else if own.prefix.is_empty() {
                builder.node(id)
            } else {
                self.name.clear();
                self.name.extend([own.prefix, id]);
                builder.node(&self.name)
            };
            builder.push(node, time, x, y);
            if self.structure.columns.coordinates.is_none() {
                self.degrees_check.observe(node, time, x, y);
            }
        }
        Ok(())
    }

    pub fn finish(self, builder: &mut TraceBuilder) -> Result<FixProperties, Error> {
        let coordinates = self
            .structure
            .columns
            .coordinates
            .map_or_else(|| self.degrees_check.coordinates(), Ok)?;
        self.times.finish(coordinates, builder)?;
        if let Some(in_vehicle) = self.in_vehicle {
            in_vehicle.finish(builder);
        }
        Ok(FixProperties { coordinates, kind: FixKind::Samples, has_marked_breaks: false })
    }

    /// In metres or degrees, with NaN for what is missing.
    fn place(&self, row: &TableRow, own: &NodeColumns, line: usize) -> Result<[f64; 2], Error> {
        let columns = &self.structure.columns;
        let cells = place_cells(row, own.place, columns.is_latitude_first);
        let coordinate = |axis: usize| {
            let cell = cells[axis];
            let stored = row.number(own.place[axis]);
            let number = stored.or_else(|| self.decimals.read_coordinate(cell));
            match (number, columns.labels[own.place[axis]].unit) {
                (Some(number), Some(ColumnUnit::Length { count, metres })) => {
                    Ok(number * metres / count)
                }
                (Some(number), _) => Ok(number),
                (None, _) if is_missing(cell) => Ok(f64::NAN),
                (None, _) if self.decimals.is_ambiguous(cell) => Err(Error::trace(
                    Some(line),
                    format!("the comma in {} may mark decimals or thousands", quoted(cell)),
                    "save the table with decimal points and no thousands marks",
                )),
                (None, _) => Err(Error::trace(
                    Some(line),
                    format!(
                        "{} in column {} is not a number",
                        quoted(cell),
                        self.structure.column_name(own.place[axis])
                    ),
                    message!["correct it, empty the cell, or check ", option("columns")],
                )),
            }
        };
        Ok([coordinate(0)?, coordinate(1)?])
    }
}
