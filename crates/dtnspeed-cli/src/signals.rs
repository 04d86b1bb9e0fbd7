//! What Ctrl-C and SIGTERM do.
//!
//! The first Ctrl-C goes to a [`Listener`], if there is one, whose run then stops with the result so
//! far. Any other Ctrl-C, and SIGTERM, removes the unfinished files and ends the process. Until there
//! is a listener or a file, the system's default does as well, and nothing is installed.

use std::sync::Once;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::time::{Duration, Instant};

use dtnspeed::internal::{discard_drafts_and, track_drafts};

/// Signals this close together are one Ctrl-C: `timeout` and some launchers deliver each twice.
const ECHO: Duration = Duration::from_millis(100);

static LISTENERS: AtomicUsize = AtomicUsize::new(0);
static IS_PENDING: AtomicBool = AtomicBool::new(false);

/// While one lives, the first Ctrl-C does not end the process.
pub(crate) struct Listener(());

impl Listener {
    pub fn new() -> Self {
        LISTENERS.fetch_add(1, SeqCst);
        catch();
        Self(())
    }

    /// Whether Ctrl-C has been pressed. Once it has, that holds for all later work too.
    pub fn is_interrupted(&self) -> bool {
        IS_PENDING.load(SeqCst)
    }
}

impl Drop for Listener {
    fn drop(&mut self) {
        LISTENERS.fetch_sub(1, SeqCst);
    }
}

/// From now on, a signal leaves no unfinished file.
pub(crate) fn catch() {
    static HANDLER: Once = Once::new();
    HANDLER.call_once(|| {
        track_drafts();
        // Without the handler, a signal still ends the run; only the partial result is lost.
        let _ = install();
    });
}

/// When Ctrl-C was first pressed.
#[derive(Default)]
struct FirstPress(Option<Instant>);

impl FirstPress {
    /// Hands a Ctrl-C to the listeners, unless it must end the process.
    fn is_handed_over(&mut self) -> bool {
        let is_taken = self.admits(Instant::now(), LISTENERS.load(SeqCst) > 0);
        IS_PENDING.fetch_or(is_taken, SeqCst);
        is_taken
    }

    fn admits(&mut self, now: Instant, has_listener: bool) -> bool {
        match self.0 {
            Some(first) => now - first < ECHO,
            None => {
                self.0 = Some(now);
                has_listener
            }
        }
    }
}

/// The process ends by the signal itself, so that a shell's loop around it stops too.
#[cfg(unix)]
fn install() -> std::io::Result<()> {
    use signal_hook::consts::{SIGINT, SIGTERM};
    use signal_hook::iterator::Signals;
    use signal_hook::low_level::emulate_default_handler;

    // The thread comes first: signals that were caught with nobody to read them would be lost.
    let (sender, receiver) = std::sync::mpsc::channel::<Signals>();
    std::thread::Builder::new().spawn(move || {
        let (Ok(mut signals), mut first) = (receiver.recv(), FirstPress::default()) else { return };
        for signal in signals.forever() {
            if signal != SIGINT || !first.is_handed_over() {
                discard_drafts_and(|| drop(emulate_default_handler(signal)));
            }
        }
    })?;
    sender.send(Signals::new([SIGTERM, SIGINT])?).map_err(|_| std::io::ErrorKind::BrokenPipe.into())
}

#[cfg(not(unix))]
fn install() -> Result<(), ctrlc::Error> {
    let mut first = FirstPress::default();
    ctrlc::set_handler(move || {
        if !first.is_handed_over() {
            discard_drafts_and(|| std::process::exit(crate::failure::INTERRUPTED.into()));
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_first_press_and_its_echo_go_to_a_listener() {
        let (start, mut first) = (Instant::now(), FirstPress::default());
        assert!(first.admits(start, true));
        assert!(first.admits(start + ECHO / 2, false));
        assert!(!first.admits(start + ECHO, true));
        assert!(!FirstPress::default().admits(start, false));
    }
}
