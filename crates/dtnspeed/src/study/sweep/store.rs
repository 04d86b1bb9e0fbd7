//! The rows that a sweep has finished, in memory and perhaps on disk.

use std::io::{self, Write};

use super::grid::SweepGrid;
use super::journal::Journal;
use super::lines;
use super::point::Run;
use super::result::RowResult;
use super::warnings::{RowWarning, WarningSummary};
use crate::Error;

#[derive(Debug)]
pub(super) struct RowStore {
    /// `None` for a row that is not finished.
    pub results: Vec<Option<RowResult>>,
    pub finished: usize,
    pub journal: Option<Journal>,
    pub warnings: WarningSummary,
}

impl RowStore {
    pub fn new(grid: &SweepGrid) -> Self {
        Self {
            results: vec![None; grid.rows()],
            finished: 0,
            journal: None,
            warnings: WarningSummary::default(),
        }
    }

    pub fn record(
        &mut self,
        grid: &SweepGrid,
        row: usize,
        result: RowResult,
        warnings: Vec<RowWarning>,
    ) -> Result<(), Error> {
        if self.results[row].is_some() {
            return Ok(());
        }
        let result = self.results[row].insert(result);
        self.finished += 1;
        warnings.into_iter().for_each(|warning| self.warnings.add(row, warning));
        self.journal.as_mut().map_or(Ok(()), |journal| journal.append(grid, row, result))
    }

    /// Takes in the rows of one run. Its warnings are counted once, not for each protocol.
    pub fn record_run(&mut self, grid: &SweepGrid, row: usize, run: Run) -> Result<(), Error> {
        let Run { results, mut warnings } = run;
        let mut missing = grid.run_of(row).zip(results).collect::<Vec<_>>();
        missing.retain(|&(row, _)| self.results[row].is_none());
        missing.into_iter().try_for_each(|(row, result)| {
            self.record(grid, row, result, std::mem::take(&mut warnings))
        })
    }

    /// Once every row is in, puts the file in order and unlocks it.
    pub fn close_if_complete(&mut self, grid: &SweepGrid) -> Result<(), Error> {
        match self.journal.take_if(|_| self.finished == self.results.len()) {
            Some(journal) => journal.finish(&self.results, |file| self.write_csv(grid, file)),
            None => Ok(()),
        }
    }

    pub fn finished_rows(&self) -> impl Iterator<Item = (usize, &RowResult)> {
        self.results.iter().enumerate().filter_map(|(row, result)| Some((row, result.as_ref()?)))
    }

    pub fn write_csv(&self, grid: &SweepGrid, mut writer: impl Write) -> io::Result<()> {
        writer.write_all(&lines::header(grid))?;
        self.finished_rows()
            .try_for_each(|(row, result)| writer.write_all(&lines::row(grid, row, result)))
    }
}
