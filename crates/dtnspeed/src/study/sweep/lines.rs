//! Writes a sweep's rows as lines of CSV, and parses such lines.

use std::collections::HashMap;

use super::axis::AxisValue;
use super::grid::SweepGrid;
use super::result::{RowResult, RowStatus};
use crate::study::evaluator::ESTIMATE_COLUMNS;

pub(super) fn header(grid: &SweepGrid) -> Vec<u8> {
    let keys = grid.axes.iter().map(|axis| axis.key());
    line(keys.chain(["engine"]).chain(ESTIMATE_COLUMNS.into_iter().flatten()).chain(["status"]))
}

pub(super) fn row(grid: &SweepGrid, index: usize, result: &RowResult) -> Vec<u8> {
    let numbers = |estimate: Option<[f64; 2]>| {
        estimate.map(|pair| pair.map(|x| format!("{x:?}"))).unwrap_or_default()
    };
    let cells = grid.values_of(index).into_iter().map(cell);
    let cells = cells.chain([grid.engine_of(index).to_string()]);
    line(
        cells
            .chain(result.estimates.into_iter().flat_map(numbers))
            .chain([result.status.to_string()]),
    )
}

/// Finds the row that a line is for.
pub(super) struct LineParser<'a> {
    grid: &'a SweepGrid,
    /// For each axis, the index of each cell among its values.
    indices: Vec<HashMap<String, usize>>,
}

impl<'a> LineParser<'a> {
    pub fn new(grid: &'a SweepGrid) -> Self {
        let indices =
            grid.axes.iter().map(|axis| axis.values().iter().map(cell).zip(0..).collect());
        Self { grid, indices: indices.collect() }
    }

    /// `None` unless the line is a whole row of this grid.
    pub fn read(&self, line: &[u8]) -> Option<(usize, RowResult)> {
        let mut reader = csv::ReaderBuilder::new().has_headers(false).from_reader(line);
        let record = reader.records().next()?.ok()?;
        let cells: Vec<&str> = record.iter().collect();
        let (values, [engine, numbers @ .., status]) =
            cells.split_at_checked(self.indices.len())?
        else {
            return None;
        };
        let mut point = 0;
        for (indices, &value) in self.indices.iter().zip(values) {
            point = point * indices.len() + indices.get(value)?;
        }
        let engine = self.grid.engines.iter().position(|known| known.to_string() == *engine)?;
        let numbers: &[&str; 6] = numbers.try_into().ok()?;
        let mut estimates = [None; 3];
        for (estimate, pair) in estimates.iter_mut().zip(numbers.chunks(2)) {
            if pair != ["", ""] {
                *estimate = Some([pair[0].parse().ok()?, pair[1].parse().ok()?]);
            }
        }
        let status = RowStatus::ALL.into_iter().find(|known| known.to_string() == *status)?;
        Some((
            point * self.grid.engines.len() + engine,
            RowResult { estimates, interval_factor: None, status },
        ))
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
