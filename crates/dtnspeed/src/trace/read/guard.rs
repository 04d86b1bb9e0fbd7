//! Contains the panics of other crates' decoders, which a damaged file can cause.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};

thread_local! {
    static IS_GUARDED: Cell<bool> = const { Cell::new(false) };
}

/// The result of `decode`, or `None` if it panicked.
pub(super) fn guarded<T>(decode: impl FnOnce() -> T) -> Option<T> {
    let was_guarded = IS_GUARDED.replace(true);
    let result = panic::catch_unwind(AssertUnwindSafe(decode));
    IS_GUARDED.set(was_guarded);
    result.ok()
}

/// Keeps such panics off the terminal from now on, since each becomes an error. The hook is global,
/// so this is for a program to call and not the library.
pub fn silence_decoder_panics() {
    let usual = panic::take_hook();
    panic::set_hook(Box::new(move |about| {
        if !IS_GUARDED.get() {
            usual(about);
        }
    }));
}
