//! The rules that a search found: as a table, as CSV, or as a scenario file.

use std::io::{self, Write};

use dtnspeed::{Constraint, Estimate, KeyRange, Optimization, Rule, Status};

use super::table::{aligned, estimates};

type Metric = fn(&Rule) -> Option<Estimate>;

const METRICS: [(&str, Metric); 3] = [
    ("speed", |rule| Some(rule.metrics.speed)),
    ("cost", |rule| rule.metrics.cost),
    ("hop_rate", |rule| Some(rule.metrics.hop_rate)),
];

pub(crate) fn table(found: &Optimization, ranges: &[KeyRange]) -> String {
    let column = |heading: &str, cells: Vec<String>| [vec![heading.to_owned()], cells].concat();
    let keys = ranges.iter().map(KeyRange::key).map(|key| {
        column(key, found.front.iter().map(|rule| format!("{:?}", rule.parameters[key])).collect())
    });
    let metrics = METRICS
        .map(|(name, of)| column(&name.replace('_', " "), estimates(found.front.iter().map(of))));
    format!(
        "{}:\n\n{}\nEach row is a fresh simulation that played no part in the search, with seed {}.\n\
         ± is a 95% confidence interval.",
        title(found),
        aligned(&keys.chain(metrics).collect::<Vec<_>>()),
        found.seed,
    )
}

/// The columns are those of a sweep.
pub(crate) fn write_csv(
    found: &Optimization,
    ranges: &[KeyRange],
    sink: &mut dyn Write,
) -> io::Result<()> {
    let mut csv = csv::WriterBuilder::new().has_headers(false).from_writer(sink);
    let keys: Vec<&str> = ranges.iter().map(KeyRange::key).collect();
    let names = METRICS.map(|(name, _)| (name, format!("{name}_error")));
    csv.serialize((&keys, "engine", names, "status"))?;
    for rule in &found.front {
        let values: Vec<f64> = keys.iter().map(|&key| rule.parameters[key]).collect();
        let metrics = METRICS.map(|(_, of)| of(rule).map(|it| (it.value, it.error)).unzip());
        csv.serialize((values, "simulation", metrics, rule.metrics.status))?;
    }
    csv.flush()
}

pub(crate) fn write_scenario(
    found: &Optimization,
    ranges: &[KeyRange],
    sink: &mut dyn Write,
) -> io::Result<()> {
    for line in table(found, ranges).lines() {
        writeln!(sink, "{}", format!("# {line}").trim_end())?;
    }
    write!(sink, "\n{}", found.front[0].metrics.scenario.to_toml())
}

pub(crate) fn title(found: &Optimization) -> String {
    let (best, limit) = match found.constraint {
        Some(Constraint::MinSpeed(speed)) => ("cheapest", format!("a speed of at least {speed:?}")),
        Some(Constraint::MaxCost(cost)) => ("fastest", format!("a cost of at most {cost:?}")),
        _ => return "The best trades of cost for speed".to_owned(),
    };
    match (found.constraint_met, found.status) {
        (Some(false), _) => format!("No rule was found with {limit}. The closest"),
        (_, Status::Cancelled | Status::BudgetSpent) => format!("The best so far with {limit}"),
        _ => format!("The {best} rule with {limit}"),
    }
}
