//! Tells how a file of mostly ASCII text was saved.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// The encoding of the file that starts with these bytes, which may end inside a character.
pub(crate) fn guess(start: &[u8]) -> &'static Encoding {
    // UTF-16 without a mark shows as zeros in every other byte.
    let mostly_zero = |first: usize| {
        4 * start.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count() > start.len()
    };
    let is_not_utf8 = || str::from_utf8(start).is_err_and(|error| error.error_len().is_some());
    match Encoding::for_bom(start) {
        Some((marked, _)) => marked,
        None if mostly_zero(1) => UTF_16LE,
        None if mostly_zero(0) => UTF_16BE,
        // A wrong code page can only garble a comment or a name, and keeps names distinct.
        None if is_not_utf8() => WINDOWS_1252,
        None => UTF_8,
    }
}
