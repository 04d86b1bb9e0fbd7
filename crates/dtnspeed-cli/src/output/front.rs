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

/// The keys that families set, in the order of a scenario file.
const FAMILY_KEYS: [&str; 7] = [
    "region.shape",
    "region.semi_major",
    "region.eccentricity",
    "potential.merit",
    "potential.pull",
    "potential.price",
    "potential.toll",
];

pub(crate) fn table(found: &Optimization, ranges: &[KeyRange]) -> String {
    let column = |heading: &str, cells: Vec<String>| [vec![heading.to_owned()], cells].concat();
    let keys = columns(found, ranges).into_iter().map(|key| {
        // A family sets so many keys that only their last parts fit on a line.
        let heading = key.rsplit('.').next().filter(|_| ranges.is_empty()).unwrap_or(key);
        column(heading, found.front.iter().map(|rule| cell(rule, key)).collect())
    });
    let metrics = METRICS
        .map(|(name, of)| column(&name.replace('_', " "), estimates(found.front.iter().map(of))));
    format!(
        "{}:\n\n{}\n{}Each row is a fresh simulation that played no part in the search \
         (--seed {}).\n± is a 95% confidence interval.",
        title(found),
        aligned(&keys.chain(metrics).collect::<Vec<_>>()),
        savings(found),
        found.seed,
    )
}

/// The headings of the columns that say what each rule is.
fn columns<'a>(found: &Optimization, ranges: &'a [KeyRange]) -> Vec<&'a str> {
    if !ranges.is_empty() {
        return ranges.iter().map(KeyRange::key).collect();
    }
    let is_set = |key: &&str| found.front.iter().any(|rule| !cell(rule, key).is_empty());
    ["family"].into_iter().chain(FAMILY_KEYS).filter(is_set).collect()
}

/// Empty for a key that the rule leaves as it was.
fn cell(rule: &Rule, key: &str) -> String {
    let family = rule.family.filter(|_| key == "family").map(|family| family.to_string());
    let number = rule.parameters.get(key).map(|number| format!("{number:?}"));
    family.or(number).or_else(|| rule.choices.get(key).cloned()).unwrap_or_default()
}

/// A line on how the best rule under a constraint compares with that of each other family.
fn savings(found: &Optimization) -> String {
    let best = &found.front[0];
    let line = |other: &Rule| {
        let (winner, loser) = (best.family?, other.family?);
        if !other.constraint_met? {
            return Some(format!("The {loser} rule misses the constraint.\n"));
        }
        let (ours, theirs) = (&best.metrics, &other.metrics);
        let (claim, share, sense) = match found.constraint? {
            Constraint::MinSpeed(_) => ("costs", ours.cost?.value / theirs.cost?.value, "less"),
            _ => ("is", ours.speed.value / theirs.speed.value, "faster"),
        };
        let percent = Some(100.0 * (share - 1.0).abs()).filter(|percent| percent.is_finite())?;
        Some(format!("The {winner} rule {claim} {percent:.1}% {sense} than the {loser} rule.\n"))
    };
    found.front[1..].iter().filter_map(line).collect()
}

/// The columns are those of a sweep.
pub(crate) fn write_csv(
    found: &Optimization,
    ranges: &[KeyRange],
    sink: &mut dyn Write,
) -> io::Result<()> {
    let mut csv = csv::WriterBuilder::new().has_headers(false).from_writer(sink);
    let keys = columns(found, ranges);
    let names = METRICS.map(|(name, _)| (name, format!("{name}_error")));
    csv.serialize((&keys, "engine", names, "status"))?;
    for rule in &found.front {
        let values: Vec<String> = keys.iter().map(|key| cell(rule, key)).collect();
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
        _ if found.front.len() > 1 => format!("The {best} rule of each family with {limit}"),
        _ => format!("The {best} rule with {limit}"),
    }
}
