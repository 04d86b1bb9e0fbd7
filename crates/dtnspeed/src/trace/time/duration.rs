//! Lengths of time, such as `15min`.

use super::timestamp::{DAY, days_and_time};

const UNITS: [(&[&str], f64); 4] = [
    (&["", "s", "sec", "second", "seconds"], 1.0),
    (&["min", "mins", "minute", "minutes"], 60.0),
    (&["h", "hr", "hour", "hours"], 3600.0),
    (&["d", "day", "days"], DAY),
];

/// The seconds in a length of time: a plain number of them, or a number with `s`, `min`, `h` or
/// `d`, or as pandas prints one, `0 days 00:15:00`. The answer is finite, but may be zero or negative.
///
/// ```
/// use dtnspeed::parse_duration;
///
/// assert_eq!(parse_duration("90"), Some(90.0));
/// assert_eq!(parse_duration("15min"), Some(900.0));
/// assert_eq!(parse_duration("1.5 h"), Some(5400.0));
/// assert_eq!(parse_duration("inf"), None);
/// ```
pub fn parse_duration(text: &str) -> Option<f64> {
    let text = text.trim();
    if let Some(seconds) = days_and_time(text) {
        return Some(seconds);
    }
    let number = text.trim_end_matches(|letter: char| letter.is_ascii_alphabetic());
    let unit = text[number.len()..].to_ascii_lowercase();
    let (_, seconds) = UNITS.iter().find(|(names, _)| names.contains(&unit.as_str()))?;
    Some(number.trim_end().parse::<f64>().ok()? * seconds).filter(|total| total.is_finite())
}
