//! Results as small aligned tables that explain themselves.

use dtnspeed::{Comparison, Estimate, Metrics};

use super::digits;

const NAMES: [&str; 3] = ["speed", "cost", "hop rate"];
const MEANINGS: [&str; 3] = [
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
pub(crate) fn of_one(metrics: &Metrics) -> String {
    aligned(&[column(None, NAMES), column(None, cells(metrics)), column(None, MEANINGS)])
}

/// Both engines side by side, above a legend.
pub(crate) fn of_both(both: &Comparison) -> String {
    let simulation = &both.simulation.metrics;
    let deviation = |share: Option<f64>, simulated: Option<Estimate>| match share.zip(simulated) {
        Some((share, simulated)) => {
            let noise = ((1.0 + share) * digits::margin(&simulated) / simulated.value).abs();
            format!("{:>9}", digits::percentage(share, noise))
        }
        None => String::new(),
    };
    let deviations = [
        deviation(both.deviation.speed, Some(simulation.speed)),
        deviation(both.deviation.cost, simulation.cost),
        String::new(),
    ];
    let [first, second, third] = METHODS.map(|(name, _)| Some(name));
    let table = aligned(&[
        column(Some(""), NAMES),
        column(first, cells(&both.analysis.metrics)),
        column(second, cells(simulation)),
        column(third, deviations),
    ]);
    let terms = NAMES.into_iter().zip(MEANINGS).chain(METHODS);
    let legend: Vec<String> = terms.map(|(term, meaning)| format!("{term:<12}{meaning}")).collect();
    format!("{table}\n{}", legend.join("\n"))
}

/// The estimates in the order of [`NAMES`], with their ± signs in line.
fn cells(metrics: &Metrics) -> [String; 3] {
    let parts = [Some(metrics.speed), metrics.cost, Some(metrics.hop_rate)].map(|estimate| {
        estimate.map(|estimate| digits::with_margin(estimate.value, digits::margin(&estimate)))
    });
    let width = parts.iter().flatten().map(|[value, _]| value.len()).max().unwrap_or(0);
    parts.map(|part| match part {
        Some([value, margin]) => format!("{value:<width$} ± {margin}"),
        None => "none".to_owned(),
    })
}

fn column(heading: Option<&str>, cells: [impl Into<String>; 3]) -> Vec<String> {
    heading.map(String::from).into_iter().chain(cells.map(Into::into)).collect()
}

fn aligned(columns: &[Vec<String>]) -> String {
    let line = |row: usize| {
        let cells = columns.iter().map(|column| {
            let width = column.iter().map(|cell| cell.chars().count()).max().unwrap_or(0);
            format!("{:<width$}", column[row])
        });
        cells.collect::<Vec<_>>().join("   ").trim_end().to_owned() + "\n"
    };
    (0..columns[0].len()).map(line).collect()
}
