//! The observer of a long run, which shows a progress bar and stops the run at Ctrl-C.

use std::ops::ControlFlow;
use std::sync::Once;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use dtnspeed::Progress;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// A run that ends sooner than this shows no bar.
const BAR_DELAY: Duration = Duration::from_millis(500);
const BAR_STEPS: u64 = 1000;

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// An observer for an engine. Its bar is wiped when it is dropped.
pub(crate) fn observer() -> impl FnMut(&Progress) -> ControlFlow<()> {
    let started = Instant::now();
    let mut bar = None;
    move |progress| {
        catch_interrupts();
        if started.elapsed() >= BAR_DELAY {
            show(bar.get_or_insert_with(|| new_bar(started)), progress);
        }
        if INTERRUPTED.swap(false, Ordering::Relaxed) {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }
}

/// Until the first report there is no result to save, so Ctrl-C is left to end the process.
fn catch_interrupts() {
    static HANDLER: Once = Once::new();
    HANDLER.call_once(|| {
        // Without the handler, Ctrl-C still stops the run; only the partial result is lost.
        let _ = ctrlc::set_handler(|| INTERRUPTED.store(true, Ordering::Relaxed));
    });
}

/// It draws on stderr, and only if that is a terminal.
fn new_bar(started: Instant) -> ProgressBar {
    let style = ProgressStyle::with_template("{bar:24} {percent:>3}% {elapsed:>3}  {wide_msg}")
        .expect("the template is valid");
    ProgressBar::new(BAR_STEPS)
        .with_style(style)
        .with_elapsed(started.elapsed())
        .with_finish(ProgressFinish::AndClear)
}

fn show(bar: &ProgressBar, progress: &Progress) {
    let state = match progress.precision {
        Some(precision) => format!("within {:.3}%; ", 100.0 * precision),
        None => String::new(),
    };
    bar.set_message(format!("{state}Ctrl-C prints the result so far"));
    bar.set_position((progress.fraction * BAR_STEPS as f64) as u64);
}
