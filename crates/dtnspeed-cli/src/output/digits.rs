//! Numbers shown to no more digits than are known.

use dtnspeed::Estimate;

/// The most significant digits that a table shows.
const MAX_DIGITS: i32 = 7;
/// The powers of ten that are written out without an exponent.
const PLAIN_EXPONENTS: std::ops::RangeInclusive<i32> = -4..=6;

/// How far the truth may lie from the value: half the 95% interval, or else the numerical error.
pub(super) fn margin(estimate: &Estimate) -> f64 {
    estimate.interval.map_or(estimate.error, |[low, high]| (high - low) / 2.0)
}

/// A value and its margin, which end at the same decimal place. The margin is rounded up, to two
/// digits if it starts with a 1 and else to one.
pub(crate) fn with_margin(value: f64, margin: f64) -> [String; 2] {
    let larger = value.abs().max(margin);
    if !larger.is_normal() || !margin.is_finite() {
        return [three_digits(value), three_digits(margin)];
    }
    let first = leading_place(larger);
    let last = leading_place(margin / 2.0).max(first + 1 - MAX_DIGITS);
    let unit = 10f64.powi(last);
    // Without the 1e-9, rounding in the division could lift an exact margin, such as 0.003, a step.
    let steps = [(value / unit).round() + 0.0, (margin / unit - 1e-9).ceil().max(1.0)];
    let exponent = if PLAIN_EXPONENTS.contains(&first) { 0 } else { first };
    steps.map(|steps| format_at_place(steps, last, exponent))
}

/// A number to three significant digits.
pub(crate) fn three_digits(number: f64) -> String {
    let short: f64 = format!("{number:.2e}").parse().unwrap_or(number);
    if short == 0.0 || PLAIN_EXPONENTS.contains(&leading_place(short.abs())) {
        (short + 0.0).to_string()
    } else {
        format!("{short:e}")
    }
}

/// A signed percentage, with a decimal only if the share's uncertainty, `noise`, is under 2%.
pub(super) fn percentage(share: f64, noise: f64) -> String {
    format!("{:+.*}%", usize::from(noise < 0.02), 100.0 * share)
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn shows_only_the_digits_that_the_margin_leaves() {
        for (value, margin, expected) in [
            (1.433_221, 0.0062, ["1.433", "0.007"]),
            (1.433_221, 0.00123, ["1.4332", "0.0013"]),
            (0.999_96, 0.003, ["1.000", "0.003"]),
            (12_345.6, 310.0, ["12300", "400"]),
            (-0.0001, 0.04, ["0.00", "0.04"]),
            (-0.52, 0.04, ["-0.52", "0.04"]),
            (1.234_56e-9, 4e-12, ["1.235e-9", "0.004e-9"]),
            (6.5e40, 3e38, ["6.50e40", "0.03e40"]),
            (1.0 / 3.0, 0.0, ["0.3333333", "0.0000001"]),
            (0.0, 1.5e-12, ["0", "1.5e-12"]),
            (0.0, 0.0, ["0", "0"]),
            (1.2345, f64::INFINITY, ["1.23", "inf"]),
        ] {
            assert_eq!(with_margin(value, margin), expected);
        }
    }

    #[test]
    fn numbers_without_a_margin_keep_three_digits() {
        assert_eq!(
            [123_456.0, 0.012_34, 9.876e12].map(three_digits),
            ["123000", "0.0123", "9.88e12"]
        );
    }
}
