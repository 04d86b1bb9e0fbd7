//! Hands the bytes of one file to the reader that they need.

use std::fs::File;
use std::io::Read;

use super::builder::{FixProperties, TraceBuilder};
use super::formats;
use super::input::TraceInput;
use super::options::TraceOptions;
use crate::Error;

pub(super) enum FileBytes<'a> {
    /// A file on disk, or a pipe.
    File(File),
    Stream(Box<dyn Read + 'a>),
}

pub(super) fn read(
    bytes: FileBytes,
    builder: &mut TraceBuilder,
    options: &TraceOptions,
) -> Result<FixProperties, Error> {
    let mut input = match bytes {
        FileBytes::File(file) => TraceInput::new(file)?,
        FileBytes::Stream(stream) => TraceInput::new(stream)?,
    };
    formats::read(&mut input, builder, options)
}
