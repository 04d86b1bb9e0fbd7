//! Runs batches of evaluations in parallel, until the observer or the time limit stops the search.

use std::ops::ControlFlow;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

use rayon::prelude::*;

use crate::study::evaluator::{Budget, Evaluator};
use crate::{Error, Metrics, Progress, Scenario, Status};

/// The most evaluations at once, which bounds the memory. Further threads work within them.
const MOST_AT_ONCE: usize = 4;
const POISONED: &str = "another thread of the search panicked";

type SearchObserver<'a> = &'a mut (dyn FnMut(&Progress) -> ControlFlow<()> + Send);

pub(super) struct Scheduler<'a> {
    evaluator: &'a dyn Evaluator,
    monitor: Mutex<SearchMonitor<'a>>,
}

/// The observer and the clock, which all threads share.
struct SearchMonitor<'a> {
    observer: SearchObserver<'a>,
    started: Instant,
    max_seconds: f64,
    fraction_done: f64,
    stop_reason: Option<Status>,
}

impl<'a> Scheduler<'a> {
    pub fn start(
        evaluator: &'a dyn Evaluator,
        max_seconds: Option<f64>,
        observer: SearchObserver<'a>,
    ) -> Self {
        let monitor = SearchMonitor {
            observer,
            started: Instant::now(),
            max_seconds: max_seconds.unwrap_or(f64::INFINITY),
            fraction_done: 0.0,
            stop_reason: None,
        };
        Self { evaluator, monitor: Mutex::new(monitor) }
    }

    /// Why the search must end early, once it must.
    pub fn stop_reason(&self) -> Option<Status> {
        self.monitor.lock().expect(POISONED).stop_reason
    }

    /// Sets the share of the search that the observer is told is done.
    pub fn set_progress(&self, fraction: f64) {
        self.monitor.lock().expect(POISONED).fraction_done = fraction;
    }

    /// Evaluates each scenario with its seed. A stop during the batch leaves `None` for those that
    /// have no estimate yet. A batch that begins after a stop runs in full, since the report needs it.
    pub fn run(
        &self,
        tasks: &[(Scenario, u64)],
        budget: Budget,
    ) -> Vec<Option<Result<Metrics, Error>>> {
        let ignores_stop = self.stop_reason().is_some();
        let poll = || match ignores_stop {
            true => ControlFlow::Continue(()),
            false => self.monitor.lock().expect(POISONED).poll(budget.precision),
        };
        let evaluate = |index: usize| {
            let (scenario, seed) = &tasks[index];
            (index, self.evaluator.evaluate(scenario, *seed, budget, &mut |_| poll()))
        };
        let next = AtomicUsize::new(0);
        let work = |_| {
            let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
            let indices = indices.take_while(|&index| index < tasks.len() && poll().is_continue());
            indices.map(evaluate).collect::<Vec<_>>()
        };
        let workers = rayon::current_num_threads().min(MOST_AT_ONCE);
        let finished: Vec<_> = (0..workers).into_par_iter().flat_map_iter(work).collect();
        let mut results: Vec<_> = tasks.iter().map(|_| None).collect();
        for (index, result) in finished {
            results[index] = Some(result).filter(|it| !matches!(it, Err(Error::Cancelled)));
        }
        results
    }
}

impl SearchMonitor<'_> {
    /// Tells the observer how far the search is, and breaks if it or the clock says to stop.
    fn poll(&mut self, precision: Option<f64>) -> ControlFlow<()> {
        if self.stop_reason.is_none() {
            if (self.observer)(&Progress { fraction: self.fraction_done, precision }).is_break() {
                self.stop_reason = Some(Status::Cancelled);
            } else if self.started.elapsed().as_secs_f64() >= self.max_seconds {
                self.stop_reason = Some(Status::BudgetSpent);
            }
        }
        if self.stop_reason.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}
