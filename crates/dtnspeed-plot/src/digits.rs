//! Numbers shown to no more digits than are known.
//!
//! The command shares them with the reports. They are outside the promise of compatibility.

use dtnspeed::Estimate;

/// The most significant digits that a table shows.
const MAX_DIGITS: i32 = 7;
/// The powers of ten that are written out without an exponent.
const PLAIN_EXPONENTS: std::ops::RangeInclusive<i32> = -4..=6;

/// An estimate times `factor`, and the distance to the farther end of its 95% interval, which is
/// lopsided where it meets a bound. It has two digits, so that near rows can be compared. Without
/// an interval, it is empty.
pub fn with_interval(estimate: &Estimate, factor: f64) -> [String; 2] {
    let margin =
        estimate.interval.map(|[low, high]| (high - estimate.value).max(estimate.value - low));
    let value = factor * estimate.value;
    match margin.map(|margin| factor * margin).filter(|margin| margin.is_finite()) {
        None => [three_digits(value), String::new()],
        // Every block has the same mean, but for rounding.
        Some(margin) if margin <= 1e-9 * value.abs() => [three_digits(value), "0".to_owned()],
        Some(margin) => to_place_of(margin / 10.0, value, margin),
    }
}

/// A value and its margin, which end at the same decimal place. The margin is rounded up, to two
/// digits if it starts with a 1 and else to one.
pub fn with_margin(value: f64, margin: f64) -> [String; 2] {
    to_place_of(margin / 2.0, value, margin)
}

/// For a column of large numbers, the factor that shortens them all, and what its heading adds.
pub fn column_unit(values: impl Iterator<Item = f64>) -> (f64, String) {
    let largest = values.filter(|value| value.is_finite()).fold(1.0, f64::max);
    let power = if largest < 1e5 { 0 } else { (leading_place(largest) - 1) / 3 * 3 };
    let name = match power {
        0 => String::new(),
        3 => " (thousands)".to_owned(),
        6 => " (millions)".to_owned(),
        _ => format!(" (×1e{power})"),
    };
    (10f64.powi(-power), name)
}

/// A value and its margin, which both end at the leading place of `resolution`.
fn to_place_of(resolution: f64, value: f64, margin: f64) -> [String; 2] {
    let larger = value.abs().max(margin);
    if !larger.is_normal() || !margin.is_finite() {
        return [three_digits(value), three_digits(margin)];
    }
    let first = leading_place(larger);
    let last = leading_place(resolution).max(first + 1 - MAX_DIGITS);
    let unit = 10f64.powi(last);
    // Without the 1e-9, rounding in the division could lift an exact margin, such as 0.003, a step.
    let steps = [(value / unit).round() + 0.0, (margin / unit - 1e-9).ceil().max(1.0)];
    let exponent = if PLAIN_EXPONENTS.contains(&first) { 0 } else { first };
    steps.map(|steps| format_at_place(steps, last, exponent))
}

/// A number to three significant digits.
pub fn three_digits(number: f64) -> String {
    let short: f64 = format!("{number:.2e}").parse().unwrap_or(number);
    if short == 0.0 || PLAIN_EXPONENTS.contains(&leading_place(short.abs())) {
        (short + 0.0).to_string()
    } else {
        format!("{short:e}")
    }
}

fn leading_place(number: f64) -> i32 {
    number.log10().floor() as i32
}

/// Writes `steps` × 10^`last`, with the power of ten `exponent` factored out unless it is 0.
fn format_at_place(steps: f64, last: i32, exponent: i32) -> String {
    let decimals = (exponent - last).max(0) as usize;
    let mantissa = format!("{:.decimals$}", steps * 10f64.powi(last - exponent));
    match exponent {
        0 => mantissa,
        _ if steps == 0.0 => "0".to_owned(),
        _ => format!("{mantissa}e{exponent}"),
    }
}
