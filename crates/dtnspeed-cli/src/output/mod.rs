//! What the user sees: results on stdout, and everything else on stderr.

pub(crate) mod delivery;
pub(crate) mod details;
mod diagnostic;
pub(crate) mod digits;
pub(crate) mod file;
pub(crate) mod front;
pub(crate) mod replay;
pub(crate) mod rows;
pub(crate) mod table;
pub(crate) mod trace_front;

use std::io::{self, BufWriter, ErrorKind, Write};

use dtnspeed::internal::printable_text as printable;
use serde::Serialize;

pub(crate) use diagnostic::{print_error, warn};

#[derive(Clone, Copy)]
pub(crate) enum Format {
    Text,
    Json,
}

impl Format {
    pub fn new(json: bool) -> Self {
        if json { Self::Json } else { Self::Text }
    }

    /// Prints the `result` or its `text`, and then the warnings, so that they are seen last.
    pub fn print(self, result: &impl Serialize, text: &str, warnings: &[String]) -> io::Result<()> {
        let mut stdout = BufWriter::new(io::stdout().lock());
        let written = match self {
            Self::Text => {
                write!(stdout, "{}", Vec::from_iter(text.split('\n').map(printable)).join("\n"))
            }
            Self::Json => {
                serde_json::to_writer_pretty(&mut stdout, result).map_err(io::Error::from)
            }
        };
        let written = written.and_then(|()| writeln!(stdout)).and_then(|()| stdout.flush());
        warnings.iter().for_each(|warning| warn(warning));
        match written {
            // A reader such as `head` closed the pipe early, which is no error.
            Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
            other => other,
        }
    }
}
