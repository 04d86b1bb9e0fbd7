//! The engines over a grid of scenarios.
//!
//! A [`job`] numbers the rows of a [`grid`], and each row is a pure function of the job:
//!
//! ```text
//! row = evaluate(fixed keys + the point's values, hash(seed, the point's values)).
//! ```
//!
//! On a trace ([`trace_job`]), all points have the seed itself.
//!
//! Rows can therefore be computed in any order, by threads ([`workers`]) or by other processes
//! ([`batch`]), and a [`journal`] on disk lets a later run compute only those that are missing.

mod axis;
pub mod batch;
mod description;
mod fixed_keys;
mod grid;
mod intervals;
mod job;
mod journal;
mod lines;
mod options;
mod point;
mod result;
mod row;
mod store;
#[cfg(test)]
mod tests;
mod trace_job;
mod trace_point;
mod warnings;
mod workers;

use std::fmt;
use std::io::{self, Write};
use std::ops::ControlFlow;
use std::path::Path;
use std::sync::{Arc, OnceLock};

pub use axis::{Axis, AxisValue};
pub use journal::sweep_files;
pub use options::SweepOptions;
pub use result::RowStatus;
pub use row::Row;

use crate::{DeliverOptions, Engine, Error, Message, Progress, ReplayOptions, Scenario};
use crate::{Settings, Status, Trace, View, Warning};
use grid::SweepGrid;
use job::SweepJob;
use journal::Journal;
use store::RowStore;
use trace_point::SweptEngine;
use warnings::RowWarning;

/// A grid over scenario keys, with one row for each point and engine.
///
/// A row depends on the scenario, the options, any trace and the point's own values alone. The table is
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
    job: SweepJob,
    store: RowStore,
    /// A hash of the job, which marks its batches.
    fingerprint: OnceLock<u64>,
}

impl Sweep {
    /// Checks the request, and computes nothing yet. A grid has at most a million points.
    pub fn new(scenario: &Scenario, axes: Vec<Axis>, options: SweepOptions) -> Result<Self, Error> {
        Self::from_settings(&scenario.into(), axes, options)
    }

    /// [`Self::new`], from settings that need be valid only once the varied keys have values.
    ///
    /// ```
    /// use dtnspeed::{Axis, Settings, Sweep, SweepOptions};
    ///
    /// let settings = Settings::default().with(["kind=histogram"])?;
    /// assert!(settings.scenario().is_err());
    /// let axes = vec![Axis::parse("weights=[1,2],[2,1]")?];
    /// assert_eq!(Sweep::from_settings(&settings, axes, SweepOptions::default())?.size(), 4);
    /// # Ok::<(), dtnspeed::Error>(())
    /// ```
    pub fn from_settings(
        settings: &Settings,
        axes: Vec<Axis>,
        options: SweepOptions,
    ) -> Result<Self, Error> {
        SweepJob::new(settings, axes, options).map(Self::of)
    }

    /// A sweep that [replays](crate::replay) the rule of each point on a trace, all with one seed.
    /// The keys of the rule and the radio can be varied, and the bearing.
    pub fn replay(
        trace: impl Into<Arc<Trace>>,
        settings: &Settings,
        axes: Vec<Axis>,
        options: &ReplayOptions,
    ) -> Result<Self, Error> {
        let mut settings = settings.clone();
        if options.view != View::default() {
            settings = settings.towards(options.view.bearing)?;
        }
        let engine = SweptEngine::Replay { seed: options.seed };
        trace_job::new(trace.into(), &settings, axes, engine).map(Self::of)
    }

    /// A sweep that [delivers](crate::deliver) the same packets at each point, with a row for each
    /// protocol. What is left open is chosen once for all points, as the [`notes`](Self::notes) say.
    /// A stored sweep knows a custom protocol only by its name.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    /// use dtnspeed::{Axis, DeliverOptions, Endpoint, Settings, Sweep, Trace, TraceOptions};
    ///
    /// // A van is parked 30 m from the road on which a bus drives to a depot.
    /// let rows = "id,time,x,y\nvan,0,0,30\nvan,100,0,30\nbus,0,-200,0\nbus,100,800,0\n";
    /// let trace = Trace::read(rows.as_bytes(), &TraceOptions::default())?;
    /// let mut options = DeliverOptions::default();
    /// (options.to, options.deadline) = (vec![Endpoint::Place([700.0, 0.0])], Some(100.0));
    /// options.protocols = vec!["epidemic".into()];
    ///
    /// let axes = vec![Axis::parse("range=20,50")?];
    /// let mut sweep = Sweep::delivery(trace, &Settings::default(), axes, &options)?;
    /// sweep.run(|_| ControlFlow::Continue(()))?;
    /// let shares: Vec<f64> = sweep.rows().filter_map(|row| Some(row.delivery?.delivered.value)).collect();
    /// assert_eq!(shares, [0.5, 1.0]);
    /// # Ok::<(), dtnspeed::Error>(())
    /// ```
    pub fn delivery(
        trace: impl Into<Arc<Trace>>,
        settings: &Settings,
        axes: Vec<Axis>,
        options: &DeliverOptions,
    ) -> Result<Self, Error> {
        let engine = SweptEngine::Delivery(Box::new(options.clone()));
        trace_job::new(trace.into(), settings, axes, engine).map(Self::of)
    }

