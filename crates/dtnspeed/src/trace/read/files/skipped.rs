//! The files beside the data that hold no trace: read-me files, indexes and the like.

use std::ffi::OsStr;
use std::path::Path;

use crate::Error;
use crate::trace::read::builder::TraceBuilder;
use crate::wording::{quoted, some_of};

/// Files of these names may quote rows of the data, so they are not even opened.
const NAMES: [&str; 8] =
    ["readme", "read_me", "read-me", "read me", "license", "licence", "copying", "changelog"];
const EXTENSIONS: [&str; 16] = [
    "doc", "docx", "htm", "html", "ipynb", "jpeg", "jpg", "m", "md", "params", "pdf", "png", "py",
    "rst", "svg", "toml",
];

#[derive(Default)]
pub(super) struct SkippedFiles {
    names: Vec<String>,
    /// The total size of the files that were not recognised, and of those that were.
    skipped_bytes: u64,
    read_bytes: u64,
    files_read: usize,
    /// The size of the largest that was not recognised, and why it was not.
    largest: Option<(u64, Error)>,
}

impl SkippedFiles {
    pub fn skips_by_name(&mut self, path: &Path) -> bool {
        let is_skipped = is_skipped_by_name(path);
        self.names.extend(is_skipped.then(|| quoted_name(path)));
        is_skipped
    }

    pub fn add(&mut self, path: &Path, size: u64, reason: Error) {
        self.names.push(quoted_name(path));
        self.skipped_bytes = self.skipped_bytes.saturating_add(size);
        if self.largest.as_ref().is_none_or(|(largest, _)| size > *largest) {
            self.largest = Some((size, reason.in_file(path)));
        }
    }

    /// How many files have been read or skipped.
    pub fn files_seen(&self) -> usize {
        self.files_read + self.names.len()
    }

    pub fn count_read(&mut self, size: u64) {
        self.read_bytes += size;
        self.files_read += 1;
    }

    /// Notes the files. If most of a sizeable trace would be lost with them, they were the data.
    pub fn finish(mut self, builder: &mut TraceBuilder) -> Result<(), Error> {
        const LARGEST_SIDE_FILES: u64 = 1 << 16;
        let is_data = self.skipped_bytes > self.read_bytes.max(LARGEST_SIDE_FILES);
        if let Some((_, reason)) = self.largest.filter(|_| is_data || self.files_read == 0) {
            return Err(reason);
        }
        if !self.names.is_empty() {
            self.names.sort();
            let names = some_of(self.names.into_iter());
            builder.note(format!("skipped, as no trace was found in them: {names}"));
        }
        Ok(())
    }
}

pub(super) fn is_skipped_by_name(path: &Path) -> bool {
    let lower = |part: Option<&OsStr>| part.unwrap_or_default().to_string_lossy().to_lowercase();
    let (name, extension) = (lower(path.file_name()), lower(path.extension()));
    NAMES.iter().any(|start| name.starts_with(start)) || EXTENSIONS.contains(&extension.as_str())
}

/// Whether an operating system, an editor or a writer of Parquet keeps the file or folder for itself.
pub(super) fn is_hidden(name: &OsStr) -> bool {
    let name = name.to_string_lossy();
    (name.starts_with('.') && name != "." && name != "..")
        || name.starts_with("~$")
        || ["__MACOSX", "_SUCCESS", "_metadata", "_common_metadata"].contains(&&*name)
}

fn quoted_name(path: &Path) -> String {
    quoted(&path.file_name().unwrap_or_default().to_string_lossy())
}
