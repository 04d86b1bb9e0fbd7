//! Timing a job, and reporting it.

use std::fmt;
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

/// A line of the table.
pub struct Row {
    label: String,
    figure: String,
    remark: String,
}

impl Row {
    pub fn new(label: &str, figure: String, remark: String) -> Self {
        Self { label: label.to_owned(), figure, remark }
    }

    pub fn ratio(label: &str, ratio: f64, target: f64) -> Self {
        let verdict = if ratio >= target { "met" } else { "missed" };
        Self::new(label, format!("{ratio:.2} × "), format!("target {target}×: {verdict}"))
    }
}

impl fmt::Display for Row {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "  {:<52}{:>11}   {}", self.label, self.figure, self.remark)
    }
}
