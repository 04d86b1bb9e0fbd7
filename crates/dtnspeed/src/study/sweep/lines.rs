//! Rows as lines of CSV, and back.

use std::collections::HashMap;

use super::AxisValue;
use super::grid::Grid;
use super::outcome::{Outcome, RowStatus};
use super::row::FIGURES;

pub(super) fn header(grid: &Grid) -> Vec<u8> {
    let keys = grid.axes.iter().map(|axis| axis.key());
    line(keys.chain(["engine"]).chain(FIGURES.into_iter().flatten()).chain(["status"]))
}

pub(super) fn row(grid: &Grid, index: usize, outcome: &Outcome) -> Vec<u8> {
    let numbers = |figure: Option<[f64; 2]>| {
        figure.map(|pair| pair.map(|x| format!("{x:?}"))).unwrap_or_default()
    };
    let cells = grid.values_of(index).into_iter().map(cell);
    let cells = cells.chain([grid.engine_of(index).to_string()]);
    line(
        cells
            .chain(outcome.figures.into_iter().flat_map(numbers))
            .chain([outcome.status.to_string()]),
    )
}

/// Finds the row that a line is for.
pub(super) struct Reader<'a> {
    grid: &'a Grid,
    /// For each axis, the place of each cell among its values.
    places: Vec<HashMap<String, usize>>,
}

impl<'a> Reader<'a> {
    pub fn new(grid: &'a Grid) -> Self {
        let places = grid.axes.iter().map(|axis| axis.values().iter().map(cell).zip(0..).collect());
        Self { grid, places: places.collect() }
    }

    /// `None` unless the line is a whole row of this grid.
    pub fn read(&self, line: &[u8]) -> Option<(usize, Outcome)> {
        let mut reader = csv::ReaderBuilder::new().has_headers(false).from_reader(line);
        let record = reader.records().next()?.ok()?;
        let cells: Vec<&str> = record.iter().collect();
        let (values, [engine, numbers @ .., status]) = cells.split_at_checked(self.places.len())?
        else {
            return None;
        };
        let mut point = 0;
        for (places, &value) in self.places.iter().zip(values) {
            point = point * places.len() + places.get(value)?;
        }
        let engine = self.grid.engines.iter().position(|known| known.to_string() == *engine)?;
        let numbers: &[&str; 6] = numbers.try_into().ok()?;
        let mut figures = [None; 3];
        for (figure, pair) in figures.iter_mut().zip(numbers.chunks(2)) {
            if pair != ["", ""] {
                *figure = Some([pair[0].parse().ok()?, pair[1].parse().ok()?]);
            }
        }
        let status = RowStatus::ALL.into_iter().find(|known| known.to_string() == *status)?;
        Some((point * self.grid.engines.len() + engine, Outcome { figures, status }))
    }
}

/// A spreadsheet would run text that starts like a formula, unless an apostrophe comes first.
fn cell(value: &AxisValue) -> String {
    match value {
        AxisValue::Text(text) if text.starts_with(['=', '+', '-', '@', '\'']) => format!("'{text}"),
        _ => value.to_string(),
    }
}

fn line(cells: impl Iterator<Item = impl AsRef<[u8]>>) -> Vec<u8> {
    let mut writer = csv::WriterBuilder::new().buffer_capacity(256).from_writer(Vec::new());
    writer.write_record(cells).expect("memory can be written to");
    writer.into_inner().expect("memory can be flushed")
}
