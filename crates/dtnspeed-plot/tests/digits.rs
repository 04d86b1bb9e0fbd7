//! Numbers in tables.

use dtnspeed_plot::digits::{column_unit, three_digits, with_margin};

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
    assert_eq!([123_456.0, 0.012_34, 9.876e12].map(three_digits), ["123000", "0.0123", "9.88e12"]);
}

#[test]
fn a_column_of_large_numbers_shares_one_unit() {
    for (largest, factor, name) in [
        (99_999.0, 1.0, ""),
        (1.4e6, 1e-3, " (thousands)"),
        (1e8, 1e-6, " (millions)"),
        (2e13, 1e-12, " (×1e12)"),
    ] {
        let unit = column_unit([0.0, largest, f64::NAN].into_iter());
        assert!((unit.0 / factor - 1.0).abs() < 1e-12 && unit.1 == name, "{largest}: {unit:?}");
    }
}
