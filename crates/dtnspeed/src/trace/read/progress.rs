//! Tells an observer how much of a trace's files has been read.

use std::cell::{Cell, RefCell};
use std::io::{self, Read, Seek, SeekFrom};
use std::ops::ControlFlow;

use crate::Progress;

type Observer<'a> = &'a mut dyn FnMut(&Progress) -> ControlFlow<()>;

/// Shared by the readers of all the files, which may lie one inside another.
pub(super) struct ReadProgress<'a> {
    observer: RefCell<Observer<'a>>,
    bytes: Cell<u64>,
    total: u64,
    is_cancelled: Cell<bool>,
}

impl<'a> ReadProgress<'a> {
    /// For files of so many bytes in `total`, as they are on the disk.
    pub fn new(observer: Observer<'a>, total: u64) -> Self {
        let observer = RefCell::new(observer);
        Self { observer, bytes: Cell::new(0), total, is_cancelled: Cell::new(false) }
    }

    /// Counts bytes as read. It fails from when the observer breaks.
    pub fn advance(&self, bytes: u64) -> io::Result<()> {
        let done = self.bytes.get().saturating_add(bytes);
        self.bytes.set(done);
        let fraction = done as f64 / (self.total as f64).max(done as f64 + 1.0);
        if self.is_cancelled()
            || self.observer.borrow_mut()(&Progress { fraction, precision: None }).is_break()
        {
            self.is_cancelled.set(true);
            return Err(io::Error::other("cancelled"));
        }
        Ok(())
    }

    pub fn is_cancelled(&self) -> bool {
        self.is_cancelled.get()
    }
}

/// A stream whose bytes count as progress.
pub(super) struct Counted<'a, 'b, R>(pub R, pub &'a ReadProgress<'b>);

impl<R: Read> Read for Counted<'_, '_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(buffer)?;
        self.1.advance(count as u64).map(|()| count)
    }
}

impl<R: Seek> Seek for Counted<'_, '_, R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.0.seek(to)
    }
}
