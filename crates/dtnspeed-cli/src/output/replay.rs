//! The results of a replay, as text.

use dtnspeed::{Ending, Journey, ReplayReport, Trace};

use super::digits::three_digits;
use super::printable;
use super::table::{MEANINGS, NAMES, aligned, cells, column};

/// The estimates from many packets, beside the fitted model's prediction.
pub(crate) fn report(report: &ReplayReport) -> String {
    let ReplayReport { replay, prediction, notes, .. } = report;
    let mut columns =
        vec![column(Some(""), NAMES), column(Some("replayed"), cells(&replay.metrics))];
    let mut terms: Vec<(&str, String)> =
        NAMES.into_iter().zip(MEANINGS.map(String::from)).collect();
    terms.push((
        "replayed",
        format!("{} packets on the recorded motion, ± a 95% interval", replay.packets),
    ));
    if let Some(prediction) = prediction {
        columns.push(column(Some("predicted"), cells(prediction)));
        terms.push((
            "predicted",
            "the fitted model, simulated; ± leaves out the fit's own error".to_owned(),
        ));
    }
    let legend: String =
        terms.iter().map(|(term, meaning)| format!("{term:<12}{meaning}\n")).collect();
    let notes: String = notes.iter().map(|note| format!("\n- {}", printable(note))).collect();
    format!("{}\n{legend}{notes}", aligned(&columns)).trim_end().to_owned()
}

/// One packet's hops, with times as the trace's file spells them.
pub(crate) fn journey(journey: &Journey, trace: &Trace) -> String {
    let hops = &journey.hops;
    let time = |time: f64| match trace.format_time((time * 1e3).round() / 1e3) {
        // Plain seconds line up better with a fixed number of decimals.
        seconds if seconds.ends_with(" s") => format!("{time:.3}"),
        as_in_file => as_in_file,
    };
    let table = aligned(&[
        column(Some("time"), hops.iter().map(|hop| time(hop.time))),
        column(Some("from"), hops.iter().map(|hop| printable(&hop.from))),
        column(Some("to"), hops.iter().map(|hop| printable(&hop.to))),
    ]);
    format!(
        "{}Progress {} in {} s. Hops: {}, at a total cost of {}.\nThe record ends because {}.",
        if hops.is_empty() { String::new() } else { table + "\n" },
        three_digits(journey.progress),
        three_digits(journey.duration),
        hops.len(),
        three_digits(journey.total_cost),
        match journey.ending {
            Ending::TraceEnded => "the trace does",
            Ending::CarrierVanished => "the carrier's track does",
            Ending::LeftArea => "the region leaves the area",
            _ => "it is too long to follow",
        },
    )
}
