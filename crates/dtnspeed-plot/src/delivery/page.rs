//! A delivery as one HTML page.

use std::collections::BTreeSet;

use dtnspeed::{Delivery, DeliveryMetrics, Endpoint, Estimate, ProtocolResult, Trace};

use super::map::DeliveryMaps;
use super::{charts, counted, duration, number, range, setting, with_keys};
use crate::digits::{column_unit, three_digits, with_interval};
use crate::markup::{escaped, printable};
use crate::{Figure, report};

const MEANS: &str = "Means over all packets, ± a 95% confidence interval. A late packet counts with the \
                     deadline as its delay, and with all that it cost until then.";
const NOT_MODELLED: &str = "Buffers, bandwidth and contention are not modelled: packets never compete for \
                            a node or a link. That flatters the protocols that make many copies.";
const PROTOCOLS: [(&str, &str); 10] = [
    ("rule", "The scenario's rule, in its region"),
    ("direct", "The source keeps the packet until it meets the destination"),
    ("greedy", "To the node nearest the destination"),
    ("move", "To the node whose course passes nearest to the destination, after MoVe"),
    ("aerorp", "To the node that will be in range of the destination soonest, after AeroRP"),
    ("paper", "To the node that heads most directly for the destination"),
    ("spray", "Binary spray and wait"),
    ("epidemic", "A copy to every node; no protocol arrives sooner"),
    ("prophet", "A copy to each node with a higher delivery predictability"),
    ("oracle", "Knows the future, and has the least sum of delay and weighted cost"),
];
/// A list of sources or destinations names at most this many.
const MOST_NAMED: usize = 8;

/// A page that needs no other file, with the tables, figures, settings, notes and warnings of a
/// delivery. `title` is plain text, and `trace` is the one that the packets were sent through.
pub fn delivery_report(result: &Delivery, trace: &Trace, title: &str) -> String {
    let mut body = format!("<p>{}.</p>\n<p>{NOT_MODELLED}</p>\n", setting(result));
    body += &list(" class=\"warnings\"", &result.warnings);
    if !result.protocols.is_empty() {
        body += &(means(result) + &differences(result) + &maps(result, trace));
    }
    body += &settings(result, trace);
    if !result.notes.is_empty() {
        body += &format!("<h2>Notes</h2>\n{}", list("", &result.notes));
    }
    let title: String = title.chars().map(printable).collect();
    report::page(&title, include_str!("page.css"), &body)
}

fn means(result: &Delivery) -> String {
    let charts = [charts::over_time(result), charts::against_cost(result)];
    format!(
        "<h2>Results</h2>\n{}<p><small>{MEANS}</small></p>\n{}",
        table(result, TableOf::Means),
        side_by_side(charts.map(|panel| Figure::new([panel])))
    )
}

fn differences(result: &Delivery) -> String {
    let [first, _, ..] = &result.protocols[..] else { return String::new() };
    format!(
        "<h2>Differences from {name}</h2>\n{}<p><small>Each protocol less {name}, on the same packets and \
         links. A difference is bold if its 95% interval leaves out zero.</small></p>\n{}",
        table(result, TableOf::Differences),
        list("", &result.verdicts),
        name = text(&first.name),
    )
}

fn maps(result: &Delivery, trace: &Trace) -> String {
    let maps = DeliveryMaps::new(result, trace);
    let figures = [maps.routes(), maps.late_starts()]
        .map(|(panel, keys)| with_keys(Figure::new([panel]), [keys, maps.common_keys()].concat()));
    format!("<h2>Maps</h2>\n{}", side_by_side(figures))
}

fn settings(result: &Delivery, trace: &Trace) -> String {
    let radio = &result.radio;
    let sources: BTreeSet<&str> = result.starts().map(|start| start.source).collect();
    let sources = match sources.len() {
        1..=MOST_NAMED => Vec::from_iter(sources).join(", "),
        count => count.to_string(),
    };
    let (nodes, records) = (counted(trace.nodes(), "node"), counted(trace.records(), "record"));
    let hops = radio.hops_per_round().map_or("any number of hops".to_owned(), |most| {
        format!("at most {}", counted(most, "hop"))
    });
    let length = match trace.duration() {
        seconds @ 7200.0.. => format!("{} h", three_digits(seconds / 3600.0)),
        seconds => duration(seconds),
    };
    let facts = [
        ("Trace", format!("{nodes} and {records}, over {length}")),
        ("Destinations", destinations(result, trace)),
        ("Sources", sources),
        (
            "Packets",
            format!("{}; each source starts one every {}", result.packets, duration(result.every)),
        ),
        ("Deadline", duration(result.deadline)),
        ("Range", format!("{} m", number(range(result)))),
        ("Beacon", format!("{}, with {hops} in a round", duration(radio.beacon()))),
        ("Loss", radio.loss().to_owned()),
        ("Cost of a hop", result.rule.cost().formula().to_owned()),
        ("Seed", result.seed.to_string()),
    ];
    let copies = result
        .copies
        .map(|copies| ("Copies for spray", format!("up to {copies} copies of a packet")));
    let weight = result
        .weight
        .map(|weight| ("Weight for oracle", format!("a unit of cost is worth {weight} s")));
    let facts = facts.into_iter().chain(copies).chain(weight);
    let protocols = result.protocols.iter().map(|protocol| {
        let known = PROTOCOLS.iter().find(|(name, _)| *name == protocol.name && !protocol.is_added);
        (
            protocol.name.as_str(),
            known.map_or("A rule of your own", |(_, meaning)| meaning).to_owned(),
        )
    });
    let scenario: Vec<String> = result.to_toml().lines().map(text).collect();
    format!(
        "<h2>Settings</h2>\n{}<h3>Protocols</h3>\n{}<h3>The scenario</h3>\n<pre>{}</pre>\n",
        definitions(facts),
        definitions(protocols),
        scenario.join("\n")
    )
}

