//! Why a formula could not be read.

use super::{MAX_LENGTH, MAX_NESTING};
use crate::model::key::Key;
use crate::wording::printable;
use crate::{Error, Place};

/// A fault in a formula, with its place and a way to mend it.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("{fault} at character {}", position + 1)]
pub(crate) struct FormulaError {
    /// The number of characters before the fault.
    pub(crate) position: usize,
    pub(crate) fault: Fault,
    pub(crate) suggestion: String,
}

impl FormulaError {
    pub(super) fn new(position: usize, fault: Fault, suggestion: impl Into<String>) -> Self {
        Self { position, fault, suggestion: suggestion.into() }
    }

    /// The error for `key`, whose value is the formula `text`. Its place is within that text.
    pub(crate) fn for_key(self, key: Key, text: &str) -> Error {
        let length = self.unknown_name().map_or(1, |name| name.chars().count());
        let (excerpt, highlight) =
            (text.chars().map(printable).collect(), self.position..self.position + length);
        let place = Box::new(Place { file: None, line: None, excerpt, highlight });
        Error::scenario(Some(key.path), format!("{key}: {self}"), self.suggestion, Some(place))
    }

    /// The name that was not recognised, if that is the fault.
    pub(crate) fn unknown_name(&self) -> Option<&str> {
        match &self.fault {
            Fault::UnknownName(name) => Some(name),
            _ => None,
        }
    }
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum Fault {
    #[error("the limit of {MAX_LENGTH} characters is passed")]
    TooLong,
    #[error("the limit of {MAX_NESTING} levels of nesting is passed")]
    TooDeep,
    #[error("unexpected {0:?}")]
    UnexpectedCharacter(char),
    #[error("`{0}` is not a finite number")]
    BadNumber(String),
    #[error("unknown name `{0}`")]
    UnknownName(String),
    #[error("a value is missing")]
    MissingValue,
    #[error("an operator is missing")]
    MissingOperator,
    #[error("unmatched bracket")]
    UnmatchedBracket,
    #[error("wrong arguments for `{0}`")]
    WrongArguments(String),
}
