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

use std::io::{self, BufWriter, ErrorKind, Write};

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
            Self::Text => write!(stdout, "{text}"),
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

/// Replaces control characters, so that a name from a file cannot send escape codes to the terminal,
/// start a line, or reverse the text after it.
fn printable(text: &str) -> String {
    let is_layout = |letter| matches!(letter, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    text.replace(|letter: char| letter.is_control() || is_layout(letter), "\u{fffd}")
}
