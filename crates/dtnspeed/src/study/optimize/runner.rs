//! Batches of simulations, each with a cap on its work, under one observer and one clock.

use std::ops::ControlFlow;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

use rayon::prelude::*;

use super::OptimizeOptions;
use crate::{Metrics, Progress, Scenario, SimulateOptions, Status, simulate};

/// This bounds the memory. Further threads help with the packets of these runs.
const MOST_AT_ONCE: usize = 4;
const POISONED: &str = "another thread of the search panicked";

type Observer<'a> = &'a mut (dyn FnMut(&Progress) -> ControlFlow<()> + Send);

/// How much a run is worth.
#[derive(Clone, Copy, Debug)]
pub(super) struct Effort {
    pub precision: f64,
    /// The run is cut short after this many of the simulator's rounds. They grow from about a
    /// millisecond to a tenth of a second, by counts of work, so the cap is repeatable.
    pub rounds: usize,
    /// See [`SimulateOptions::speed_floor`].
    pub speed_floor: f64,
}

pub(super) struct Runner<'a> {
    watch: Mutex<Watch<'a>>,
}

struct Watch<'a> {
    observer: Observer<'a>,
    started: Instant,
    max_seconds: f64,
    fraction: f64,
    stop: Option<Status>,
}

impl<'a> Runner<'a> {
    pub fn start(options: &OptimizeOptions, observer: Observer<'a>) -> Self {
        let max_seconds = options.max_seconds.unwrap_or(f64::INFINITY);
        let watch =
            Watch { observer, started: Instant::now(), max_seconds, fraction: 0.0, stop: None };
        Self { watch: Mutex::new(watch) }
    }

    /// Why the search must end early, once it must.
    pub fn stop(&self) -> Option<Status> {
        self.watch.lock().expect(POISONED).stop
    }

    pub fn set_fraction(&self, fraction: f64) {
        self.watch.lock().expect(POISONED).fraction = fraction;
    }

    /// Simulates each scenario with its seed. A stop leaves out those that had not begun, unless it
    /// came before this batch: that is then the last word, and runs in full.
    pub fn run(&self, jobs: &[(Scenario, u64)], effort: Effort) -> Vec<Option<Metrics>> {
        let is_last_word = self.stop().is_some();
        let goes_on =
            || is_last_word || self.watch.lock().expect(POISONED).check_in(effort.precision);
        let next = AtomicUsize::new(0);
        let work = |_| {
            let indices = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
            let indices = indices.take_while(|&index| index < jobs.len() && goes_on());
            indices.map(|index| (index, run_one(&jobs[index], effort, goes_on))).collect::<Vec<_>>()
        };
        let workers = rayon::current_num_threads().min(MOST_AT_ONCE);
        let finished: Vec<_> = (0..workers).into_par_iter().flat_map_iter(work).collect();
        let mut results = vec![None; jobs.len()];
        for (index, metrics) in finished {
            results[index] = Some(metrics);
        }
        results
    }
}

fn run_one(job: &(Scenario, u64), effort: Effort, goes_on: impl Fn() -> bool) -> Metrics {
    let Effort { precision, rounds: most_rounds, speed_floor } = effort;
    let options = SimulateOptions { precision, speed_floor, seed: job.1, ..Default::default() };
    let mut rounds = 0;
    let observer = |_: &Progress| {
        rounds += 1;
        match rounds < most_rounds && goes_on() {
            true => ControlFlow::Continue(()),
            false => ControlFlow::Break(()),
        }
    };
    simulate(&job.0, &options, observer).expect("the options were validated").metrics
}

impl Watch<'_> {
    /// Tells the observer how far the search is, and says whether to go on.
    fn check_in(&mut self, precision: f64) -> bool {
        let progress = Progress { fraction: self.fraction, precision: Some(precision) };
        if self.stop.is_none() {
            if (self.observer)(&progress).is_break() {
                self.stop = Some(Status::Cancelled);
            } else if self.started.elapsed().as_secs_f64() >= self.max_seconds {
                self.stop = Some(Status::BudgetSpent);
            }
        }
        self.stop.is_none()
    }
}
