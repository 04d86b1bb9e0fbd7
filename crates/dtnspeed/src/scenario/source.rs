//! The text that a scenario comes from, however an editor saved it.

use std::fs::File;
use std::io::Read;
use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::trace::kind_of_trace;
use crate::wording::printable;
use crate::{Error, Message, Place, encoding};

/// The largest scenario, in bytes.
const MAX_BYTES: usize = 1 << 20;
/// An excerpt shows this many characters before the fault, and twice as many from it on.
const CONTEXT: usize = 40;

/// A scenario file's text, or one `KEY=VALUE` setting.
#[derive(Debug)]
pub(super) struct Source {
    pub text: String,
    pub is_setting: bool,
    file: Option<PathBuf>,
}

impl Source {
    pub fn load(path: &Path) -> Result<Self, Error> {
        let mut bytes = Vec::new();
        File::open(path)
            .and_then(|file| file.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes))
            .map_err(|cause| Error::File { path: path.to_owned(), cause })?;
        let name = path.display().to_string();
        if let Some(kind) = kind_of_trace(&bytes) {
            let problem = format!("{name} looks like a trace, in {kind}, and not a scenario");
            let remedy = "`fit` makes a scenario from a trace, and `replay` and `deliver` run on \
                          one; each takes the trace first";
            return Err(unusable(problem, remedy));
        }
        check_size(&name, bytes.len())?;
        let text = tidied(&encoding::guess(&bytes).decode(&bytes).0);
        if text.contains('\0') {
            let problem = format!("{name} is not text in UTF-8 or UTF-16");
            return Err(unusable(problem, "give a TOML file, saved as UTF-8"));
        }
        Ok(Self { text, is_setting: false, file: Some(path.to_owned()) })
    }

    pub fn document(text: &str) -> Result<Self, Error> {
        check_size("the scenario", text.len())?;
        Ok(Self { text: tidied(text), is_setting: false, file: None })
    }

    pub fn setting(text: &str) -> Result<Self, Error> {
        check_size("a setting", text.len())?;
        Ok(Self { text: text.trim().to_owned(), is_setting: true, file: None })
    }

    /// The place of a span of bytes.
    pub fn place(&self, span: Range<usize>) -> Box<Place> {
        let start = (0..=span.start).rfind(|&at| self.text.is_char_boundary(at)).unwrap_or(0);
        let (before, after) = self.text.split_at(start);
        let lead: Vec<char> =
            before.chars().rev().take_while(|&c| c != '\n').take(CONTEXT).collect();
        let rest = after.char_indices().take_while(|&(_, c)| c != '\n').take(2 * CONTEXT);
        let length = rest.clone().filter(|&(offset, _)| offset < span.len()).count();
        let excerpt = lead.iter().rev().copied().chain(rest.map(|(_, c)| c));
        Box::new(Place {
            file: self.file.clone(),
            line: (!self.is_setting).then(|| before.matches('\n').count() + 1),
            excerpt: excerpt.map(printable).collect(),
            highlight: lead.len()..lead.len() + length.max(1),
        })
    }

    /// The bytes that a place within a formula stands for, where the formula was written in `span`.
    /// `None` if escapes in a TOML string have changed its text.
    pub fn find(&self, in_formula: &Place, span: Range<usize>) -> Option<Range<usize>> {
        let Place { excerpt: formula, highlight, .. } = in_formula;
        let start = span.start + self.text[span].find(formula)?;
        let byte = |index| formula.char_indices().nth(index).map_or(formula.len(), |(at, _)| at);
        Some(start + byte(highlight.start)..start + byte(highlight.end))
    }

    /// An error about a span that is not the value of a known key.
    pub fn refuse(&self, span: Range<usize>, problem: String, remedy: impl Into<Message>) -> Error {
        Error::scenario(None, problem, remedy, Some(self.place(span)))
    }
}

fn check_size(name: &str, bytes: usize) -> Result<(), Error> {
    if bytes > MAX_BYTES {
        let problem = format!("{name} is larger than the limit of {} MiB", MAX_BYTES >> 20);
        return Err(unusable(problem, "check that it is a scenario, or shorten its lists"));
    }
    Ok(())
}

fn unusable(problem: String, remedy: &str) -> Error {
    Error::scenario(None, problem, remedy, None)
}

/// Removes the invisible differences between editors.
fn tidied(text: &str) -> String {
    const DOS_END_OF_FILE: char = '\u{1a}';
    let text = text.trim_start_matches('\u{feff}').trim_end_matches(DOS_END_OF_FILE);
    text.replace("\r\n", "\n").replace('\r', "\n").replace('\u{a0}', " ")
}
