//! Numbers as different countries write them.

/// Whether a cell says that it has no value.
pub(super) fn is_missing(cell: &str) -> bool {
    const WORDS: [&str; 11] =
        ["", "nan", "na", "n/a", "#n/a", "<na>", "nat", "null", "none", "-", "\\n"];
    WORDS.iter().any(|word| cell.eq_ignore_ascii_case(word))
}

/// The marks that a table is known to put before decimals. They settle `1,234` and `1.234`.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct DecimalMarks {
    point: bool,
    comma: bool,
}

impl DecimalMarks {
    pub const EITHER: Self = Self { point: true, comma: true };

    /// Infers the marks from the cells that can be read in one way only. If there are none, a comma
    /// is a decimal mark only if it `is_comma_likely`.
    pub fn of<'a>(cells: impl Iterator<Item = &'a str>, is_comma_likely: bool) -> Self {
        let (mut known, mut has_commas) = (Self::default(), false);
        for cell in cells.filter(|cell| Self::EITHER.read(cell).is_some()) {
            has_commas |= cell.contains(',');
            match Self::default().mark(cell) {
                Some('.') if !is_grouped(cell, '.') => known.point = true,
                Some(',') => known.comma = true,
                _ => {}
            }
        }
        known.comma |= has_commas && is_comma_likely && !known.point;
        known
    }

    /// Whether the cell's comma could mark either decimals or thousands.
    pub fn is_ambiguous(self, cell: &str) -> bool {
        !self.point && !self.comma && cell.matches(',').count() == 1 && is_grouped(cell, ',')
    }

    pub fn read(self, cell: &str) -> Option<f64> {
        if (self.point || !self.comma)
            && let Ok(number) = cell.parse()
        {
            return Some(number);
        }
        if self.is_ambiguous(cell) {
            return None;
        }
        let mark = self.mark(cell);
        let (whole, decimals) = mark.and_then(|mark| cell.rsplit_once(mark)).unwrap_or((cell, ""));
        let grouping = whole.chars().find(|letter| ",.'’ \u{a0}\u{202f}".contains(*letter));
        if grouping.is_some_and(|grouping| !is_grouped(whole, grouping)) {
            return None;
        }
        let digits = whole.chars().filter(|&letter| Some(letter) != grouping);
        let (mut plain, mut length) = ([0; 64], 0);
        for letter in digits.chain(mark.map(|_| '.')).chain(decimals.chars()) {
            *plain.get_mut(length)? =
                if letter == '−' { b'-' } else { letter.try_into().ok()? };
            length += 1;
        }
        str::from_utf8(&plain[..length]).ok()?.parse().ok()
    }

    /// Reads a coordinate, which may end in a degree sign, or in N, E, S or W.
    pub fn read_coordinate(self, cell: &str) -> Option<f64> {
        self.read(cell).or_else(|| {
            let unsigned = cell.strip_suffix(['N', 'E', 'S', 'W']).unwrap_or(cell);
            let size = self.read(unsigned.trim_end().trim_end_matches('°'))?;
            Some(if cell.ends_with(['S', 'W']) { -size.abs() } else { size })
        })
    }

    /// The cell's decimal mark, if it has one.
    fn mark(self, cell: &str) -> Option<char> {
        let last = cell.chars().rfind(|letter| matches!(letter, '.' | ','))?;
        let is_decimal = if last == '.' { self.point || !self.comma } else { self.comma };
        let is_alone = || cell.matches(last).count() == 1;
        (!is_grouped(cell, last) || (is_decimal && is_alone())).then_some(last)
    }
}

/// Whether the text is a whole number with this mark between its thousands.
fn is_grouped(text: &str, mark: char) -> bool {
    let is_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    text.trim_start_matches(['-', '+', '−']).split_once(mark).is_some_and(|(first, rest)| {
        (1..=3).contains(&first.len())
            && is_digits(first)
            && !first.starts_with('0')
            && rest.split(mark).all(|group| group.len() == 3 && is_digits(group))
    })
}
