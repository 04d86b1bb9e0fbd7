//! A routing rule, run on recorded motion towards a distant destination.
//!
//! Nodes move straight between their fixes, so the time of each hop is exact. `schedule` starts many
//! packets, `packet` takes each from hop to hop, `measurement` adds its steps to `blocks`, and the
//! ratios of those totals are the speed, the cost and the hop rate.

mod blocks;
mod contact;
mod index;
mod inner_area;
mod journey;
mod measurement;
mod packet;
mod rounds;
mod schedule;
mod segments;
mod setup;

use std::ops::ControlFlow;

use rayon::prelude::*;
use serde::Serialize;

use self::blocks::BlockGrid;
pub(crate) use self::journey::follow_rule;
pub use self::journey::{Ending, Hop, Journey, follow};
use self::measurement::PacketMeasurement;
use self::packet::StopReason;
use self::schedule::Schedule;
use self::setup::ReplaySetup;
use crate::{Error, Metrics, Progress, Scenario, Spelling, Status, Warning, Worded};
use crate::{Trace, View};

/// Packets are sent this many at a time, whatever the number of threads.
const GROUP: usize = 64;
/// No group starts after this many segments have been looked at, which takes a few seconds.
const MOST_WORK: u64 = 100_000_000;
/// A group that looks at more segments than this, about a tenth of a second's worth, is sent in
/// batches, and the observer can stop it between them. The batches do not change the result.
const WORK_BETWEEN_REPORTS: u64 = 2_000_000;

/// Which way packets go in [`replay`] and [`follow`], and which random numbers are used.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ReplayOptions {
    /// Where the destination lies. At its default, the scenario's
    /// [bearing](crate::Mobility::bearing) applies.
    pub view: View,
    /// Settles the starts, the order of equal merits, the headings of parked nodes and which links
    /// are down. The default is 1.
    pub seed: u64,
}

impl Default for ReplayOptions {
    fn default() -> Self {
        Self { view: View::default(), seed: 1 }
    }
}

impl ReplayOptions {
    /// The same options, with a scenario's bearing if their own is the default.
    pub(crate) fn or_bearing(&self, bearing: f64) -> Self {
        let view = if self.view == View::default() { View { bearing } } else { self.view };
        Self { view, ..self.clone() }
    }
}

/// How packets fare on a trace.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Replay {
    /// Speed, cost and hop rate, in the trace's units.
    #[serde(flatten)]
    pub metrics: Metrics,
    /// How many packets were measured.
    pub packets: usize,
    /// The time for which they were measured, all together.
    pub packet_time: f64,
    /// The seed that was used.
    pub seed: u64,
}

impl Worded for Replay {
    fn reword(&mut self, spelling: &dyn Spelling) {
        self.metrics.reword(spelling);
    }
}

/// Sends many packets through a trace under the scenario's region, potential, cost and radio. The
/// scenario's nodes and their law of headings play no part.
pub fn replay(
    trace: &Trace,
    scenario: &Scenario,
    options: &ReplayOptions,
    mut observer: impl FnMut(&Progress) -> ControlFlow<()>,
) -> Result<Replay, Error> {
    scenario.require_bearing_model()?;
    let options = &options.or_bearing(scenario.mobility().bearing());
    let mut setup = ReplaySetup::new(trace, scenario.rule(), scenario.radio(), options)?;
    let schedule = Schedule::new(&mut setup, options.seed)?;
    let blank = BlockGrid::new(&setup, &schedule);
    let (mut blocks, mut status) = (blank.clone(), Status::Converged);
    let (mut sent, mut packets, mut lost, mut packet_time, mut work) = (0, 0, 0, 0.0, 0);
    let mut reported_work = 0;
    while sent < schedule.packets.len() {
        let group_end = (sent + 1).next_multiple_of(GROUP).min(schedule.packets.len());
        let batch = &schedule.packets[sent..group_end.min(sent + batch_size(sent, work))];
        let send = |&packet| PacketMeasurement::new(&setup, &schedule, packet, blank.clone());
        for record in batch.par_iter().map(send).collect::<Vec<_>>() {
            blocks.merge(&record.blocks);
            packets += usize::from(record.time > 0.0);
            lost += usize::from(record.ending == StopReason::CarrierVanished);
            packet_time += record.time;
            work += record.work;
        }
        sent += batch.len();
        if sent < group_end && work - reported_work < WORK_BETWEEN_REPORTS {
            continue;
        }
        reported_work = work;
        let fraction =
            (sent as f64 / schedule.packets.len() as f64).max(work as f64 / MOST_WORK as f64);
        if observer(&Progress { fraction: fraction.min(1.0), precision: None }).is_break() {
            status = Status::Cancelled;
        }
        if status == Status::Cancelled || (sent == group_end && work >= MOST_WORK) {
            break;
        }
    }
    if packets == 0 && status == Status::Cancelled {
        return Err(Error::Cancelled);
    } else if packets == 0 {
        return Err(Error::unsupported(
            "every packet's record ended before any time had passed, as when relays \
                     reach right across the area",
            "choose a smaller region",
        ));
    }

    let mut metrics = metrics(scenario, &blocks, status);
    metrics.warn(setup.segments.undefined_merit.into_iter().chain(schedule.warnings));
    if 4 * lost > sent {
        metrics.warn([Warning::new("carriers-vanished", format!(
            "{}% of the packets were lost when their carrier vanished; the figures hold for the \
             time until then",
            100 * lost / sent
        ))]);
    }
    if blocks.are_few() {
        let warning = "the trace holds few independent stretches, so the errors are rough and \
                       may be too small; a longer or wider trace would help";
        metrics.warn([Warning::new("few-blocks", warning)]);
    }
    Ok(Replay { metrics, packets, packet_time, seed: options.seed })
}

/// How many packets give each thread the work between two reports, judging by those `sent` so far.
fn batch_size(sent: usize, work: u64) -> usize {
    let for_each_thread = (WORK_BETWEEN_REPORTS * sent as u64 / work.max(1)).clamp(2, GROUP as u64);
    for_each_thread as usize * rayon::current_num_threads()
}

fn metrics(scenario: &Scenario, blocks: &BlockGrid, status: Status) -> Metrics {
    let speed = blocks.ratio(|totals| totals.progress, |totals| totals.time);
    let cost = blocks.ratio(|totals| totals.cost, |totals| totals.progress);
    let hop_rate = blocks.ratio(|totals| totals.hops, |totals| totals.time);
    // A trace cannot be run for longer, so a rough cost is given as soon as there is headway.
    let cost = (speed.value > speed.margin()).then_some(cost);
    Metrics::new(scenario, speed, cost, hop_rate, status)
}
