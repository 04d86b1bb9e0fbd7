//! What can go wrong, with the facts that a user needs to put it right.

use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::message::{self, Message, Plain, Spelling, Worded};
use crate::wording::{printable_text, quoted, shown};

/// A reason why a request cannot be carried out.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file cannot be read.
    #[error("cannot read {}: {cause}", shown(path))]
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
        #[doc(hidden)]
        messages: Box<[Message; 2]>,
    },
    /// An option of an engine has a value that it cannot take.
    #[error("{name} is {value}, but must be {allowed}")]
    #[non_exhaustive]
    Option {
        /// The option, as the command spells it.
        option: &'static str,
        /// The option, as the message spells it.
        name: String,
        /// The value that was given.
        value: String,
        /// The values that it can take.
        allowed: String,
        #[doc(hidden)]
        messages: Box<[Message; 2]>,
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
        #[doc(hidden)]
        messages: Box<[Message; 2]>,
    },
    /// A file was refused as the place for results, before any work.
    #[error("`{}` {problem}; {remedy}", shown(path))]
    #[non_exhaustive]
    Output {
        /// The file.
        path: PathBuf,
        /// What is wrong with it.
        problem: String,
        /// What to do instead.
        remedy: String,
        #[doc(hidden)]
        messages: Box<[Message; 2]>,
    },
    /// Writing failed part of the way through, as on a full disk.
    #[error("cannot finish writing `{}`: {cause}", shown(path))]
    #[non_exhaustive]
    Write {
        /// The file.
        path: PathBuf,
        /// Why not.
        cause: std::io::Error,
    },
    /// A protocol of the user's own failed.
    #[error("the rule {} failed: {}", quoted(name), printable_text(&cause.to_string()))]
    #[non_exhaustive]
    Protocol {
        /// Its name.
        name: String,
        /// The error that it gave.
        cause: crate::protocol::ProtocolFailure,
    },
    /// The observer stopped the work before there was any result.
    #[error("interrupted before there was a result")]
    Cancelled,
    /// The chosen engine does not cover the scenario.
    #[error("{reason}; {remedy}")]
    #[non_exhaustive]
    Unsupported {
        /// What is not covered.
        reason: String,
        /// What to do instead.
        remedy: String,
        #[doc(hidden)]
        messages: Box<[Message; 2]>,
    },
}

impl Error {
    pub(crate) fn scenario(
        key: Option<&'static str>,
        problem: impl Into<Message>,
        remedy: impl Into<Message>,
        place: Option<Box<Place>>,
    ) -> Self {
        let ([problem, remedy], messages) = spelled(problem, remedy);
        Self::Scenario { key, problem, remedy, place, messages }
    }

    /// `option` is the command's flag, which is the one spelling that the field of that name holds.
    pub(crate) fn option(option: &'static str, value: String, allowed: impl Into<Message>) -> Self {
        let name = message::option(&option.trim_start_matches('-').replace('-', "_"));
        let ([name, allowed], messages) = spelled(name, allowed);
        Self::Option { option, name, value: printable_text(&value), allowed, messages }
    }

    pub(crate) fn trace(
        line: Option<usize>,
        problem: impl Into<Message>,
        remedy: impl Into<Message>,
    ) -> Self {
        let ([problem, remedy], messages) = spelled(problem, remedy);
        Self::Trace { file: None, line, problem, remedy, messages }
    }

    pub(crate) fn output(
        path: PathBuf,
        problem: impl Into<Message>,
        remedy: impl Into<Message>,
    ) -> Self {
        let ([problem, remedy], messages) = spelled(problem, remedy);
        Self::Output { path, problem, remedy, messages }
    }

    pub(crate) fn unsupported(reason: impl Into<Message>, remedy: impl Into<Message>) -> Self {
        let ([reason, remedy], messages) = spelled(reason, remedy);
        Self::Unsupported { reason, remedy, messages }
    }

    /// The same error, after `change` has had its problem and its remedy.
    pub(crate) fn rephrased(mut self, change: impl FnOnce(&mut Message, &mut Message)) -> Self {
        if let Some((_, [problem, remedy])) = self.sentences() {
            change(problem, remedy);
        }
        self.worded(&Plain)
    }

    /// The error's text as a message, for a warning that quotes it.
    pub(crate) fn message(&self) -> Message {
        let (start, [first, second], joint) = match self {
            Self::Scenario { place, messages, .. } => {
                (place.as_ref().map_or(String::new(), |at| at.prefix()), &**messages, "; ".into())
            }
            Self::Option { value, messages, .. } => {
                (String::new(), &**messages, format!(" is {value}, but must be "))
            }
            Self::Trace { file, line, messages, .. } => {
                (in_trace(file.as_deref(), *line), &**messages, "; ".into())
            }
            Self::Unsupported { messages, .. } => (String::new(), &**messages, "; ".into()),
            Self::Output { path, messages, .. } => {
                (format!("`{}` ", shown(path)), &**messages, "; ".into())
            }
            Self::File { .. } | Self::Write { .. } | Self::Protocol { .. } | Self::Cancelled => {
                return self.to_string().into();
            }
        };
        Message::from(start) + first.clone() + joint + second.clone()
    }

    /// The two fields that hold sentences, and the messages from which [`Worded`] writes them anew.
    fn sentences(&mut self) -> Option<([&mut String; 2], &mut [Message; 2])> {
        match self {
            Self::Scenario { problem: first, remedy: second, messages, .. }
            | Self::Option { name: first, allowed: second, messages, .. }
            | Self::Trace { problem: first, remedy: second, messages, .. }
            | Self::Output { problem: first, remedy: second, messages, .. }
            | Self::Unsupported { reason: first, remedy: second, messages } => {
                Some(([first, second], messages))
            }
            Self::File { .. } | Self::Write { .. } | Self::Protocol { .. } | Self::Cancelled => {
                None
            }
        }
    }

    /// An error in a trace, which names this file unless it names one already.
    pub(crate) fn in_file(mut self, path: &Path) -> Self {
        if let Self::Trace { file, .. } = &mut self {
            file.get_or_insert_with(|| path.to_owned());
        }
        self
    }

    /// The same for a line.
    pub(crate) fn at_line(mut self, number: usize) -> Self {
        if let Self::Trace { line, .. } = &mut self {
            line.get_or_insert(number);
        }
        self
    }

    /// For a fault in a setting that was made for the user, which they would not recognise.
    pub(crate) fn without_place(mut self) -> Self {
        if let Self::Scenario { place, .. } = &mut self {
            *place = None;
        }
        self
    }
}

impl Worded for Error {
    fn reword(&mut self, spelling: &dyn Spelling) {
        if let Some(([first, second], messages)) = self.sentences() {
            [*first, *second] = messages.each_ref().map(|message| message.spelled(spelling));
        }
    }
}

fn spelled(
    first: impl Into<Message>,
    second: impl Into<Message>,
) -> ([String; 2], Box<[Message; 2]>) {
    let messages = [first.into(), second.into()];
    (messages.each_ref().map(Message::to_string), Box::new(messages))
}

fn in_trace(file: Option<&Path>, line: Option<usize>) -> String {
    match (file.map(shown), line) {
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
            (Some(file), Some(line)) => write!(f, "{}, line {line}", shown(file)),
            (None, Some(line)) => write!(f, "line {line}"),
            (_, None) => f.write_str("a setting"),
        }
    }
}
