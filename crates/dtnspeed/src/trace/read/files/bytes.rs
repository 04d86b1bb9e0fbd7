//! Tells archives and Parquet tables from text, by a file's first bytes.

use std::fs::File;
use std::io::{Cursor, Read, Seek};

use flate2::read::MultiGzDecoder;

use crate::Error;
use crate::trace::read::decoding::{ByteStream, GZIP_MARK, peek};
use crate::trace::read::input::unreadable;
use crate::trace::read::progress::{Counted, ReadProgress};
use crate::trace::read::table::StoredBytes;

/// Enough to reach the mark in a tar archive's first header.
const MARK_BYTES: u64 = 262;
/// The most of a zip or Parquet file that is held in memory, when it is not a file on the disk.
const MOST_HELD_BYTES: u64 = 1 << 30;

pub(in crate::trace::read) enum FileBytes<'a> {
    /// A file on the disk, or a pipe.
    File(File),
    Stream(ByteStream<'a>),
}

pub(super) enum FileKind<'a> {
    /// An archive or a workbook.
    Zip(StoredBytes),
    Parquet(StoredBytes),
    Tar(ByteStream<'a>),
    Text(ByteStream<'a>),
}

impl<'a> FileBytes<'a> {
    pub(super) fn identify(self, progress: &'a ReadProgress) -> Result<FileKind<'a>, Error> {
        let failed = |cause| unreadable(None, &cause);
        let stream: ByteStream = match self {
            Self::File(mut file) if file.metadata().is_ok_and(|about| about.is_file()) => {
                let (start, _) = peek(Box::new(&file), MARK_BYTES).map_err(failed)?;
                file.rewind().map_err(failed)?;
                match indexed_kind(&start) {
                    Some(kind) => return Ok(kind(StoredBytes::File(file))),
                    None => Box::new(Counted(file, progress)),
                }
            }
            Self::File(pipe) => Box::new(Counted(pipe, progress)),
            Self::Stream(stream) => stream,
        };
        let (mut start, mut stream) = peek(stream, MARK_BYTES).map_err(failed)?;
        if start.starts_with(&GZIP_MARK) {
            (start, stream) =
                peek(Box::new(MultiGzDecoder::new(stream)), MARK_BYTES).map_err(failed)?;
        }
        Ok(match indexed_kind(&start) {
            Some(kind) => kind(held_in_memory(stream)?),
            None if start.get(257..) == Some(b"ustar") => FileKind::Tar(stream),
            None => FileKind::Text(stream),
        })
    }
}

/// The kinds whose index is at their end, so that they cannot be read as a stream.
fn indexed_kind<'a>(start: &[u8]) -> Option<fn(StoredBytes) -> FileKind<'a>> {
    match start.get(..4)? {
        b"PK\x03\x04" | b"PK\x05\x06" => Some(FileKind::Zip),
        b"PAR1" => Some(FileKind::Parquet),
        _ => None,
    }
}

fn held_in_memory(stream: ByteStream) -> Result<StoredBytes, Error> {
    let mut bytes = Vec::new();
    let read = stream.take(MOST_HELD_BYTES + 1).read_to_end(&mut bytes);
    if read.map_err(|cause| unreadable(None, &cause))? as u64 > MOST_HELD_BYTES {
        let problem = "a zip or Parquet file in an archive or a pipe is past the limit of 1 GiB";
        return Err(Error::trace(None, problem, "unpack it, and give it as a file"));
    }
    Ok(StoredBytes::Memory(Cursor::new(bytes)))
}
