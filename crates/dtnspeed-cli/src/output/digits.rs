//! Numbers shown to no more digits than are known.

use dtnspeed::Estimate;
pub(crate) use dtnspeed_plot::digits::{column_unit, three_digits, with_interval, with_margin};

/// How far the truth may lie from the value: half the 95% interval, or else the numerical error.
pub(super) fn margin(estimate: &Estimate) -> f64 {
    estimate.interval.map_or(estimate.error, |[low, high]| (high - low) / 2.0)
}

/// A signed percentage, with a decimal only if the share's uncertainty, `noise`, is under 2%.
pub(super) fn percentage(share: f64, noise: f64) -> String {
    format!("{:+.*}%", usize::from(noise < 0.02), 100.0 * share)
}
