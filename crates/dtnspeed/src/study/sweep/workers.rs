//! Shares the rows of a sweep among threads.
//!
//! Each thread takes one run at a time, so there are never more simulations in memory than threads.
//! A thread that finds no row left helps with the packets of the others.

use std::ops::ControlFlow;
use std::sync::Mutex;

use super::grid::SweepGrid;
use super::job::SweepJob;
use super::store::RowStore;
use crate::{Error, Progress};

/// What the threads share, behind one lock.
struct WorkQueue<'a, Observer> {
    store: &'a mut RowStore,
    observer: Observer,
    next_row: usize,
    /// Set once the observer has broken, or the file could not be written.
    stop: Option<Result<(), Error>>,
}

pub(super) fn run(
    job: &SweepJob,
    store: &mut RowStore,
    observer: impl FnMut(&Progress) -> ControlFlow<()> + Send,
) -> Result<(), Error> {
    const POISONED: &str = "another thread of the sweep panicked";
    let shared = Mutex::new(WorkQueue { store, observer, next_row: 0, stop: None });
    let queue = || shared.lock().expect(POISONED);
    let work = || {
        let take_row = || queue().take_row(&job.grid);
        while let Some(row) = take_row() {
            let (engine, settings) = (job.grid.engine_of(row), job.grid.settings_of(row));
            if let Some(run) = job.points.evaluate(engine, &settings, |_| queue().poll()) {
                let mut queue = queue();
                if let Err(error) = queue.store.record_run(&job.grid, row, run) {
                    queue.stop = Some(Err(error));
                }
            }
        }
    };
    rayon::scope(|scope| (0..rayon::current_num_threads()).for_each(|_| scope.spawn(|_| work())));
    shared.into_inner().expect(POISONED).stop.unwrap_or(Ok(()))
}

impl<Observer: FnMut(&Progress) -> ControlFlow<()>> WorkQueue<'_, Observer> {
    fn take_row(&mut self, grid: &SweepGrid) -> Option<usize> {
        let results = &self.store.results;
        let row = (self.next_row..results.len()).find(|&row| results[row].is_none())?;
        self.next_row = grid.run_of(row).end;
        self.poll().is_continue().then_some(row)
    }

    /// Tells the observer how far the sweep is, and breaks if the sweep must stop.
    fn poll(&mut self) -> ControlFlow<()> {
        let fraction = self.store.finished as f64 / self.store.results.len() as f64;
        if self.stop.is_none()
            && (self.observer)(&Progress { fraction, precision: None }).is_break()
        {
            self.stop = Some(Ok(()));
        }
        if self.stop.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}
