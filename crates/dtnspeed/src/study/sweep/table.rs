//! The rows that a sweep has finished, in memory and perhaps on disk.

use std::io::{self, Write};

use super::grid::Grid;
use super::journal::Journal;
use super::lines;
use super::outcome::Outcome;
use super::remarks::Remarks;
use crate::Error;

#[derive(Debug)]
pub(super) struct Table {
    pub outcomes: Vec<Option<Outcome>>,
    pub finished: usize,
    pub journal: Option<Journal>,
    pub remarks: Remarks,
}

impl Table {
    pub fn new(grid: &Grid) -> Self {
        Self {
            outcomes: vec![None; grid.rows()],
            finished: 0,
            journal: None,
            remarks: Remarks::default(),
        }
    }

    pub fn record(
        &mut self,
        grid: &Grid,
        row: usize,
        outcome: Outcome,
        warnings: Vec<String>,
    ) -> Result<(), Error> {
        if self.outcomes[row].replace(outcome).is_some() {
            return Ok(());
        }
        self.finished += 1;
        warnings.into_iter().for_each(|warning| self.remarks.add(row, warning));
        self.journal
            .as_mut()
            .map_or(Ok(()), |journal| journal.append(&lines::row(grid, row, &outcome)))
    }

    /// Once every row is in, puts the file in order and lets go of it.
    pub fn close_if_complete(&mut self, grid: &Grid) -> Result<(), Error> {
        let journal = self.journal.take_if(|_| self.finished == self.outcomes.len());
        journal.map_or(Ok(()), |journal| journal.finish(|file| self.write_csv(grid, file)))
    }

    pub fn finished_rows(&self) -> impl Iterator<Item = (usize, &Outcome)> {
        self.outcomes.iter().enumerate().filter_map(|(row, outcome)| Some((row, outcome.as_ref()?)))
    }

    pub fn write_csv(&self, grid: &Grid, mut writer: impl Write) -> io::Result<()> {
        writer.write_all(&lines::header(grid))?;
        self.finished_rows()
            .try_for_each(|(row, outcome)| writer.write_all(&lines::row(grid, row, outcome)))
    }
}
