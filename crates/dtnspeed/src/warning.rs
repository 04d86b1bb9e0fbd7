//! What to know before relying on a result.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::{Message, Spelling};

/// A warning as a value: a code that a program can test, and a message for the user.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Warning {
    code: String,
    message: Message,
}

impl Warning {
    pub(crate) fn new(code: &'static str, message: impl Into<Message>) -> Self {
        Self { code: code.to_owned(), message: message.into() }
    }

    /// Its kind, such as `no-headway`. It is the same whatever the numbers and the wording.
    pub fn code(&self) -> &str {
        &self.code
    }

    /// What happened, and what to try.
    pub fn message(&self) -> &Message {
        &self.message
    }

    /// The same warning, with advice on these options only.
    pub(crate) fn limited_to(&self, options: &[&str]) -> Self {
        Self { code: self.code.clone(), message: self.message.limited_to(options) }
    }

    /// The same warning, said of one part of a result, as in "simulation: …".
    pub(crate) fn about(&self, part: impl Into<Message>) -> Self {
        Self { code: self.code.clone(), message: part.into() + ": " + self.message.clone() }
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.message.fmt(f)
    }
}

/// One sentence for each warning, as results hold them.
pub(crate) fn sentences(warnings: &[Warning], spelling: &dyn Spelling) -> Vec<String> {
    warnings.iter().map(|warning| warning.message.spelled(spelling)).collect()
}
