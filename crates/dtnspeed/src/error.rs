//! What can go wrong, with the facts that a user needs to put it right.

use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};

/// A reason why a request cannot be carried out.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file cannot be read.
    #[error("cannot read {}: {cause}", path.display())]
    #[non_exhaustive]
    File {
        /// The file.
        path: PathBuf,
        /// Why not.
        cause: std::io::Error,
    },
    /// A scenario, or a setting that changes it, is not valid.
    #[error("{}{problem}; {remedy}", place.as_ref().map_or(String::new(), |at| at.prefix()))]
    #[non_exhaustive]
    Scenario {
        /// The key at fault, in full, if it is a known one.
        key: Option<&'static str>,
        /// What is wrong.
        problem: String,
        /// What to do instead.
        remedy: String,
        /// Where the fault was written.
        place: Option<Box<Place>>,
    },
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
    /// A trace cannot be read, or does not hold what is needed.
    #[error("{}{problem}; {remedy}", in_trace(file.as_deref(), *line))]
    #[non_exhaustive]
    Trace {
        /// The file, if the trace came from one.
        file: Option<PathBuf>,
        /// The line at fault, counted from 1, if there is one.
        line: Option<usize>,
        /// What is wrong.
        problem: String,
        /// What to do instead.
        remedy: String,
    },
    /// A file was refused as the place for results, before any work.
    #[error("`{}` {problem}; {remedy}", path.display())]
    #[non_exhaustive]
    Output {
        /// The file.
        path: PathBuf,
        /// What is wrong with it.
        problem: String,
        /// What to do instead.
        remedy: String,
    },
    /// Writing failed part of the way through, as on a full disk.
    #[error("cannot finish writing `{}`: {cause}", path.display())]
    #[non_exhaustive]
    Write {
        /// The file.
        path: PathBuf,
        /// Why not.
        cause: std::io::Error,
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

impl Error {
    /// For a fault in a setting that was made for the user, which they would not recognise.
    pub(crate) fn without_place(mut self) -> Self {
        if let Self::Scenario { place, .. } = &mut self {
            *place = None;
        }
        self
    }
}

fn in_trace(file: Option<&Path>, line: Option<usize>) -> String {
    match (file.map(Path::display), line) {
        (Some(file), Some(line)) => format!("{file}, line {line}: "),
        (Some(file), None) => format!("{file}: "),
        (None, Some(line)) => format!("line {line}: "),
        (None, None) => String::new(),
    }
}

/// The spot in a file or a setting that an error is about.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The file, if the text came from one.
    pub file: Option<PathBuf>,
    /// The line, counted from 1. `None` in a `KEY=VALUE` setting.
    pub line: Option<usize>,
    /// The line's text, or the part of a long line that is near the fault.
    pub excerpt: String,
    /// The characters of the excerpt that are at fault.
    pub highlight: Range<usize>,
}

impl Place {
    fn prefix(&self) -> String {
        self.line.map_or(String::new(), |_| format!("{self}: "))
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.file, self.line) {
            (Some(file), Some(line)) => write!(f, "{}, line {line}", file.display()),
            (None, Some(line)) => write!(f, "line {line}"),
            (_, None) => f.write_str("a setting"),
        }
    }
}
