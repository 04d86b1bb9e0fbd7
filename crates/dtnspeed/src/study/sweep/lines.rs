//! Writes a sweep's rows as lines of CSV, and parses such lines.

use std::collections::HashMap;

use super::axis::AxisValue;
use super::grid::SweepGrid;
use super::result::{RowResult, RowStatus};

pub(super) fn header(grid: &SweepGrid) -> Vec<u8> {
    let keys = grid.axes.iter().map(|axis| axis.key());
    let keys = keys.chain(["engine"]).chain(grid.protocol_of(0).map(|_| "protocol"));
    line(keys.chain(grid.columns().as_flattened().iter().copied()).chain(["status"]))
}

pub(super) fn row(grid: &SweepGrid, index: usize, result: &RowResult) -> Vec<u8> {
    let numbers = |estimate: Option<[f64; 2]>| {
        estimate.map(|pair| pair.map(|x| format!("{x:?}"))).unwrap_or_default()
    };
    let cells = grid.values_of(index).into_iter().map(cell);
    let cells = cells.chain([grid.engine_of(index).to_string()]);
    let cells = cells.chain(grid.protocol_of(index).map(text_cell));
    line(
        cells
            .chain(result.estimates.into_iter().take(grid.columns().len()).flat_map(numbers))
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
        let (protocol, numbers) = match &self.grid.protocols[..] {
            [] => (0, numbers),
            names => {
                let (name, numbers) = numbers.split_first()?;
                (names.iter().position(|known| text_cell(known) == *name)?, numbers)
            }
        };
        if numbers.len() != 2 * self.grid.columns().len() {
            return None;
        }
        let mut estimates = [None; 4];
        for (estimate, pair) in estimates.iter_mut().zip(numbers.chunks(2)) {
            if pair != ["", ""] {
                *estimate = Some([pair[0].parse().ok()?, pair[1].parse().ok()?]);
            }
        }
        let status = RowStatus::ALL.into_iter().find(|known| known.to_string() == *status)?;
        Some((
            point * self.grid.rows_per_point() + engine * self.grid.rows_per_run() + protocol,
            RowResult { estimates, intervals: None, status },
        ))
    }
}

fn cell(value: &AxisValue) -> String {
    match value {
        AxisValue::Text(text) => text_cell(text),
        _ => value.to_string(),
    }
}

/// A spreadsheet would run text that starts like a formula, unless an apostrophe comes first. A row
/// is one line, whatever a rule was named.
fn text_cell(text: &str) -> String {
    let text = text.replace(['\n', '\r'], " ");
    if text.starts_with(['=', '+', '-', '@', '\'']) { format!("'{text}") } else { text }
}

fn line(cells: impl Iterator<Item = impl AsRef<[u8]>>) -> Vec<u8> {
    let mut writer = csv::WriterBuilder::new().buffer_capacity(256).from_writer(Vec::new());
    writer.write_record(cells).expect("memory can be written to");
    writer.into_inner().expect("memory can be flushed")
}
