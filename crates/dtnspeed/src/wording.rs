//! Pieces of messages to the user.

use std::path::Path;

/// The most characters of a user's text that a message repeats.
const MAX_QUOTED: usize = 60;

/// A user's text, cut short and made safe to print.
pub(crate) fn clipped(text: &str) -> String {
    let mut characters = text.chars().map(printable);
    let start: String = characters.by_ref().take(MAX_QUOTED).collect();
    if characters.next().is_some() { start + "..." } else { start }
}

/// The same, between backticks.
pub(crate) fn quoted(text: &str) -> String {
    format!("`{}`", clipped(text))
}

pub(crate) fn printable(character: char) -> char {
    if is_unprintable(character) { ' ' } else { character }
}

/// Whether it could send an escape code to a terminal, start a line, or reverse the text after it.
fn is_unprintable(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// The text, with U+FFFD for each character that a terminal would act on and not show.
pub fn printable_text(text: &str) -> String {
    text.replace(is_unprintable, "\u{fffd}")
}

/// A path, made safe to print.
pub fn shown(path: &Path) -> String {
    printable_text(&path.to_string_lossy())
}

/// A number in full, with an exponent where it would otherwise be long.
pub(crate) fn exact(number: f64) -> String {
    if number == 0.0 || (1e-4..1e7).contains(&number.abs()) {
        number.to_string()
    } else {
        format!("{number:e}")
    }
}

/// The number nearest to this one that has so many significant digits.
pub(crate) fn to_digits(number: f64, digits: usize) -> f64 {
    format!("{number:.*e}", digits - 1).parse().unwrap_or(number)
}

/// A number to five significant digits.
pub(crate) fn rounded(number: f64) -> String {
    exact(to_digits(number, 5))
}

/// A coordinate, rounded, and zero where it is negligible beside `scale`.
pub(crate) fn coordinate(number: f64, scale: f64) -> String {
    rounded(if number.abs() < 1e-9 * scale { 0.0 } else { number })
}

/// "a, b and c".
pub(crate) fn listed<'a>(words: impl IntoIterator<Item = &'a str>, conjunction: &str) -> String {
    let words: Vec<&str> = words.into_iter().collect();
    match words.split_last() {
        Some((last, rest @ [_, ..])) => format!("{} {conjunction} {last}", rest.join(", ")),
        _ => words.concat(),
    }
}

/// The first few items, and how many more there are.
pub(crate) fn some_of(items: impl ExactSizeIterator<Item = String>) -> String {
    const SHOWN: usize = 4;
    let more = items.len().saturating_sub(SHOWN);
    let shown = items.take(SHOWN).collect::<Vec<_>>().join(", ");
    if more == 0 { shown } else { format!("{shown}, and {more} more") }
}

/// A user's text for a CSV cell. An apostrophe keeps a spreadsheet from running it as a formula.
pub(crate) fn spreadsheet_text(text: &str) -> std::borrow::Cow<'_, str> {
    let is_formula =
        text.starts_with(['=', '+', '-', '@', '\t', '\r']) && text.parse::<f64>().is_err();
    if is_formula { format!("'{text}").into() } else { text.into() }
}

/// The candidate that `word` looks like a misspelling or an abbreviation of.
pub(crate) fn nearest<'a>(
    word: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    let word = clipped(word).to_lowercase();
    let distance = |candidate: &str| strsim::damerau_levenshtein(&word, candidate);
    let overlaps = |candidate: &str| {
        word.len() >= 3 && (candidate.starts_with(&word) || word.ends_with(candidate))
    };
    candidates
        .into_iter()
        .filter(|candidate| 3 * distance(candidate) <= candidate.len() || overlaps(candidate))
        .min_by_key(|candidate| distance(candidate))
}
