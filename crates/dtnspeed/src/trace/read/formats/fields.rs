//! The lines and numbers of simulators' files, whose fields are separated by white space.

use crate::Error;
use crate::message::{message, option};
use crate::wording::quoted;

/// Whether a line is neither blank nor a comment.
pub(super) fn has_content(line: &str) -> bool {
    !matches!(line.trim_start().chars().next(), None | Some('#'))
}

pub(super) fn finite(word: &str) -> Option<f64> {
    word.parse().ok().filter(|value: &f64| value.is_finite())
}

/// The number in a word of this line.
pub(super) fn number(word: &str, line: usize) -> Result<f64, Error> {
    finite(word).ok_or_else(|| {
        let problem = format!("{} is not a finite number", quoted(word));
        Error::trace(Some(line), problem, message!["mend the line, or check ", option("format")])
    })
}
