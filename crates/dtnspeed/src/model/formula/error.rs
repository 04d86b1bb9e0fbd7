//! Why a formula could not be read.

use super::{MAX_LENGTH, MAX_NESTING};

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
