//! Checks the sizes that a Parquet file claims, before the decoder allocates them. A failed
//! allocation ends the process, and cannot be turned into an error.

use std::io::{self, Read};

use bytes::Bytes;
use parquet::column::page::{Page, PageMetadata, PageReader};
use parquet::errors::{ParquetError, Result};
use parquet::file::reader::{ChunkReader, Length};

/// Writers aim at 1 MiB, though some put a row group's whole column in one page.
const MOST_PAGE_BYTES: u64 = 512 << 20;
/// The length of the index, and the closing mark.
const FOOTER_BYTES: u64 = 8;

pub(super) struct CheckedFile<R>(pub R);

impl<R: Length> Length for CheckedFile<R> {
    fn len(&self) -> u64 {
        self.0.len()
    }
}

impl<R: ChunkReader> ChunkReader for CheckedFile<R> {
    type T = io::Chain<io::Cursor<Vec<u8>>, R::T>;

    /// The decoder asks for a stream at the footer, and at each page's header.
    fn get_read(&self, start: u64) -> Result<Self::T> {
        let (mut stream, mut header) = (self.0.get_read(start)?, Vec::new());
        stream.by_ref().take(16).read_to_end(&mut header)?;
        let is_page = start.saturating_add(FOOTER_BYTES) < self.len();
        if is_page && unpacked_size(&header).is_none_or(|size| size > MOST_PAGE_BYTES) {
            return Err(refusal("a page is malformed, or past the limit of 512 MiB"));
        }
        Ok(io::Cursor::new(header).chain(stream))
    }

    fn get_bytes(&self, start: u64, length: usize) -> Result<Bytes> {
        if start.saturating_add(length as u64) > self.len() {
            return Err(refusal("it is cut short"));
        }
        self.0.get_bytes(start, length)
    }
}

/// A page's header starts with its type and this size, as Thrift's compact fields of 32 bits.
fn unpacked_size(header: &[u8]) -> Option<u64> {
    let [0x15, _, 0x15, digits @ ..] = header else { return None };
    let last = digits.iter().take(5).position(|&digit| digit < 0x80)?;
    let zigzag = digits[..=last].iter().rfold(0, |sum, digit| sum << 7 | u64::from(digit & 0x7f));
    Some(zigzag >> 1)
}

pub(super) struct CheckedPages(pub Box<dyn PageReader>);

impl PageReader for CheckedPages {
    fn get_next_page(&mut self) -> Result<Option<Page>> {
        match self.0.get_next_page()? {
            Some(Page::DictionaryPage { buf, num_values, .. })
                if num_values as usize > buf.len() =>
            {
                Err(refusal("a dictionary is shorter than it claims"))
            }
            page => Ok(page),
        }
    }

    fn peek_next_page(&mut self) -> Result<Option<PageMetadata>> {
        self.0.peek_next_page()
    }

    fn skip_next_page(&mut self) -> Result<()> {
        self.0.skip_next_page()
    }
}

impl Iterator for CheckedPages {
    type Item = Result<Page>;

    fn next(&mut self) -> Option<Self::Item> {
        self.get_next_page().transpose()
    }
}

fn refusal(cause: &str) -> ParquetError {
    ParquetError::General(cause.to_owned())
}
