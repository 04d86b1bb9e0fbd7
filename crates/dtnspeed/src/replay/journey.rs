//! Following one packet from a named node.

use serde::Serialize;

use super::ReplayOptions;
use super::inner_area::InnerArea;
use super::packet::{StopReason, TracePacket};
use super::setup::ReplaySetup;
use crate::trace::motion::Track;
use crate::wording::{quoted, some_of};
use crate::{Error, Radio, RoutingRule, Scenario, Trace, Warning};

/// Some seconds of work, and some million hops at most.
const MOST_WORK: u64 = 200_000_000;

/// What became of one packet, in the trace's units.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Journey {
    /// How far it moved towards the destination.
    pub progress: f64,
    /// How long its record lasts.
    pub duration: f64,
    /// The sum of the costs of its hops.
    pub total_cost: f64,
    /// Its transmissions, in order.
    pub hops: Vec<Hop>,
    /// Why the record ends.
    pub ending: Ending,
}

/// Why the record of a packet ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Ending {
    /// The trace has no later fix.
    TraceEnded,
    /// The carrier's track ends, at its last fix or at a gap.
    CarrierVanished,
    /// Part of the region left the area that the trace was read with.
    LeftArea,
    /// The journey is too long to follow.
    WorkLimit,
}

/// One transmission.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Hop {
    /// When, on the file's own clock.
    pub time: f64,
    /// The node that had the packet.
    pub from: String,
    /// The node that took it.
    pub to: String,
}

/// Follows the packet that `node` holds at `time`, on the file's own clock, under the scenario's
/// region, potential, cost and radio. The area ends its record only if the trace was read with one.
///
/// ```
/// use dtnspeed::{ReplayOptions, Scenario, Trace, TraceOptions, follow};
///
/// // Node a walks north, and b drives past it towards the destination in the east.
/// let fixes = [("a", 0., 0., 0.), ("a", 20., 0., 20.), ("b", 0., -10., 5.), ("b", 20., 10., 5.)];
/// let trace = Trace::from_fixes(fixes, &TraceOptions::default())?;
/// let radio = Scenario::default().with(["shape=disk", "radius=5"])?;
/// let journey = follow(&trace, &radio, &ReplayOptions::default(), "a", 0.0)?;
/// assert_eq!(journey.hops[0].to, "b");
/// assert!((journey.hops[0].time - 5.0).abs() < 1e-6);
/// # Ok::<(), dtnspeed::Error>(())
/// ```
pub fn follow(
    trace: &Trace,
    scenario: &Scenario,
    options: &ReplayOptions,
    node: &str,
    time: f64,
) -> Result<Journey, Error> {
    scenario.require_bearing_model()?;
    let options = &options.or_bearing(scenario.mobility().bearing());
    Ok(follow_rule(trace, scenario.rule(), scenario.radio(), options, node, time)?.0)
}

/// Also gives a warning if the merit fails on this trace.
pub(crate) fn follow_rule(
    trace: &Trace,
    rule: &RoutingRule,
    radio: &Radio,
    options: &ReplayOptions,
    node: &str,
    time: f64,
) -> Result<(Journey, Option<Warning>), Error> {
    let track = track_at(trace, node, time)?;
    let fix = track.fixes.start + trace.fixes_of(track).partition_point(|fix| fix.time <= time) - 1;
    let mut setup = ReplaySetup::new(trace, rule, radio, options)?;
    if trace.area.is_some()
        && let Some(area) = InnerArea::new(&setup.segments, &setup.rule)
    {
        setup.area = area;
    }
    let segments = &setup.segments;
    let start = time - segments.epoch;
    let (mut progress, mut duration, mut total_cost, mut hops) = (0.0, 0.0, 0.0, Vec::new());
    let ending = match segments.get(fix) {
        None if start >= segments.duration => StopReason::TraceEnded,
        None => StopReason::CarrierVanished,
        Some(carrier) => {
            let mut packet = TracePacket::new(carrier, start);
            let ending = packet.travel(&setup, f64::INFINITY, MOST_WORK, |before, step, after| {
                if let Some(cost) = step.cost {
                    total_cost += cost;
                    let [from, to] = [&before.carrier, after].map(|s| segments.name(s).to_owned());
                    hops.push(Hop { time: segments.epoch + before.time, from, to });
                }
            });
            (progress, duration) = (packet.place().x - carrier.at(start).x, packet.time - start);
            ending
        }
    };
    let ending = match ending {
        StopReason::LeftArea => Ending::LeftArea,
        StopReason::CarrierVanished => Ending::CarrierVanished,
        StopReason::TraceEnded | StopReason::TimeUp => Ending::TraceEnded,
        StopReason::WorkSpent => Ending::WorkLimit,
    };
    Ok((Journey { progress, duration, total_cost, hops, ending }, setup.segments.undefined_merit))
}

fn track_at<'a>(trace: &'a Trace, name: &str, time: f64) -> Result<&'a Track, Error> {
    let refuse_node = |allowed| Error::option("--from", quoted(name), allowed);
    let Some(node) = trace.names.iter().position(|known| known == name) else {
        let names = some_of(trace.names.iter().map(|name| quoted(name)));
        return Err(refuse_node(format!("a node of the trace: {names}")));
    };
    let tracks: Vec<_> = trace.tracks.iter().filter(|track| track.node == node).collect();
    if tracks.is_empty() {
        return Err(refuse_node("a node with a usable fix, which this one lacks".to_owned()));
    }
    let span =
        |track: &Track| trace.fixes[track.fixes.start].time..=trace.fixes[track.fixes.end - 1].time;
    // After a teleport two tracks may share a moment, and the later one goes on.
    tracks.iter().copied().rfind(|track| span(track).contains(&time)).ok_or_else(|| {
        let ends = tracks.iter().map(|track| span(track).into_inner());
        let spans = some_of(ends.map(|(start, end)| {
            format!("from {} to {}", trace.format_time(start), trace.format_time(end))
        }));
        let allowed = format!("a time at which `{name}` is present: {spans}");
        Error::option("--at", trace.format_time(time), allowed)
    })
}
