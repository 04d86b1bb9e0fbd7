//! Lists the files under the paths that the user gave.

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use super::allowance::{MOST_FILES, too_many_files};
use super::skipped::{is_hidden, is_skipped_by_name};
use crate::Error;

pub(in crate::trace::read) struct Listing {
    /// Each with its size. The largest is first, since it shows best what the columns are.
    pub files: Vec<(PathBuf, u64)>,
    /// Whether the user named one file, which must then be a trace.
    pub is_one_file: bool,
}

impl Listing {
    /// Links are followed, but no file or folder is taken twice, so a circle of them ends.
    pub fn of(paths: &[&Path]) -> Result<Self, Error> {
        let unreadable = |path: &Path, cause| Error::File { path: path.to_owned(), cause };
        let (mut files, mut seen) = (Vec::new(), HashSet::new());
        let mut waiting: Vec<PathBuf> = paths.iter().rev().map(|&path| path.to_owned()).collect();
        while let Some(path) = waiting.pop() {
            let about = path.metadata().map_err(|cause| unreadable(&path, cause))?;
            // A pipe has no canonical path.
            if !seen.insert(path.canonicalize().unwrap_or_else(|_| path.clone())) {
                continue;
            } else if about.is_dir() {
                waiting.extend(entries(&path).map_err(|cause| unreadable(&path, cause))?);
            } else {
                files.push((path, about.len()));
            }
            if seen.len() + waiting.len() > 2 * MOST_FILES {
                return Err(too_many_files());
            }
        }
        files.sort_by(|a, b| b.1.cmp(&a.1).then(a.0.cmp(&b.0)));
        Ok(Self { files, is_one_file: matches!(paths, [path] if !path.is_dir()) })
    }

    pub fn bytes(&self) -> u64 {
        self.files.iter().fold(0, |sum, (_, size)| sum.saturating_add(*size))
    }
}

/// Whether `file` exists, and would be opened in reading the trace at these paths.
pub fn is_file_of_trace(file: &Path, paths: &[&Path]) -> bool {
    let Ok(file) = file.canonicalize() else { return false };
    let is_it = |(path, _): &(PathBuf, u64)| {
        !is_skipped_by_name(path) && path.canonicalize().is_ok_and(|path| path == file)
    };
    file.is_file() && Listing::of(paths).is_ok_and(|listing| listing.files.iter().any(is_it))
}

/// A folder's plain files and folders, with the links first so that they are taken last. A pipe
/// could block for ever, and a broken link has nothing to read.
fn entries(folder: &Path) -> std::io::Result<Vec<PathBuf>> {
    let paths = fs::read_dir(folder)?.take(2 * MOST_FILES + 1).map(|entry| Ok(entry?.path()));
    let mut paths = paths.collect::<std::io::Result<Vec<PathBuf>>>()?;
    paths.retain(|path| {
        !path.file_name().is_some_and(is_hidden) && (path.is_file() || path.is_dir())
    });
    paths.sort_by_cached_key(|path| (!path.is_symlink(), path.clone()));
    Ok(paths)
}
