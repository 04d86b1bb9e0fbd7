//! Splits a line of a table into cells.

use std::ops::Range;

use memchr::memchr;

/// Stands for any run of blanks and tabs.
pub(super) const WHITE_SPACE: u8 = b' ';
/// In the order to try them. A comma comes late, since it may be a decimal mark.
pub(super) const SEPARATORS: [u8; 5] = [b'\t', b';', b'|', b',', WHITE_SPACE];

/// A cell's value as a table stores it, so that it need not be written out and parsed.
#[derive(Clone, Copy, Debug)]
pub(super) enum StoredValue {
    Number(f64),
    /// In Unix seconds.
    Instant(f64),
}

/// One row. Its buffers are reused for the next.
#[derive(Clone, Debug)]
pub(super) struct TableRow {
    separator: u8,
    text: String,
    cells: Vec<Range<usize>>,
    values: Vec<Option<StoredValue>>,
    is_open: bool,
}

impl TableRow {
    pub fn new(separator: u8) -> Self {
        Self {
            separator,
            text: String::new(),
            cells: Vec::new(),
            values: Vec::new(),
            is_open: false,
        }
    }

    pub fn of(line: &str, separator: u8) -> Self {
        let mut row = Self::new(separator);
        row.start(line);
        row
    }

    pub fn start(&mut self, line: &str) {
        self.text.clear();
        // Files that were joined end to end keep their byte-order marks.
        self.text.push_str(if line.is_ascii() {
            line
        } else {
            line.trim_start_matches('\u{feff}')
        });
        self.split();
    }

    /// Builds the row from separate cells, each of which `write` appends to the text.
    pub fn fill(&mut self, width: usize, mut write: impl FnMut(usize, &mut String)) {
        self.fill_stored(width, |index, text| {
            write(index, text);
            None
        });
    }

    /// The same, but `write` may return a cell's value in place of writing it.
    pub fn fill_stored(
        &mut self,
        width: usize,
        mut write: impl FnMut(usize, &mut String) -> Option<StoredValue>,
    ) {
        self.text.clear();
        self.cells.clear();
        self.values.clear();
        for index in 0..width {
            let start = self.text.len();
            self.values.push(write(index, &mut self.text));
            self.cells.push(start..self.text.len());
        }
    }

    /// Adds the next line to a row that [`is_open`](Self::is_open).
    pub fn extend(&mut self, line: &str) {
        self.text.push('\n');
        self.text.push_str(line);
        self.split();
    }

    /// Whether the row ends inside quotes.
    pub fn is_open(&self) -> bool {
        self.is_open
    }

    pub fn separator(&self) -> u8 {
        self.separator
    }

    pub fn width(&self) -> usize {
        self.cells.len()
    }

    /// The width without the empty cells at the end.
    pub fn filled_width(&self) -> usize {
        (0..self.width()).rfind(|&index| !self.cell(index).is_empty()).map_or(0, |last| last + 1)
    }

    /// A cell without quotes or padding. It is empty if the row is too short.
    #[inline]
    pub fn cell(&self, index: usize) -> &str {
        self.cells.get(index).map_or("", |cell| trimmed(&self.text[cell.clone()]))
    }

    #[inline]
    pub fn stored(&self, index: usize) -> Option<StoredValue> {
        self.values.get(index).copied().flatten()
    }

    pub fn cells(&self) -> impl Iterator<Item = &str> {
        (0..self.width()).map(|index| self.cell(index))
    }

    /// Rejoins cells that white space has cut in two, such as a date and its time.
    pub fn join(&mut self, belong_together: impl Fn(&str, &str) -> bool) {
        if self.separator == WHITE_SPACE {
            self.cells.dedup_by(|next, cell| {
                let is_joined = belong_together(&self.text[cell.clone()], &self.text[next.clone()]);
                if is_joined {
                    cell.end = next.end;
                }
                is_joined
            });
        }
    }

    fn split(&mut self) {
        self.cells.clear();
        self.is_open = false;
        let (bytes, separator) = (self.text.as_bytes(), self.separator);
        let separates = |byte: u8| byte == separator || (separator == WHITE_SPACE && byte == b'\t');
        let is_padding = |byte: u8| byte == b' ' || (separator == WHITE_SPACE && byte == b'\t');
        let skip_padding =
            |from: usize| from + bytes[from..].iter().take_while(|&&byte| is_padding(byte)).count();
        let cell_end =
            |from: usize| from + bytes[from..].iter().take_while(|&&byte| !separates(byte)).count();
        let mut next = 0;
        while next <= bytes.len() {
            let start = skip_padding(next);
            if separator == WHITE_SPACE && start == bytes.len() {
                break;
            }
            if bytes.get(start) == Some(&b'"') {
                let Some(close) = closing_quote(bytes, start + 1) else {
                    self.is_open = true;
                    self.cells.push(start..bytes.len());
                    break;
                };
                // Quotes with more text after them are part of the cell.
                let end = cell_end(close + 1);
                if skip_padding(close + 1) >= end {
                    self.cells.push(start + 1..close);
                    next = end + 1;
                    continue;
                }
            }
            let end = cell_end(start);
            self.cells.push(start..end);
            next = end + 1;
        }
    }
}

/// As `trim`, without decoding any characters in the usual case that there is nothing to remove.
#[inline]
fn trimmed(cell: &str) -> &str {
    let is_visible = |byte: Option<&u8>| byte.is_some_and(u8::is_ascii_graphic);
    if is_visible(cell.as_bytes().first()) && is_visible(cell.as_bytes().last()) {
        cell
    } else {
        cell.trim()
    }
}

fn closing_quote(bytes: &[u8], mut from: usize) -> Option<usize> {
    loop {
        let quote = from + memchr(b'"', &bytes[from..])?;
        if bytes.get(quote + 1) != Some(&b'"') {
            return Some(quote);
        }
        from = quote + 2;
    }
}
