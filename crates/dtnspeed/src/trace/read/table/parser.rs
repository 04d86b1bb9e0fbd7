//! Turns the rows of a table into fixes.

use super::degrees::DegreesCheck;
use super::label::ColumnUnit;
use super::number::{DecimalMarks, is_missing};
use super::point::place_cells;
use super::row::{StoredValue, TableRow};
use super::structure::TableStructure;
use super::sumo::NodeColumns;
use super::sumo::SumoRows;
use super::time::TimeParser;
use crate::Error;
use crate::message::{message, option};
use crate::trace::motion::FixKind;
use crate::trace::read::TraceFormat;
use crate::trace::read::builder::TraceBuilder;
use crate::trace::read::fix_properties::FixProperties;
use crate::trace::read::options::{Coordinates, TraceOptions};
use crate::wording::quoted;

pub(super) struct RowParser {
    pub structure: TableStructure,
    decimals: DecimalMarks,
    times: TimeParser,
    degrees_check: DegreesCheck,
    sumo_rows: SumoRows,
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
        let mut sumo_rows = SumoRows::default();
        columns.nodes[0].sumo.iter().for_each(|sumo| sumo_rows.begin(sumo, rows));
        Ok(Self { structure, decimals, times, degrees_check: DegreesCheck::default(), sumo_rows })
    }

    /// The same parser, for a table that goes on from those which an `earlier` one has read.
    pub fn after(self, earlier: Self) -> Result<Self, Error> {
        let unit =
            |parser: &Self| parser.structure.columns.coordinates.unwrap_or(Coordinates::Metres);
        if unit(&self) != unit(&earlier) {
            let [own, others] =
                [&self, &earlier].map(|it| format!("{:?}", unit(it)).to_lowercase());
            let problem = format!("its positions are in {own}, but another file's are in {others}");
            return Err(Error::trace(None, problem, "give only files of one kind"));
        }
        let Self { degrees_check, sumo_rows, times, .. } = earlier;
        Ok(Self { times: self.times.after(times), degrees_check, sumo_rows, ..self })
    }

    /// The columns that may be given as a [`StoredValue`].
    pub fn numeric_columns(&self) -> Vec<usize> {
        let places = self.structure.columns.nodes.iter().map(|own| own.place);
        places.filter(|[x, y]| x != y).flatten().chain(self.times.numeric_column()).collect()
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
            if let Some(sumo) = &own.sumo {
                self.sumo_rows.add((sumo, row, line), id, [time, x, y], builder);
            } else {
                let node = if own.id.is_some() { builder.node(id) } else { builder.unnamed_node() };
                builder.push(node, time, x, y);
            }
            if self.structure.columns.coordinates.is_none() {
                self.degrees_check.observe(builder.latest_node(), time, x, y);
            }
        }
        builder.check_limits()
    }

    pub fn finish(
        self,
        options: &TraceOptions,
        builder: &mut TraceBuilder,
    ) -> Result<FixProperties, Error> {
        let stated = self.structure.columns.coordinates;
        let coordinates = stated.map_or_else(|| self.degrees_check.coordinates(), Ok)?;
        self.times.finish(coordinates, builder)?;
        let is_mesoscopic = self.sumo_rows.finish(builder)?;
        let are_waypoints = is_mesoscopic || options.format == Some(TraceFormat::Waypoints);
        let kind = if are_waypoints { FixKind::Waypoints } else { FixKind::Samples };
        Ok(FixProperties { coordinates, kind, has_marked_breaks: are_waypoints })
    }

    /// In metres or degrees, with NaN for what is missing.
    fn place(&self, row: &TableRow, own: &NodeColumns, line: usize) -> Result<[f64; 2], Error> {
        let columns = &self.structure.columns;
        let cells = place_cells(row, own.place, columns.is_latitude_first);
        let coordinate = |axis: usize| {
            let cell = cells[axis];
            let number = match row.stored(own.place[axis]) {
                Some(StoredValue::Number(number)) => Some(number),
                _ => self.decimals.read_coordinate(cell),
            };
            // A unit that the user has stated replaces the label's.
            let is_stated =
                matches!(columns.coordinates, Some(Coordinates::Feet | Coordinates::Kilometres));
            match (number, columns.labels[own.place[axis]].unit.filter(|_| !is_stated)) {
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
