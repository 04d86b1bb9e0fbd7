//! Asks an observer whether to go on, from deep inside work that has no partial result.

use std::cell::Cell;
use std::ops::ControlFlow;

use crate::Error;

/// The work between two questions, in steps of an innermost loop: some tens of milliseconds.
const STEPS_BETWEEN_POLLS: usize = 20_000_000;

/// It counts work and not time, so a quick computation never asks at all. A break is remembered.
pub(crate) struct Cancellation<'a> {
    poll: &'a dyn Fn() -> ControlFlow<()>,
    steps: Cell<usize>,
    is_cancelled: Cell<bool>,
}

impl<'a> Cancellation<'a> {
    pub fn new(poll: &'a dyn Fn() -> ControlFlow<()>) -> Self {
        Self { poll, steps: Cell::new(0), is_cancelled: Cell::new(false) }
    }

    /// Counts `steps` more, and fails if the observer has broken, now or earlier.
    pub fn check(&self, steps: usize) -> Result<(), Error> {
        self.steps.set(self.steps.get().saturating_add(steps));
        if !self.is_cancelled.get() && self.steps.get() >= STEPS_BETWEEN_POLLS {
            self.steps.set(0);
            self.is_cancelled.set((self.poll)().is_break());
        }
        if self.is_cancelled.get() { Err(Error::Cancelled) } else { Ok(()) }
    }
}
