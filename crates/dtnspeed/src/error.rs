//! What can go wrong, with the facts that a user needs to put it right.

/// A reason why a request cannot be carried out.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An option of an engine has a value that it cannot take.
    #[error("{option} is {value}, but must be {allowed}")]
    #[non_exhaustive]
    Option {
        /// The option, as the command spells it.
        option: &'static str,
        /// The value that was given.
        value: String,
        /// The values that it can take.
        allowed: String,
    },
    /// The chosen engine does not cover the scenario.
    #[error("{reason}; {remedy}")]
    #[non_exhaustive]
    Unsupported {
        /// What is not covered.
        reason: String,
        /// What to do instead.
        remedy: String,
    },
}
