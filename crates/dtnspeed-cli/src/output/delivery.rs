//! The results of a delivery, as text.

use dtnspeed::{Delivery, DeliveryMetrics, Estimate};

use super::digits::{column_unit, with_interval};
use super::printable;
use super::table::{aligned, column};

const LEGEND: &str = "Means over all packets, ± a 95% interval. A late packet counts with the deadline as its delay.";

/// The setting, a row for each protocol, the verdicts and the notes.
pub(crate) fn report(result: &Delivery) -> String {
    let mut parts = vec![heading(result)];
    if !result.protocols.is_empty() {
        parts.push(format!("{}\n{LEGEND}\n", table(result)));
    }
    if !result.verdicts.is_empty() {
        parts.push(format!(
            "Compared on the same packets, at 95% confidence:\n{}",
            bullets(&result.verdicts)
        ));
    }
    if !result.notes.is_empty() {
        parts.push(format!("Notes:\n{}", bullets(&result.notes)));
    }
    parts.join("\n").trim_end().to_owned()
}

pub(super) fn bullets(lines: &[String]) -> String {
    lines.iter().map(|line| format!("- {}\n", printable(line))).collect()
}

fn heading(result: &Delivery) -> String {
    let Delivery { packets, deadline, radio, rule, .. } = result;
    let range = radio.range().unwrap_or(rule.region().reach());
    // Nine digits hide the rounding of a product such as 1.1 hours in seconds.
    let [deadline, range, beacon] =
        [*deadline, range, radio.beacon()].map(|it| format!("{it:.8e}").parse().unwrap_or(it));
    let noun = if *packets == 1 { "packet" } else { "packets" };
    format!("{packets} {noun}; deadline {deadline} s, range {range} m, beacon {beacon} s\n")
}

fn table(result: &Delivery) -> String {
    let names = column(Some("protocol"), result.protocols.iter().map(|it| printable(&it.name)));
    let metrics: Vec<_> = result.protocols.iter().map(|it| Some(it.metrics)).collect();
    aligned(&Vec::from_iter([names].into_iter().chain(metric_columns(&metrics))))
}

/// A column for each of the four means, with its heading.
pub(super) fn metric_columns(rows: &[Option<DeliveryMetrics>]) -> [Vec<String>; 4] {
    let (cost_factor, cost_unit) = column_unit(rows.iter().flatten().map(|it| it.total_cost.value));
    let means = |heading: &str, factor, metric: fn(&DeliveryMetrics) -> &Estimate| {
        let parts = rows.iter().map(|row| match row {
            Some(metrics) => with_interval(metric(metrics), factor),
            None => ["none".to_owned(), String::new()],
        });
        let parts: Vec<_> = parts.collect();
        let width = parts.iter().map(|[value, _]| value.len()).max().unwrap_or(0);
        let cell = |[value, margin]: [String; 2]| match margin.as_str() {
            "" => format!("{value:>width$}"),
            _ => format!("{value:>width$} ± {margin}"),
        };
        column(Some(heading), parts.into_iter().map(cell))
    };
    [
        means("delivered (%)", 100.0, |it| &it.delivered),
        means("delay (s)", 1.0, |it| &it.delay),
        means(&format!("total cost{cost_unit}"), cost_factor, |it| &it.total_cost),
        means("transmissions", 1.0, |it| &it.transmissions),
    ]
}
