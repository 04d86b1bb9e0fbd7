//! From a file's bytes to a stream of UTF-8 with plain line ends.

use std::io::{self, Cursor, Read};

use encoding_rs::UTF_8;
use encoding_rs_io::DecodeReaderBytesBuilder;
use flate2::read::MultiGzDecoder;

use crate::encoding;

pub(super) type ByteStream<'a> = Box<dyn Read + 'a>;

/// How many bytes are looked at to recognise the encoding, and then the format.
pub(super) const SAMPLE_BYTES: u64 = 1 << 18;

pub(super) const GZIP_MARK: [u8; 2] = [0x1f, 0x8b];

/// Unpacks gzip, converts to UTF-8, and turns lone carriage returns into newlines.
pub(super) fn decoded(stream: ByteStream<'_>) -> io::Result<ByteStream<'_>> {
    let (start, mut stream) = peek(stream, 2)?;
    if start == GZIP_MARK {
        stream = Box::new(MultiGzDecoder::new(stream));
    }
    let (start, stream) = peek(stream, SAMPLE_BYTES)?;
    let mut decoder = DecodeReaderBytesBuilder::new();
    match encoding::guess(&start) {
        // Unchecked, for speed: each line is checked as it is read.
        known if known == UTF_8 => decoder.utf8_passthru(true),
        other => decoder.encoding(Some(other)),
    };
    let (start, stream) = peek(Box::new(decoder.strip_bom(true).build(stream)), SAMPLE_BYTES)?;
    let ends_lines_with_returns = start.contains(&b'\r') && !start.contains(&b'\n');
    Ok(if ends_lines_with_returns { Box::new(ReturnsAsNewlines(stream)) } else { stream })
}

/// The first bytes, and the whole stream again.
pub(super) fn peek(
    mut stream: ByteStream<'_>,
    bytes: u64,
) -> io::Result<(Vec<u8>, ByteStream<'_>)> {
    let mut start = Vec::new();
    stream.by_ref().take(bytes).read_to_end(&mut start)?;
    Ok((start.clone(), Box::new(Cursor::new(start).chain(stream))))
}

struct ReturnsAsNewlines<'a>(ByteStream<'a>);

impl Read for ReturnsAsNewlines<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(buffer)?;
        buffer[..count].iter_mut().filter(|byte| **byte == b'\r').for_each(|byte| *byte = b'\n');
        Ok(count)
    }
}
