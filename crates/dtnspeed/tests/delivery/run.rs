//! Short ways to call `deliver` and to read its result.

use std::ops::ControlFlow;

use dtnspeed::{Coordinates, DeliverOptions, Delivery, Endpoint, Error, PacketOutcome, Progress};
use dtnspeed::{Settings, Trace, TraceOptions, deliver};

pub fn keep_going(_: &Progress) -> ControlFlow<()> {
    ControlFlow::Continue(())
}

/// From rows of `id,time,x,y` in metres, separated by spaces. A track ends at a longer gap than `max_gap`.
pub fn trace(rows: &str, max_gap: f64) -> Trace {
    let mut options = TraceOptions::default();
    (options.coordinates, options.max_gap) = (Some(Coordinates::Metres), Some(max_gap));
    let table = format!("id,time,x,y\n{}\n", Vec::from_iter(rows.split_whitespace()).join("\n"));
    Trace::read(table.as_bytes(), &options).unwrap()
}

pub fn node(name: &str) -> Endpoint {
    Endpoint::Node(name.to_owned())
}

pub fn names(protocols: &[&str]) -> Vec<String> {
    protocols.iter().map(|&name| name.to_owned()).collect()
}

/// `keys` are `--set` values, separated by spaces.
pub fn settings(keys: &str) -> Settings {
    Settings::default().with(keys.split_whitespace()).unwrap()
}

pub fn try_deliver(trace: &Trace, keys: &str, options: &DeliverOptions) -> Result<Delivery, Error> {
    deliver(trace, &Settings::default().with(keys.split_whitespace())?, options, keep_going)
}

#[track_caller]
pub fn outcomes(delivery: &Delivery, protocol: &str) -> Vec<PacketOutcome> {
    let index = delivery.protocols.iter().position(|it| it.name == protocol).unwrap();
    let outcomes: Vec<_> = delivery.outcomes(index).collect();
    assert_eq!(outcomes.len(), delivery.packets);
    outcomes
}

/// Whether two delays or costs are equal but for the rounding of sums taken in different orders.
pub fn is_close(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-9 * a.abs().max(b.abs()).max(1.0)
}

#[track_caller]
pub fn assert_refused<T>(result: Result<T, Error>, phrases: &[&str]) {
    let Err(error) = result else { panic!("expected a refusal with {phrases:?}") };
    let text = error.to_string();
    assert!(phrases.iter().all(|phrase| text.contains(phrase)), "no {phrases:?} in: {text}");
}
