//! Shares the rows of a sweep among threads.
//!
//! Each thread takes one row at a time, so there are never more simulations in memory than threads.
//! A thread that finds no row left helps with the packets of the others.

use std::ops::ControlFlow;
use std::sync::Mutex;

use super::job::Job;
use super::table::Table;
use crate::{Error, Progress};

struct Desk<'a, Observer> {
    table: &'a mut Table,
    observer: Observer,
    next_row: usize,
    /// Set once the observer has broken, or the file could not be written.
    ending: Option<Result<(), Error>>,
}

pub(super) fn run(
    job: &Job,
    table: &mut Table,
    observer: impl FnMut(&Progress) -> ControlFlow<()> + Send,
) -> Result<(), Error> {
    const POISONED: &str = "another thread of the sweep panicked";
    let shared = Mutex::new(Desk { table, observer, next_row: 0, ending: None });
    let desk = || shared.lock().expect(POISONED);
    let work = || {
        let take_row = || desk().take_row();
        while let Some(row) = take_row() {
            if let (Some(outcome), warnings) = job.compute(row, |_| desk().check_in()) {
                let mut desk = desk();
                if let Err(error) = desk.table.record(&job.grid, row, outcome, warnings) {
                    desk.ending = Some(Err(error));
                }
            }
        }
    };
    rayon::scope(|scope| (0..rayon::current_num_threads()).for_each(|_| scope.spawn(|_| work())));
    shared.into_inner().expect(POISONED).ending.unwrap_or(Ok(()))
}

impl<Observer: FnMut(&Progress) -> ControlFlow<()>> Desk<'_, Observer> {
    fn take_row(&mut self) -> Option<usize> {
        let outcomes = &self.table.outcomes;
        let row = (self.next_row..outcomes.len()).find(|&row| outcomes[row].is_none())?;
        self.next_row = row + 1;
        self.check_in().is_continue().then_some(row)
    }

    fn check_in(&mut self) -> ControlFlow<()> {
        let fraction = self.table.finished as f64 / self.table.outcomes.len() as f64;
        if self.ending.is_none()
            && (self.observer)(&Progress { fraction, precision: None }).is_break()
        {
            self.ending = Some(Ok(()));
        }
        if self.ending.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}
