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

    #[inline]
    pub fn read(self, cell: &str) -> Option<f64> {
        let plain = (self.point || !self.comma).then(|| short_decimal(cell)).flatten();
        plain.or_else(|| self.read_any(cell))
    }

    fn read_any(self, cell: &str) -> Option<f64> {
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

/// A number such as `-12.5`, of at most 15 digits. The digits and the power of ten are then both
/// exact, so their quotient is correctly rounded, and is what `parse` gives (Clinger's fast path).
fn short_decimal(cell: &str) -> Option<f64> {
    let (sign, text) = cell.strip_prefix('-').map_or((1.0, cell), |rest| (-1.0, rest));
    if text.len() > 15 || matches!(text, "" | ".") {
        return None;
    }
    let (mut digits, mut scale, mut is_past_point) = (0_i64, 1_i64, false);
    for byte in text.bytes() {
        match byte {
            b'0'..=b'9' => {
                digits = 10 * digits + i64::from(byte - b'0');
                scale *= if is_past_point { 10 } else { 1 };
            }
            b'.' if !is_past_point => is_past_point = true,
            _ => return None,
        }
    }
    Some(sign * digits as f64 / scale as f64)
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

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;

    #[test]
    fn short_decimals_are_read_to_the_bit_as_parse_reads_them() {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
        let letters = b"01234567890123456789..-+e";
        for length in (0..18).cycle().take(100_000) {
            let letter = |_| char::from(letters[random.random_range(0..letters.len())]);
            let text: String = (0..length).map(letter).collect();
            if let Some(number) = short_decimal(&text) {
                assert_eq!(text.parse().map(f64::to_bits), Ok(number.to_bits()), "{text}");
            }
        }
        assert_eq!(short_decimal("-2118.55"), Some(-2118.55));
    }
}
