//! The threads that a call runs on.
//!
//! Rayon's global pool will not do: a forked child, as in a `ProcessPoolExecutor`, inherits it
//! without its threads and waits for ever. Each Python thread keeps a pool of its own between
//! calls, so that no call queues behind another's.

use std::cell::Cell;
use std::{mem, process};

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

thread_local! {
    static IDLE: Cell<Option<Pool>> = const { Cell::new(None) };
}

pub(crate) struct Pool {
    workers: Option<ThreadPool>,
    /// `None` is all cores.
    size: Option<usize>,
    process: u32,
}

impl Pool {
    pub fn reuse_or_start(size: Option<usize>) -> PyResult<Self> {
        let process = process::id();
        if let Some(pool) = IDLE.take().filter(|pool| (pool.size, pool.process) == (size, process))
        {
            return Ok(pool);
        }
        // A job that panics drops its channel, which its caller reports as a bug.
        let builder = ThreadPoolBuilder::new().num_threads(size.unwrap_or(0)).panic_handler(drop);
        let workers = builder.build().map_err(|cause| {
            PyRuntimeError::new_err(format!("cannot start the threads: {cause}; ask for fewer"))
        })?;
        Ok(Self { workers: Some(workers), size, process })
    }

    pub fn spawn(&self, job: impl FnOnce() + Send + 'static) {
        self.workers.as_ref().expect("a pool has workers until it is dropped").spawn(job);
    }

    pub fn keep_for_reuse(self) {
        IDLE.set(Some(self));
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        // In a forked child, its locks may be held by threads that no longer exist.
        if self.process != process::id() {
            mem::forget(self.workers.take());
        }
    }
}
