//! The notes and warnings that the stages of a fit collect.

use crate::wording::{exact, to_digits};
use crate::{Message, Warning};

#[derive(Default)]
pub(super) struct FitDiagnostics {
    pub notes: Vec<Message>,
    pub warnings: Vec<Warning>,
}

impl FitDiagnostics {
    /// Records what was used or assumed.
    pub fn note(&mut self, note: impl Into<Message>) {
        self.notes.push(note.into());
    }

    /// Records where the trace breaks the model, or says too little.
    pub fn warn(&mut self, code: &'static str, message: impl Into<Message>) {
        self.warnings.push(Warning::new(code, message));
    }
}

/// A number for a sentence.
pub(super) fn four_digits(value: f64) -> String {
    exact(to_digits(value, 4))
}

pub(super) fn percent(share: f64) -> String {
    format!("{}%", to_digits(100.0 * share, 2))
}
