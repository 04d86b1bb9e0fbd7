//! The observer of a long run, which shows a progress bar and stops the run at Ctrl-C.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use dtnspeed::Progress;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::signals::Listener;

/// A run that ends sooner than this shows no bar.
const BAR_DELAY: Duration = Duration::from_millis(500);
const BAR_STEPS: u64 = 1000;

/// An observer for an engine. Its bar is wiped when it is dropped.
pub(crate) fn observer() -> impl FnMut(&Progress) -> ControlFlow<()> {
    let (mut show, mut listener) = (bar("Ctrl-C prints the result so far"), None);
    move |progress| {
        // Until the first report there is no result to save, so Ctrl-C is left to end the process.
        let listener = listener.get_or_insert_with(Listener::new);
        show(progress);
        if listener.is_interrupted() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }
}

/// Shows progress, with a `hint` beside it, and leaves Ctrl-C alone.
pub(crate) fn bar(hint: &'static str) -> impl FnMut(&Progress) {
    let (started, mut bar) = (Instant::now(), None);
    move |progress| {
        if started.elapsed() >= BAR_DELAY {
            show(bar.get_or_insert_with(|| new_bar(started)), progress, hint);
        }
    }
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

fn show(bar: &ProgressBar, progress: &Progress, hint: &str) {
    let state = match progress.precision {
        Some(precision) => format!("within {:.3}%; ", 100.0 * precision),
        None => String::new(),
    };
    bar.set_message(format!("{state}{hint}"));
    bar.set_position((progress.fraction * BAR_STEPS as f64) as u64);
}
