//! Runs a job without the GIL, while the calling thread attends to Ctrl-C and the progress bar.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use dtnspeed::{Error, Progress};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::error::exception;
use crate::pool::Pool;

const TICK: Duration = Duration::from_millis(50);

/// What the job and its caller tell each other.
#[derive(Default)]
pub(crate) struct Board {
    /// `None` until the job's first report.
    fraction: Mutex<Option<f64>>,
    should_stop: AtomicBool,
}

impl Board {
    pub fn observer(&self) -> impl FnMut(&Progress) -> ControlFlow<()> + Send {
        |progress| self.report(progress.fraction)
    }

    pub fn report(&self, fraction: f64) -> ControlFlow<()> {
        *self.fraction.lock().unwrap_or_else(PoisonError::into_inner) = Some(fraction);
        if self.should_stop.load(Relaxed) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    fn fraction(&self) -> Option<f64> {
        *self.fraction.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Runs `job` on `threads` threads, and calls `progress` with the share of it that is done.
///
/// An exception from Ctrl-C or from `progress` stops the job. One that reports is waited for, so
/// that its files are closed. One that does not, such as `solve`, is left to end unseen.
pub(crate) fn run<T: Send + 'static>(
    py: Python<'_>,
    threads: Option<usize>,
    progress: Option<Py<PyAny>>,
    job: impl FnOnce(&Board) -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    let (pool, board) = (Pool::borrow(threads)?, Arc::new(Board::default()));
    let (sender, mut answers) = mpsc::channel();
    let shared = Arc::clone(&board);
    // If nobody waits for the answer any more, it is not wanted.
    pool.spawn(move || drop(sender.send(job(&shared))));

    let show = || match (&progress, board.fraction()) {
        (Some(progress), Some(fraction)) => progress.call1(py, (fraction,)).map(drop),
        _ => Ok(()),
    };
    match wait(py, &mut answers, show) {
        Ok(answer) => {
            pool.give_back();
            answer.map_err(exception)
        }
        Err(interruption) => {
            board.should_stop.store(true, Relaxed);
            if board.fraction().is_some() {
                // A second Ctrl-C ends this wait too; the first exception is the one to raise.
                drop(wait(py, &mut answers, || Ok(())));
            }
            Err(interruption)
        }
    }
}

fn wait<T: Send>(
    py: Python<'_>,
    answers: &mut Receiver<T>,
    each_tick: impl Fn() -> PyResult<()>,
) -> PyResult<T> {
    loop {
        let answers = &mut *answers;
        match py.detach(move || answers.recv_timeout(TICK)) {
            Ok(answer) => return Ok(answer),
            Err(RecvTimeoutError::Timeout) => py.check_signals().and_then(|()| each_tick())?,
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err("dtnspeed has a bug; see the message above"));
            }
        }
    }
}
