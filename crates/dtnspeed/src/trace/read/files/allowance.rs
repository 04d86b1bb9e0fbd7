//! The limits on a trace's files taken together, so that a small archive cannot cause endless work.

use crate::Error;
use crate::trace::read::input::MOST_BYTES;

pub(super) const MOST_FILES: usize = 200_000;
/// Enough for a workbook in a zip in a zip.
const DEEPEST_NESTING: usize = 3;

#[derive(Default)]
pub(super) struct Allowance {
    files: usize,
    /// The sizes that folders and archives list, and the bytes that were in fact decoded.
    listed_bytes: u64,
    decoded_bytes: u64,
    depth: usize,
}

impl Allowance {
    /// Counts files that are about to be read.
    pub fn foresee(&mut self, files: usize, bytes: u64) -> Result<(), Error> {
        self.files += files;
        self.listed_bytes = self.listed_bytes.saturating_add(bytes);
        if self.files > MOST_FILES {
            return Err(too_many_files());
        }
        check_size(self.listed_bytes)
    }

    /// Counts bytes that have been decoded.
    pub fn spend(&mut self, bytes: u64) -> Result<(), Error> {
        self.decoded_bytes = self.decoded_bytes.saturating_add(bytes);
        check_size(self.decoded_bytes)
    }

    pub fn enter_archive(&mut self) -> Result<(), Error> {
        self.depth += 1;
        if self.depth > DEEPEST_NESTING {
            let problem = format!("archives are nested past the limit of {DEEPEST_NESTING}");
            return Err(Error::trace(None, problem, "unpack the outer one"));
        }
        Ok(())
    }

    pub fn leave_archive(&mut self) {
        self.depth -= 1;
    }
}

pub(super) fn too_many_files() -> Error {
    let problem = format!("the trace is past the limit of {MOST_FILES} files");
    Error::trace(None, problem, "give a part of it, or join its files")
}

fn check_size(bytes: u64) -> Result<(), Error> {
    if bytes > MOST_BYTES {
        let problem = "the trace is past the limit of 16 GiB, unpacked";
        return Err(Error::trace(None, problem, "give a part of it"));
    }
    Ok(())
}
