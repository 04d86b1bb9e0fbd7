//! Timing a job within this process.

use std::hint::black_box;
use std::time::Instant;

/// A job's result, and the seconds that its fastest run took.
pub struct Timed<T> {
    pub result: T,
    pub seconds: f64,
}

/// Runs a job several times on a pool of its own. Other work on the machine only ever slows a
/// run, so the fastest is the most telling.
pub fn fastest_of<T: Send>(runs: u32, threads: usize, job: impl Fn() -> T + Sync) -> Timed<T> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().expect("a thread pool");
    let run = |_| {
        let start = Instant::now();
        let result = black_box(pool.install(&job));
        Timed { result, seconds: start.elapsed().as_secs_f64() }
    };
    (0..runs).map(run).min_by(|a, b| a.seconds.total_cmp(&b.seconds)).expect("at least one run")
}
