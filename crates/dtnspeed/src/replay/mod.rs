//! A scenario's routing rule, run on recorded motion.

mod arena;
mod batches;
mod index;
mod journey;
mod packet;
mod plan;
mod record;
mod rule;
mod traffic;
mod trial;

use std::ops::ControlFlow;

use rayon::prelude::*;
use serde::Serialize;

use self::batches::Batches;
pub use self::journey::{Ending, Hop, Journey, follow};
use self::packet::{Course, Stop};
use self::plan::Plan;
use self::record::Record;
pub use self::trial::{ReplayReport, ReplayRule};
use crate::{Error, Metrics, Progress, Scenario, Status};
use crate::{Trace, View};

/// Packets are sent this many at a time, whatever the number of threads.
const ROUND: usize = 64;
/// No round starts after this many segments have been looked at, which takes a few seconds.
const MOST_WORK: u64 = 100_000_000;

/// Which way packets go in [`replay`] and [`follow`], and which random numbers are used.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ReplayOptions {
    /// Where the destination lies.
    pub view: View,
    /// Settles the starts, the order of equal merits and the headings of parked nodes. The
    /// default is 1.
    pub seed: u64,
}

impl Default for ReplayOptions {
    fn default() -> Self {
        Self { view: View::default(), seed: 1 }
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

/// Sends many packets through a trace under the scenario's region, potential and cost. The
/// scenario's nodes and headings play no part.
pub fn replay(
    trace: &Trace,
    scenario: &Scenario,
    options: &ReplayOptions,
    mut observer: impl FnMut(&Progress) -> ControlFlow<()>,
) -> Result<Replay, Error> {
    let mut course = Course::new(trace, scenario, options)?;
    let plan = Plan::new(&mut course, options.seed)?;
    let blank = Batches::new(&course, &plan);
    let (mut batches, mut status) = (blank.clone(), Status::Converged);
    let (mut sent, mut packets, mut stranded, mut packet_time, mut work) = (0, 0, 0, 0.0, 0);
    for round in plan.packets.chunks(ROUND) {
        let send = |&packet| Record::new(&course, &plan, packet, blank.clone());
        for record in round.par_iter().map(send).collect::<Vec<_>>() {
            batches.absorb(&record.batches);
            packets += usize::from(record.time > 0.0);
            stranded += usize::from(record.ending == Stop::CarrierVanished);
            packet_time += record.time;
            work += record.work;
        }
        sent += round.len();
        let fraction =
            (sent as f64 / plan.packets.len() as f64).max(work as f64 / MOST_WORK as f64);
        if observer(&Progress { fraction: fraction.min(1.0), precision: None }).is_break() {
            status = Status::Cancelled;
        }
        if status == Status::Cancelled || work >= MOST_WORK {
            break;
        }
    }
    if packets == 0 {
        return Err(Error::unsupported(
            "every packet's record ended before any time had passed, as when relays \
                     reach right across the area",
            "choose a smaller region",
        ));
    }

    let mut metrics = metrics(scenario, &batches, status);
    metrics.warnings.extend(plan.warnings);
    if 4 * stranded > sent {
        metrics.warnings.push(format!(
            "{}% of the packets were lost when their carrier vanished; the figures hold for the \
             time until then",
            100 * stranded / sent
        ));
    }
    if batches.are_few() {
        let warning = "the trace holds few independent stretches, so the errors are rough and \
                       may be too small; a longer or wider trace would help";
        metrics.warnings.push(warning.into());
    }
    Ok(Replay { metrics, packets, packet_time, seed: options.seed })
}

fn metrics(scenario: &Scenario, batches: &Batches, status: Status) -> Metrics {
    let units = scenario.network().units;
    let speed = batches.ratio(|tally| tally.progress, |tally| tally.time);
    let cost = batches.ratio(|tally| tally.cost, |tally| tally.progress);
    let hop_rate = batches.ratio(|tally| tally.hops, |tally| tally.time);
    let (speed, cost) = (speed.scaled(1.0 / units.speed), cost.scaled(units.length));
    // A trace cannot be run for longer, so a rough cost is given as soon as there is headway.
    let cost = (speed.value > speed.margin()).then_some(cost);
    Metrics::scaled_back(scenario, speed, cost, hop_rate.scaled(units.time()), status)
}