fn destinations(result: &Delivery, trace: &Trace) -> String {
    let described = result.destinations.iter().filter_map(|destination| match destination {
        Endpoint::Place([x, y]) if trace.projection_centre().is_some() => {
            let [across, up] =
                [if *x < 0.0 { "west" } else { "east" }, if *y < 0.0 { "south" } else { "north" }];
            Some(format!("{:.0} m {across} and {:.0} m {up} of the maps' origin", x.abs(), y.abs()))
        }
        Endpoint::Place([x, y]) => Some(format!("{}, {}", number(*x), number(*y))),
        Endpoint::Node(name) => Some(format!("node {name}")),
        _ => None,
    });
    match result.destinations.len() {
        ..=MOST_NAMED => described.collect::<Vec<_>>().join("; "),
        count => count.to_string(),
    }
}

#[derive(Clone, Copy, PartialEq)]
enum TableOf {
    Means,
    /// From the first protocol, which has no row.
    Differences,
}

/// A row for each protocol.
fn table(result: &Delivery, content: TableOf) -> String {
    let (protocols, metrics): (_, fn(&ProtocolResult) -> DeliveryMetrics) = match content {
        TableOf::Means => (&result.protocols[..], |it| it.metrics),
        TableOf::Differences => (&result.protocols[1..], |it| it.difference),
    };
    let column = |heading: &str, factor, metric: fn(DeliveryMetrics) -> Estimate| {
        let estimates: Vec<_> = protocols.iter().map(metrics).map(metric).collect();
        [vec![heading.to_owned()], cells(&estimates, factor, content)].concat()
    };
    let (cost_factor, cost_unit) =
        column_unit(result.protocols.iter().map(|it| it.metrics.total_cost.value));
    let columns = [
        ["Protocol".to_owned()]
            .into_iter()
            .chain(protocols.iter().map(|it| text(&it.name)))
            .collect(),
        column("Delivered (%)", 100.0, |it| it.delivered),
        column("Delay (s)", 1.0, |it| it.delay),
        column(&format!("Total cost{cost_unit}"), cost_factor, |it| it.total_cost),
        column("Trans&shy;missions", 1.0, |it| it.transmissions),
    ];
    let rows = (0..=protocols.len()).map(|row| columns.each_ref().map(|column| &column[row]));
    format!("<div class=\"scroll\">{}</div>\n", report::table(rows, str::to_owned))
}

/// The margins of a column are equally wide, which puts its ± signs in line.
fn cells(estimates: &[Estimate], factor: f64, content: TableOf) -> Vec<String> {
    let parts: Vec<_> = estimates.iter().map(|it| with_interval(it, factor)).collect();
    let width = 2 + parts.iter().map(|[_, margin]| margin.len()).max().unwrap_or(0);
    let cell = |(estimate, [value, margin]): (&Estimate, [String; 2])| {
        let mut number = value.replace('-', "−");
        if !margin.is_empty() {
            number +=
                &format!(" <span class=\"margin\" style=\"--width: {width}ch\">± {margin}</span>");
        }
        let sign = if estimate.value > 0.0 { "+" } else { "" };
        match (content, estimate.interval) {
            (TableOf::Means, _) => number,
            (_, Some([low, high])) if low > 0.0 || high < 0.0 => format!("<b>{sign}{number}</b>"),
            _ => format!("<span class=\"unclear\">{sign}{number}</span>"),
        }
    };
    estimates.iter().zip(parts).map(cell).collect()
}

fn side_by_side(figures: [Figure; 2]) -> String {
    format!(
        "<div class=\"figures\">\n{}</div>\n",
        figures.iter().map(report::figure).collect::<String>()
    )
}

/// It is empty if there are no sentences.
fn list(attributes: &str, sentences: &[String]) -> String {
    let items: String = sentences.iter().map(|it| format!("<li>{}</li>\n", text(it))).collect();
    if items.is_empty() { items } else { format!("<ul{attributes}>\n{items}</ul>\n") }
}

fn definitions<'a>(terms: impl IntoIterator<Item = (&'a str, String)>) -> String {
    let pairs = terms
        .into_iter()
        .map(|(term, meaning)| format!("<dt>{}</dt><dd>{}</dd>\n", text(term), text(&meaning)));
    format!("<dl>\n{}</dl>\n", pairs.collect::<String>())
}

/// A user's text, as HTML on one line.
fn text(text: &str) -> String {
    escaped(&text.chars().map(printable).collect::<String>())
}
