//! Paired differences in words.

use super::DeliveryMetrics;
use crate::Estimate;
use crate::wording::{clipped, exact, listed, to_digits};

/// How the protocol `name` differs from `reference`, in the metrics whose 95% interval of the
/// `difference` leaves out zero.
pub(super) fn verdict(
    [name, reference]: [&str; 2],
    difference: &DeliveryMetrics,
    reference_cost: f64,
) -> String {
    let [name, reference] = [name, reference].map(clipped);
    let size = |change: f64| exact(to_digits(change.abs(), 2));
    let word = |change: f64, more, less| if change > 0.0 { more } else { less };
    let delivered = clear(difference.delivered).map(|change| {
        format!(
            "delivers {} {} packets in 100",
            size(100.0 * change),
            word(change, "more", "fewer")
        )
    });
    let delay = clear(difference.delay)
        .map(|change| format!("is {} s {}", size(change), word(change, "slower", "faster")));
    let cost = clear(difference.total_cost).map(|change| match change / reference_cost {
        share if !share.is_finite() => "costs more".to_owned(),
        share if share < -0.99 => "costs less than 1% as much".to_owned(),
        share if share >= 1.0 => format!("costs {} times as much", size(1.0 + share)),
        share => format!("costs {}% {}", size(100.0 * share), word(share, "more", "less")),
    });
    // The number of transmissions seldom adds to what the cost says.
    let effort = cost.or_else(|| {
        let change = clear(difference.transmissions)?;
        Some(format!("makes {} {} transmissions", size(change), word(change, "more", "fewer")))
    });
    let clear_ones: Vec<String> = [delivered, delay, effort].into_iter().flatten().collect();
    if clear_ones.is_empty() {
        return format!("{name} cannot be told apart from {reference}");
    }
    format!("beside {reference}, {name} {}", listed(clear_ones.iter().map(String::as_str), "and"))
}

fn clear(difference: Estimate) -> Option<f64> {
    difference.interval.filter(|&[low, high]| low > 0.0 || high < 0.0).map(|_| difference.value)
}