    fn of(job: SweepJob) -> Self {
        Self { store: RowStore::new(&job.grid), job, fingerprint: OnceLock::new() }
    }

    /// Keeps the table in a CSV file from now on, and takes over the rows that the same sweep left
    /// there. Returns how many those are. The job is described beside it, in `PATH.json`.
    ///
    /// # Errors
    /// If the file cannot be written, or belongs to another job and `force` is not given.
    pub fn store_in(&mut self, path: impl AsRef<Path>, force: bool) -> Result<usize, Error> {
        let (grid, mut store) = (&self.job.grid, RowStore::new(&self.job.grid));
        let journal =
            Journal::open(path.as_ref(), self.job.description(), grid, &mut store.results, force)?;
        let resumed = store.finished_rows().count();
        for (row, result) in store.results.iter().enumerate() {
            // The file keeps no reasons, but that of an invalid point is quick to find again.
            if result.as_ref().is_some_and(|result| result.status == RowStatus::Failed)
                && row == grid.run_of(row).start
                && let Err(error) = self.job.points.check(&grid.settings_of(row))
            {
                store.warnings.add(row, RowWarning::of_failure(&error));
            }
        }
        store.warnings.begun_by =
            journal.begun_by().filter(|_| resumed < grid.rows()).map(String::from);
        (store.journal, store.finished) = (Some(journal), resumed);
        for (row, result) in self.store.finished_rows() {
            store.record(grid, row, result.clone(), Vec::new())?;
        }
        self.store = store;
        Ok(resumed)
    }

    /// Computes the missing rows on rayon's current pool, until done or the observer breaks. A point
    /// that fails stays in the table, marked, and makes the status [`Status::ReducedAccuracy`].
    pub fn run(
        &mut self,
        observer: impl FnMut(&Progress) -> ControlFlow<()> + Send,
    ) -> Result<Status, Error> {
        workers::run(&self.job, &mut self.store, observer)?;
        self.store.close_if_complete(&self.job.grid)?;
        Ok(if self.store.finished < self.store.results.len() {
            Status::Cancelled
        } else if self
            .store
            .finished_rows()
            .all(|(_, result)| result.status == RowStatus::Converged)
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

    /// The engines that run at each point.
    pub fn engines(&self) -> &[Engine] {
        &self.job.grid.engines
    }

    /// What was chosen for all points of a sweep on a trace, and what was dropped or assumed.
    pub fn notes(&self) -> &[Message] {
        &self.job.notes
    }

    /// The finished rows. The last axis varies fastest, and the engine or protocol faster still.
    pub fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        self.store.finished_rows().map(|(index, result)| Row::new(&self.job.grid, index, result))
    }

    /// How many rows the whole table has.
    pub fn size(&self) -> usize {
        self.store.results.len()
    }

    /// The warnings and errors of the rows that were computed, one for each kind.
    pub fn warnings(&self) -> Vec<String> {
        self.warning_values().iter().map(Warning::to_string).collect()
    }

    /// The [`warnings`](Self::warnings) as values, which a front end can spell in its own way. Rows
    /// whose warnings have the same code share one, which names the first of them.
    pub fn warning_values(&self) -> Vec<Warning> {
        [self.job.warnings.clone(), self.store.warnings.warnings(&self.job.grid)].concat()
    }

    /// Writes the finished rows as CSV.
    pub fn write_csv(&self, writer: impl Write) -> io::Result<()> {
        self.store.write_csv(&self.job.grid, writer)
    }
}

/// The sweep's axes, and for a delivery one more, `protocol`.
pub fn table_axes(sweep: &Sweep) -> Vec<Axis> {
    let SweepGrid { axes, protocols, .. } = &sweep.job.grid;
    let protocols = (!protocols.is_empty()).then(|| Axis::of_protocols(protocols));
    axes.iter().cloned().chain(protocols).collect()
}

impl fmt::Debug for Sweep {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Sweep").field("axes", &self.axes()).finish_non_exhaustive()
    }
}
