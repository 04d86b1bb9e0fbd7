//! Escaping, for SVG and HTML alike.

/// The text as the content of an element. It is not enough for the value of an attribute.
pub fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
