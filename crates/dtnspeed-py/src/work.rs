//! Runs a job without the GIL, while the calling thread attends to Ctrl-C and the progress bar.
//!
//! The job's threads never take the GIL, so they cannot deadlock with it. Any Python that a job needs
//! is sent to the calling thread, where Ctrl-C can interrupt it and the user's context applies.

use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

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

type Request = Box<dyn FnOnce(Python<'_>) -> PyResult<()> + Send>;

/// A job's way to have Python run by the thread that started it.
#[derive(Clone)]
pub(crate) struct CallingThread(Sender<Request>);

impl CallingThread {
    /// Waits for the answer. There is none once the calling thread has raised an exception, whether
    /// this function's or another.
    pub fn run<T: Send + 'static>(
        &self,
        function: impl FnOnce(Python<'_>) -> PyResult<T> + Send + 'static,
    ) -> Option<T> {
        let (sender, answer) = mpsc::channel();
        self.0.send(Box::new(move |py| function(py).map(|value| drop(sender.send(value))))).ok()?;
        answer.recv().ok()
    }
}

/// Runs `job` on `threads` threads, and calls `progress` with the share of it that is done.
///
/// An exception from Ctrl-C or from `progress` is raised at once, and the job ends unseen at its next
/// report. It must therefore write no file.
pub(crate) fn run<T: Send + 'static>(
    py: Python<'_>,
    threads: Option<usize>,
    progress: Option<Py<PyAny>>,
    job: impl FnOnce(&JobState) -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    run_with_callbacks(py, threads, progress, |state, _| job(state))
}

/// As [`run`], but a stopped job is waited for, so that its files are closed.
pub(crate) fn run_with_files<T: Send + 'static>(
    py: Python<'_>,
    threads: Option<usize>,
    progress: Option<Py<PyAny>>,
    job: impl FnOnce(&JobState) -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    let mut job = Job::start(threads, |state, _| job(state))?;
    if let Err(interruption) = job.wait(py, progress.as_ref()) {
        // A second Ctrl-C ends this wait too; the first exception is the one to raise.
        drop(job.wait(py, None));
        return Err(interruption);
    }
    job.into_result()
}

/// As [`run`], for a job that calls Python functions. An exception from one of those stops it too.
pub(crate) fn run_with_callbacks<T: Send + 'static>(
    py: Python<'_>,
    threads: Option<usize>,
    progress: Option<Py<PyAny>>,
    job: impl FnOnce(&JobState, &CallingThread) -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    let mut job = Job::start(threads, job)?;
    job.wait(py, progress.as_ref())?;
    job.into_result()
}

/// A job under way, as the calling thread sees it.
struct Job<T> {
    pool: Pool,
    state: Arc<JobState>,
    /// It disconnects when the job has ended.
    requests: Receiver<Request>,
    result: Receiver<Result<T, Error>>,
}

impl<T: Send + 'static> Job<T> {
    fn start(
        threads: Option<usize>,
        job: impl FnOnce(&JobState, &CallingThread) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<Self> {
        let (pool, state) = (Pool::reuse_or_start(threads)?, Arc::new(JobState::default()));
        let ((request_sender, requests), (sender, result)) = (mpsc::channel(), mpsc::channel());
        let (shared, calling_thread) = (Arc::clone(&state), CallingThread(request_sender));
        // Sending fails only if the caller was interrupted and has left.
        pool.spawn(move || drop(sender.send(job(&shared, &calling_thread))));
        Ok(Self { pool, state, requests, result })
    }

    /// Waits for its end, or for an exception, which asks it to stop.
    fn wait(&mut self, py: Python<'_>, progress: Option<&Py<PyAny>>) -> PyResult<()> {
        self.serve(py, progress).inspect_err(|_| self.state.should_stop.store(true, Relaxed))
    }

    fn serve(&mut self, py: Python<'_>, progress: Option<&Py<PyAny>>) -> PyResult<()> {
        let mut last_poll = Instant::now();
        loop {
            let requests = &mut self.requests;
            match py.detach(move || requests.recv_timeout(POLL_INTERVAL)) {
                Ok(request) => request(py)?,
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => return Ok(()),
            }
            if last_poll.elapsed() >= POLL_INTERVAL {
                last_poll = Instant::now();
                py.check_signals()?;
                if let (Some(progress), Some(fraction)) = (progress, self.state.fraction()) {
                    progress.call1(py, (fraction,))?;
                }
            }
        }
    }

    /// It must have ended. One that panicked has left no result.
    fn into_result(self) -> PyResult<T> {
        let Ok(result) = self.result.try_recv() else {
            return Err(PyRuntimeError::new_err("dtnspeed has a bug; see the message above"));
        };
        self.pool.keep_for_reuse();
        result.map_err(exception)
    }
}
