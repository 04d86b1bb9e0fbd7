//! The rules that a search found: as a table or as a scenario file.

use std::io::{self, Write};

use dtnspeed::{Constraint, Estimate, Optimization, ProtocolParameters, Rule};
pub(crate) use dtnspeed_plot::front_title as title;

use super::table::{aligned, column, estimates};

pub(super) const PROTOCOL_LEGEND: &str = "\
In a protocol, where gain = ahead + tau * faster - price * cost - toll, use these numbers.
They are the priced rule's, scaled to a pull of 1:";

type Metric = fn(&Rule) -> Option<Estimate>;

const METRICS: [(&str, Metric); 3] = [
    ("speed", |rule| Some(rule.metrics.speed)),
    ("cost", |rule| rule.metrics.cost),
    ("hop_rate", |rule| Some(rule.metrics.hop_rate)),
];

pub(crate) fn table(found: &Optimization) -> String {
    let column = |heading: &str, cells: Vec<String>| [vec![heading.to_owned()], cells].concat();
    let families: Option<Vec<String>> =
        found.front.iter().map(|rule| Some(rule.family?.to_string())).collect();
    let has_families = families.is_some();
    let keys = found.keys().iter().map(|key| {
        // A family sets so many keys that only their last parts fit on a line.
        let heading = key.rsplit('.').next().filter(|_| has_families).unwrap_or(key);
        column(heading, found.front.iter().map(|it| it.value_of(key).unwrap_or_default()).collect())
    });
    let keys = families.map(|names| column("family", names)).into_iter().chain(keys);
    let metrics = METRICS
        .map(|(name, of)| column(&name.replace('_', " "), estimates(found.front.iter().map(of))));
    format!(
        "{}:\n\n{}\n{}Each row is a fresh simulation that played no part in the search \
         (--seed {}).\n± is a 95% confidence interval.{}",
        title(found),
        aligned(&keys.chain(metrics).collect::<Vec<_>>()),
        savings(found),
        found.seed,
        protocols(found),
    )
}

/// The priced rules at a pull of 1, each beside its speed, which tells its row in the main table.
fn protocols(found: &Optimization) -> String {
    let (speeds, numbers): (Vec<_>, Vec<_>) = (found.front.iter())
        .filter_map(|rule| Some((Some(rule.metrics.speed), rule.protocol?)))
        .unzip();
    if numbers.is_empty() {
        return String::new();
    }
    let numbers_of = |heading, of: fn(&ProtocolParameters) -> f64| {
        column(Some(heading), numbers.iter().map(|protocol| five_digits(of(protocol))))
    };
    format!(
        "\n\n{PROTOCOL_LEGEND}\n\n{}",
        aligned(&[
            numbers_of("tau", |protocol| protocol.tau),
            numbers_of("price", |protocol| protocol.price),
            numbers_of("toll", |protocol| protocol.toll),
            column(Some("speed"), estimates(speeds)),
        ])
        .trim_end()
    )
}

pub(super) fn five_digits(number: f64) -> String {
    format!("{:?}", format!("{number:.4e}").parse().unwrap_or(number))
}

/// A line on how the best rule under a constraint compares with that of each other family.
fn savings(found: &Optimization) -> String {
    let best = &found.front[0];
    let line = |other: &Rule| {
        let (best_family, other_family) = (best.family?, other.family?);
        if !other.constraint_met? {
            return Some(format!("The {other_family} rule misses the constraint.\n"));
        }
        let (ours, theirs) = (&best.metrics, &other.metrics);
        let (verb, ratio, comparative) = match found.constraint? {
            Constraint::MinSpeed(_) => ("costs", ours.cost?.value / theirs.cost?.value, "less"),
            _ => ("is", ours.speed.value / theirs.speed.value, "faster"),
        };
        let percent = Some(100.0 * (ratio - 1.0).abs()).filter(|percent| percent.is_finite())?;
        Some(format!(
            "The {best_family} rule {verb} {percent:.1}% {comparative} than the {other_family} rule.\n"
        ))
    };
    found.front[1..].iter().filter_map(line).collect()
}

/// The best rule as a scenario file, under the table as a comment.
pub(crate) fn write_scenario(found: &Optimization, sink: &mut dyn Write) -> io::Result<()> {
    write_commented(&table(found), &found.front[0].metrics.scenario.to_toml(), sink)
}

pub(super) fn write_commented(comment: &str, toml: &str, sink: &mut dyn Write) -> io::Result<()> {
    for line in comment.lines() {
        writeln!(sink, "{}", format!("# {line}").trim_end())?;
    }
    write!(sink, "\n{toml}")
}
