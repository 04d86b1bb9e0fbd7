//! Escaping, for SVG and HTML alike.

/// The text as the content of an element. It is not enough for the value of an attribute.
pub fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}

/// A space in place of a character that XML cannot hold, or that would break a line or reverse the
/// text after it.
pub(crate) fn printable(letter: char) -> char {
    let is_layout = matches!(letter, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    if letter.is_control() || is_layout || matches!(letter, '\u{fffe}' | '\u{ffff}') {
        ' '
    } else {
        letter
    }
}
