//! Reads a trace file with progress reports and Ctrl-C, since a large one takes seconds.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use dtnspeed::{Error, Trace, TraceOptions};

use crate::work::JobState;

struct ProgressReader<'a, R> {
    bytes: R,
    read: u64,
    size: u64,
    state: &'a JobState,
}

impl<R: Read> Read for ProgressReader<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.bytes.read(buffer)?;
        self.read += count as u64;
        match self.state.report(self.read as f64 / self.size.max(self.read + 1) as f64).is_break() {
            true => Err(io::Error::other("interrupted")),
            false => Ok(count),
        }
    }
}

/// As [`Trace::load`], but it reports the share of the file that is read, and can be stopped.
pub(super) fn load(path: &Path, options: &TraceOptions, state: &JobState) -> Result<Trace, Error> {
    // If the file cannot be opened, the library gives the error.
    let Ok(file) = File::open(path) else { return Trace::load(path, options) };
    let size = file.metadata().map_or(0, |about| about.len());
    read(file, size, options, state).map_err(|mut error| {
        if let Error::Trace { file, .. } = &mut error {
            *file = Some(path.to_owned());
        }
        error
    })
}

/// The same for [`Trace::read`], of about `size` bytes.
pub(super) fn read(
    bytes: impl Read,
    size: u64,
    options: &TraceOptions,
    state: &JobState,
) -> Result<Trace, Error> {
    Trace::read(ProgressReader { bytes, read: 0, size, state }, options)
}
