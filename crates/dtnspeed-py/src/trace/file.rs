//! Reads a trace's bytes with progress reports and Ctrl-C, since a large one takes seconds.

use std::io::{self, Read};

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

/// As [`Trace::read`] of about `size` bytes, but it reports the share that is read, and can be stopped.
pub(super) fn read(
    bytes: impl Read,
    size: u64,
    options: &TraceOptions,
    state: &JobState,
) -> Result<Trace, Error> {
    Trace::read(ProgressReader { bytes, read: 0, size, state }, options)
}
