//! A trace's text, with its lines counted and its size limited.

use std::io::{self, BufRead, BufReader, ErrorKind, Read};

use super::decoding::{ByteStream, SAMPLE_BYTES, decoded, peek};
use super::failure::ReadFailure;
use crate::Error;

/// BonnMotion keeps a node's whole life on one line.
const LONGEST_LINE: usize = 64 << 20;
pub(super) const MOST_BYTES: u64 = 16 << 30;

pub(super) struct TraceInput<'a> {
    reader: BufReader<ByteStream<'a>>,
    sample: String,
    line: String,
    line_ends: usize,
    bytes: u64,
    bytes_in_line: usize,
    longest_line: usize,
}

impl<'a> TraceInput<'a> {
    pub fn new(stream: impl Read + 'a) -> Result<Self, ReadFailure> {
        let opened = decoded(Box::new(stream)).and_then(|stream| peek(stream, SAMPLE_BYTES));
        let (start, stream) = opened.map_err(|cause| unreadable(None, &cause))?;
        if start.iter().take(1024).any(|&byte| byte == 0) {
            let problem = "this is neither text nor a Parquet, xlsx, zip, tar or gzip file";
            let remedy = "unpack it, or export it as CSV";
            return Err(ReadFailure::NotATrace(Error::trace(None, problem, remedy)));
        }
        let sample = String::from_utf8_lossy(&start).into_owned();
        let reader = BufReader::with_capacity(1 << 16, stream);
        Ok(Self {
            reader,
            sample,
            line: String::new(),
            line_ends: 0,
            bytes: 0,
            bytes_in_line: 0,
            longest_line: LONGEST_LINE,
        })
    }

    /// For a format whose whole file may be one line, and which limits its records itself.
    pub fn allow_long_lines(&mut self) {
        self.longest_line = usize::MAX;
    }

    /// How much text has been read.
    pub fn bytes(&self) -> u64 {
        self.bytes
    }

    /// The start of the text. Its last line may be cut short.
    pub fn sample(&self) -> &str {
        &self.sample
    }

    /// The number of the line that reading has reached.
    pub fn line(&self) -> usize {
        self.line_ends + 1
    }

    /// The next line's number, and its text without the line end.
    pub fn next_line(&mut self) -> Result<Option<(usize, &str)>, Error> {
        let (number, mut line) = (self.line(), std::mem::take(&mut self.line).into_bytes());
        line.clear();
        if self.append_line(&mut line).map_err(|cause| self.explain(cause))? == 0 {
            return Ok(None);
        }
        const DOS_END_OF_FILE: u8 = 0x1a;
        while line.pop_if(|last| matches!(*last, b'\n' | b'\r' | DOS_END_OF_FILE)).is_some() {}
        self.line = String::from_utf8(line).unwrap_or_else(|invalid| {
            encoding_rs::WINDOWS_1252.decode_without_bom_handling(invalid.as_bytes()).0.into_owned()
        });
        Ok(Some((number, &self.line)))
    }

    /// As `read_until` a line end, but a line that is in the buffer already is searched only once.
    fn append_line(&mut self, line: &mut Vec<u8>) -> io::Result<usize> {
        let buffer = self.reader.buffer();
        let Some(end) = memchr::memchr(b'\n', buffer) else { return self.read_until(b'\n', line) };
        line.extend_from_slice(&buffer[..=end]);
        self.reader.consume(end + 1);
        self.bytes += end as u64 + 1;
        (self.line_ends, self.bytes_in_line) = (self.line_ends + 1, 1);
        Ok(end + 1)
    }

    /// What a failure to read means to the user.
    pub fn explain(&self, cause: io::Error) -> Error {
        unreadable(Some(self.line()), &cause)
    }
}

impl Read for TraceInput<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

impl BufRead for TraceInput<'_> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        let limit = |text| Err(io::Error::new(ErrorKind::FileTooLarge, text));
        if self.bytes > MOST_BYTES {
            return limit("the file is past the limit of 16 GiB, unpacked");
        } else if self.bytes_in_line > self.longest_line {
            return limit("the line is past the limit of 64 MiB");
        }
        self.reader.fill_buf()
    }

    fn consume(&mut self, count: usize) {
        self.bytes += count as u64;
        self.bytes_in_line += count;
        for end in memchr::memchr_iter(b'\n', &self.reader.buffer()[..count]) {
            self.line_ends += 1;
            self.bytes_in_line = count - end;
        }
        self.reader.consume(count);
    }
}

pub(super) fn unreadable(line: Option<usize>, cause: &io::Error) -> Error {
    match cause.kind() {
        ErrorKind::FileTooLarge => Error::trace(line, cause.to_string(), "split the trace"),
        ErrorKind::UnexpectedEof => {
            Error::trace(line, "the file is cut short", "copy or pack it again")
        }
        _ => Error::trace(
            line,
            format!("the file cannot be read: {cause}"),
            "check that it is a whole trace",
        ),
    }
}
