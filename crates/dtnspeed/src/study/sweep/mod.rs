//! The engines over a grid of scenarios.

mod axis;
pub mod batch;
mod description;
mod grid;
mod job;
mod journal;
mod lines;
mod outcome;
mod remarks;
mod row;
mod table;
mod workers;

use std::fmt;
use std::io::{self, Write};
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::OnceLock;

pub use axis::{Axis, AxisValue};
pub use job::{Engine, SweepOptions};
pub use outcome::RowStatus;
pub use row::Row;

use crate::{Error, Progress, Scenario, Status};
use grid::Grid;
use job::Job;
use journal::Journal;
use table::Table;

/// A grid over scenario keys, with one row for each point and engine.
///
/// A row depends on the scenario, the options and the point's own values alone. The table is
/// therefore the same whatever the threads, the order of the work or the interruptions.
///
/// ```
/// use std::ops::ControlFlow;
/// use dtnspeed::{Axis, Engine, Scenario, Sweep, SweepOptions};
///
/// let mut options = SweepOptions::default();
/// options.engines = vec![Engine::Analysis];
/// let mut sweep = Sweep::new(&Scenario::default(), vec![Axis::parse("density=1,2,4")?], options)?;
/// sweep.run(|_| ControlFlow::Continue(()))?;
/// let speeds: Vec<f64> = sweep.rows().filter_map(|row| Some(row.speed?.value)).collect();
/// assert!(speeds[0] < speeds[1] && speeds[1] < speeds[2]);
/// # Ok::<(), dtnspeed::Error>(())
/// ```
pub struct Sweep {
    job: Job,
    table: Table,
    /// Marks the batches of this job.
    stamp: OnceLock<u64>,
}

impl Sweep {
    /// Checks the request, and computes nothing yet. A grid has at most a million points.
    pub fn new(scenario: &Scenario, axes: Vec<Axis>, options: SweepOptions) -> Result<Self, Error> {
        let job = Job::new(Grid::new(scenario, axes, &options.engines)?, options)?;
        Ok(Self { table: Table::new(&job.grid), job, stamp: OnceLock::new() })
    }

    /// Keeps the table in a CSV file from now on, and takes over the rows that the same sweep left
    /// there. Returns how many those are. The job is described beside it, in `PATH.json`.
    ///
    /// # Errors
    /// If the file cannot be written, or belongs to another job and `force` is not given.
    pub fn store_in(&mut self, path: impl AsRef<Path>, force: bool) -> Result<usize, Error> {
        let (grid, mut table) = (&self.job.grid, Table::new(&self.job.grid));
        let journal =
            Journal::open(path.as_ref(), self.job.description(), grid, &mut table.outcomes, force)?;
        let resumed = table.finished_rows().count();
        for (row, outcome) in table.outcomes.iter().enumerate() {
            // The file keeps no reasons, but that of an invalid point is quick to find again.
            if outcome.is_some_and(|outcome| outcome.status == RowStatus::Failed)
                && let Err(error) = grid.scenario_of(row)
            {
                table.remarks.add(row, error.to_string());
            }
        }
        table.remarks.begun_by = journal.begun_by.clone().filter(|_| resumed < grid.rows());
        (table.journal, table.finished) = (Some(journal), resumed);
        for (row, outcome) in self.table.finished_rows() {
            table.record(grid, row, *outcome, Vec::new())?;
        }
        self.table = table;
        Ok(resumed)
    }

    /// Computes the missing rows on rayon's current pool, until done or the observer breaks. A point
    /// that fails stays in the table, marked, and makes the status [`Status::ReducedAccuracy`].
    pub fn run(
        &mut self,
        observer: impl FnMut(&Progress) -> ControlFlow<()> + Send,
    ) -> Result<Status, Error> {
        workers::run(&self.job, &mut self.table, observer)?;
        self.table.close_if_complete(&self.job.grid)?;
        Ok(if self.table.finished < self.table.outcomes.len() {
            Status::Cancelled
        } else if self
            .table
            .finished_rows()
            .all(|(_, outcome)| outcome.status == RowStatus::Converged)
        {
            Status::Converged
        } else {
            Status::ReducedAccuracy
        })
    }

    /// The keys that are varied.
    pub fn axes(&self) -> &[Axis] {
        &self.job.grid.axes
    }

    /// The finished rows. The last axis varies fastest, and the engine faster still.
    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        self.table.finished_rows().map(|(index, outcome)| Row::new(&self.job.grid, index, outcome))
    }

    /// How many rows the whole table has.
    pub fn size(&self) -> usize {
        self.table.outcomes.len()
    }

    /// The warnings and errors of the rows that were computed, one for each kind.
    pub fn warnings(&self) -> Vec<String> {
        self.table.remarks.sentences(&self.job.grid)
    }

    /// Writes the finished rows as CSV.
    pub fn write_csv(&self, writer: impl Write) -> io::Result<()> {
        self.table.write_csv(&self.job.grid, writer)
    }
}

impl fmt::Debug for Sweep {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sweep").field("axes", &self.axes()).finish_non_exhaustive()
    }
}
