//! The rules that a search on a trace found: as tables or as a scenario file.

use std::io::{self, Write};

use dtnspeed::{Constraint, Status, TraceMetrics, TraceOptimization, TraceRule};

use super::delivery::{bullets, metric_columns};
use super::front::{PROTOCOL_LEGEND, five_digits, write_commented};
use super::printable;
use super::table::{aligned, column, estimates};

pub(crate) fn report(found: &TraceOptimization) -> String {
    let mut parts = vec![tables(found)];
    if !found.verdicts.is_empty() {
        let heading = "Compared on the same packets, at 95% confidence";
        parts.push(format!("{heading}:\n{}", bullets(&found.verdicts)));
    }
    if !found.notes.is_empty() {
        parts.push(format!("Notes:\n{}", bullets(&found.notes)));
    }
    parts.join("\n").trim_end().to_owned()
}

/// The rules, then their figures on each part of the trace.
fn tables(found: &TraceOptimization) -> String {
    let rules = |of: fn(&TraceRule) -> TraceMetrics| -> Vec<_> {
        found.front.iter().enumerate().map(|(index, it)| (name(found, index), of(it))).collect()
    };
    let baselines = found.baselines.iter();
    let baselines = baselines.map(|it| (printable(&it.name), TraceMetrics::Delivery(it.metrics)));
    let reported = figures(rules(|it| it.held_out).into_iter().chain(baselines).collect());
    let packets = found.packets.zip(found.deadline);
    let packets = packets.map(|(count, it)| format!(" ({count} packets, deadline {it:.0} s)"));
    let packets = packets.filter(|_| found.deadline >= Some(10.0)).unwrap_or_default();
    let parts = match found.is_held_out {
        true => format!(
            "On the held-out part of the trace{packets}:\n\n{reported}\n\
             On the part that the search saw:\n\n{}",
            figures(rules(|it| it.search))
        ),
        false => format!("On the whole trace, which the search saw{packets}:\n\n{reported}"),
    };
    format!(
        "{}:\n\n{}\n{}{parts}\n± is a 95% confidence interval.\n",
        title(found),
        parameters(found),
        protocols(found)
    )
}

/// What a row is called in every table.
fn name(found: &TraceOptimization, index: usize) -> String {
    if found.front.len() == 1 { "rule".to_owned() } else { format!("rule {}", index + 1) }
}

fn names(found: &TraceOptimization) -> impl Iterator<Item = String> {
    (0..found.front.len()).map(|index| name(found, index))
}

fn parameters(found: &TraceOptimization) -> String {
    let families: Option<Vec<_>> =
        found.front.iter().map(|it| Some(it.family?.to_string())).collect();
    let keys = found.keys().iter().map(|key| {
        let values = found.front.iter().map(|rule| rule.value_of(key).unwrap_or_default());
        column(key.rsplit('.').next(), values)
    });
    let first =
        [Some(column(Some(""), names(found))), families.map(|it| column(Some("family"), it))];
    aligned(&first.into_iter().flatten().chain(keys).collect::<Vec<_>>())
}

fn protocols(found: &TraceOptimization) -> String {
    let rows = names(found).zip(&found.front).filter_map(|(name, it)| Some((name, it.protocol?)));
    let (names, numbers): (Vec<_>, Vec<_>) = rows.unzip();
    if numbers.is_empty() {
        return String::new();
    }
    let table = aligned(&[
        column(Some(""), names),
        column(Some("tau"), numbers.iter().map(|it| five_digits(it.tau))),
        column(Some("price"), numbers.iter().map(|it| five_digits(it.price))),
        column(Some("toll"), numbers.iter().map(|it| five_digits(it.toll))),
    ]);
    format!("{PROTOCOL_LEGEND}\n\n{table}\n")
}

fn figures(rows: Vec<(String, TraceMetrics)>) -> String {
    let (names, metrics): (Vec<_>, Vec<_>) = rows.into_iter().unzip();
    let of_delivery = |it: &TraceMetrics| match it {
        TraceMetrics::Delivery(metrics) => Some(*metrics),
        _ => None,
    };
    let by_name = |(index, (name, _)): (usize, (&str, _))| {
        column(
            Some(&name.replace('_', " ")),
            estimates(metrics.iter().map(|it| it.estimates()[index].1)),
        )
    };
    let columns = match metrics.iter().map(of_delivery).collect::<Vec<_>>() {
        rows if rows[0].is_some() => metric_columns(&rows).to_vec(),
        _ => metrics[0].estimates().into_iter().enumerate().map(by_name).collect(),
    };
    aligned(&[vec![column(Some(""), names)], columns].concat())
}

/// The best rule as a scenario file, under the tables as a comment.
pub(crate) fn write_scenario(found: &TraceOptimization, sink: &mut dyn Write) -> io::Result<()> {
    write_commented(&tables(found), &found.front[0].settings.to_toml(), sink)
}

pub(crate) fn title(found: &TraceOptimization) -> String {
    let (benefit, best) =
        if found.deadline.is_some() { ("delivery", "best") } else { ("speed", "fastest") };
    let (best, limit) = match found.constraint {
        Some(Constraint::MinDelivered(share)) => {
            ("cheapest", format!("that delivers {}% in time", (1e8 * share).round() / 1e6))
        }
        Some(Constraint::MinSpeed(speed)) => {
            ("cheapest", format!("with a speed of at least {speed:?}"))
        }
        Some(Constraint::MaxCost(cost)) => (best, format!("with a cost of at most {cost:?}")),
        _ => return format!("The best trades of cost for {benefit}"),
    };
    match (found.constraint_met, found.status) {
        (Some(false), _) => format!("No rule was found {limit}. The closest"),
        (_, Status::Cancelled | Status::BudgetSpent) => format!("The best so far {limit}"),
        _ if found.front.len() > 1 => format!("The {best} rule of each family {limit}"),
        _ => format!("The {best} rule {limit}"),
    }
}
