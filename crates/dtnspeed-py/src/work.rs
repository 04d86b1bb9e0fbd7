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

const POLL_INTERVAL: Duration = Duration::from_millis(50);

/// What the job shares with the calling thread: its progress, and a request to stop.
#[derive(Default)]
pub(crate) struct JobState {
    /// `None` until the job's first report.
    fraction: Mutex<Option<f64>>,
    should_stop: AtomicBool,
}

impl JobState {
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
/// An exception from Ctrl-C or from `progress` stops the job. A job that reports progress is waited
/// for, so that its files are closed. Any other, such as `solve`, finishes in the background.
pub(crate) fn run<T: Send + 'static>(
    py: Python<'_>,
    threads: Option<usize>,
    progress: Option<Py<PyAny>>,
    job: impl FnOnce(&JobState) -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    let (pool, state) = (Pool::reuse_or_start(threads)?, Arc::new(JobState::default()));
    let (sender, mut results) = mpsc::channel();
    let shared = Arc::clone(&state);
    // Sending fails only if the caller was interrupted and has left.
    pool.spawn(move || drop(sender.send(job(&shared))));

    let show = || match (&progress, state.fraction()) {
        (Some(progress), Some(fraction)) => progress.call1(py, (fraction,)).map(drop),
        _ => Ok(()),
    };
    match wait(py, &mut results, show) {
        Ok(result) => {
            pool.keep_for_reuse();
            result.map_err(exception)
        }
        Err(interruption) => {
            state.should_stop.store(true, Relaxed);
            if state.fraction().is_some() {
                // A second Ctrl-C ends this wait too; the first exception is the one to raise.
                drop(wait(py, &mut results, || Ok(())));
            }
            Err(interruption)
        }
    }
}

fn wait<T: Send>(
    py: Python<'_>,
    results: &mut Receiver<T>,
    each_poll: impl Fn() -> PyResult<()>,
) -> PyResult<T> {
    loop {
        let results = &mut *results;
        match py.detach(move || results.recv_timeout(POLL_INTERVAL)) {
            Ok(result) => return Ok(result),
            Err(RecvTimeoutError::Timeout) => py.check_signals().and_then(|()| each_poll())?,
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err("dtnspeed has a bug; see the message above"));
            }
        }
    }
}
