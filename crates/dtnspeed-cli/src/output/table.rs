//! Results as aligned tables, each with a legend.

use dtnspeed::{Breakdown, Comparison, Estimate, Metrics, Spread, Trips};

use super::digits;

pub(super) const NAMES: [&str; 3] = ["speed", "cost", "hop rate"];
pub(super) const MEANINGS: [&str; 3] = [
    "progress towards the destination per unit time",
    "transmission cost per unit of progress",
    "transmissions per unit time",
];
const METHODS: [(&str, &str); 3] = [
    ("analysis", "the paper's approximation, ± its numerical error"),
    ("simulation", "the exact model, ± a 95% confidence interval"),
    ("deviation", "how far the analysis is above or below the simulation"),
];

/// One engine's estimates, each beside its meaning.
pub(crate) fn metrics(metrics: &Metrics) -> String {
    aligned(&[column(None, NAMES), column(None, cells(metrics)), column(None, MEANINGS)])
}

/// Where the progress and the hops come from, as shares.
pub(crate) fn breakdown(metrics: &Metrics, parts: &Breakdown) -> String {
    let share = |part: f64, whole: f64| format!("{:.0}%", (100.0 * part / whole).round() + 0.0);
    let mut lines = String::new();
    // A result has no cost if its speed may be zero, and shares of that speed mean nothing.
    if metrics.cost.is_some() {
        let [riding, hopping] =
            [parts.riding, parts.hopping].map(|part| share(part, metrics.speed.value));
        lines += &format!("Progress comes {riding} from riding and {hopping} from hopping.\n");
    }
    if parts.hops.beacons > 0.0 {
        let first = share(parts.hops.beacons, metrics.hop_rate.value);
        lines += &format!("Of the hops, {first} are the first of their round.\n");
    } else if metrics.hop_rate.value > 0.0 {
        let hops = parts.hops;
        let [own, other, entry, relay] =
            [hops.carrier_turns, hops.neighbour_turns, hops.entries, hops.relays]
                .map(|part| share(part, metrics.hop_rate.value));
        lines += &format!(
            "Hops follow the carrier's turn ({own}), a neighbour's turn ({other}),\n\
             a better node's arrival ({entry}) or another hop ({relay}).\n"
        );
    }
    lines
}

/// The delay and the total cost of a trip.
pub(crate) fn trips(trips: &Trips) -> String {
    let Some(spreads) = trips.delay.zip(trips.total_cost).map(<[Spread; 2]>::from) else {
        return String::new();
    };
    let factor = dtnspeed::internal::factor_95(trips.count as f64 - 1.0);
    let figure = |value: f64, spread: &Spread| digits::with_margin(value, factor * spread.error);
    let quantile = |heading, of: fn(&Spread) -> f64| {
        column(Some(heading), spreads.map(|spread| figure(of(&spread), &spread)[0].clone()))
    };
    let table = aligned(&[
        column(Some(""), ["delay", "total cost"]),
        column(Some("mean"), spreads.map(|spread| figure(spread.mean, &spread).join(" ± "))),
        quantile("5%", |spread| spread.p05),
        quantile("median", |spread| spread.p50),
        quantile("95%", |spread| spread.p95),
    ]);
    format!(
        "To cover {} from a random node, over {} trips:\n{table}\n",
        trips.distance, trips.count
    )
}

/// Both engines side by side, above a legend.
pub(crate) fn comparison(comparison: &Comparison) -> String {
    let simulation = &comparison.simulation.metrics;
    let deviation = |share: Option<f64>, simulated: Option<Estimate>| match share.zip(simulated) {
        Some((share, simulated)) => {
            let noise = ((1.0 + share) * digits::margin(&simulated) / simulated.value).abs();
            format!("{:>9}", digits::percentage(share, noise))
        }
        None => String::new(),
    };
    let deviations = [
        deviation(comparison.deviation.speed, Some(simulation.speed)),
        deviation(comparison.deviation.cost, simulation.cost),
        String::new(),
    ];
    let [first, second, third] = METHODS.map(|(name, _)| Some(name));
    let table = aligned(&[
        column(Some(""), NAMES),
        column(first, cells(&comparison.analysis.metrics)),
        column(second, cells(simulation)),
        column(third, deviations),
    ]);
    let terms = NAMES.into_iter().zip(MEANINGS).chain(METHODS);
    let legend: Vec<String> = terms.map(|(term, meaning)| format!("{term:<12}{meaning}")).collect();
    format!("{table}\n{}", legend.join("\n"))
}

/// The estimates in the order of [`NAMES`].
pub(super) fn cells(metrics: &Metrics) -> Vec<String> {
    estimates([Some(metrics.speed), metrics.cost, Some(metrics.hop_rate)])
}

/// A column of estimates, with their ± signs in line.
pub(crate) fn estimates(estimates: impl IntoIterator<Item = Option<Estimate>>) -> Vec<String> {
    let parts = |estimate: Option<Estimate>| match estimate {
        None => ["none".to_owned(), String::new()],
        Some(bound) if bound.lower_bound => {
            [format!("at least {}", digits::three_digits(bound.value)), String::new()]
        }
        Some(estimate) => digits::with_margin(estimate.value, digits::margin(&estimate)),
    };
    let parts: Vec<[String; 2]> = estimates.into_iter().map(parts).collect();
    let with_margins = parts.iter().filter(|[_, margin]| !margin.is_empty());
    let width = with_margins.map(|[value, _]| value.len()).max().unwrap_or(0);
    let cell = |[value, margin]: [String; 2]| {
        if margin.is_empty() { value } else { format!("{value:<width$} ± {margin}") }
    };
    parts.into_iter().map(cell).collect()
}

pub(super) fn column(
    heading: Option<&str>,
    cells: impl IntoIterator<Item = impl Into<String>>,
) -> Vec<String> {
    heading.map(String::from).into_iter().chain(cells.into_iter().map(Into::into)).collect()
}

pub(crate) fn aligned(columns: &[Vec<String>]) -> String {
    let width = |column: &Vec<String>| column.iter().map(|cell| cell.chars().count()).max();
    let widths: Vec<usize> = columns.iter().map(|column| width(column).unwrap_or(0)).collect();
    let line = |row: usize| {
        let cells = columns.iter().zip(&widths).map(|(column, &width)| {
            column[row].clone() + &" ".repeat(width - column[row].chars().count())
        });
        cells.collect::<Vec<_>>().join("   ").trim_end().to_owned() + "\n"
    };
    (0..columns[0].len()).map(line).collect()
}
