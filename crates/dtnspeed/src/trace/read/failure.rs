//! The two ways in which a file can fail to be read.

use crate::Error;

pub(super) enum ReadFailure {
    /// Nothing in the file was recognised, so among other files it is skipped.
    NotATrace(Error),
    /// The file is a trace, but a faulty one.
    Fault(Error),
}

impl ReadFailure {
    /// For an error in recognising a file. That of an option is not the file's.
    pub fn unrecognised(error: Error) -> Self {
        match error {
            Error::Option { .. } => Self::Fault(error),
            _ => Self::NotATrace(error),
        }
    }
}

impl From<Error> for ReadFailure {
    fn from(error: Error) -> Self {
        Self::Fault(error)
    }
}

impl From<ReadFailure> for Error {
    fn from(failure: ReadFailure) -> Self {
        let (ReadFailure::NotATrace(error) | ReadFailure::Fault(error)) = failure;
        error
    }
}
