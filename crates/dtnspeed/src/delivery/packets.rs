//! The packets of a run, which are the same for every protocol.
//!
//! A *cohort* is the packets that start together. Packets are numbered cohort by cohort, and within
//! one by their source's id. All have one deadline, so the live packets are always a range of numbers.

use std::ops::Range;

use super::outcomes::{PacketOutcome, PacketRecord};
use super::rounds::NewPacket;
use super::setup::Endpoints;
use crate::message::{message, option};
use crate::model::Ticks;
use crate::model::{Bounds, Vector};
use crate::wording::{exact, rounded, to_digits};
use crate::{Error, Fix, Trace};

/// Each packet takes 20 bytes, and 16 more for each protocol.
const MOST_PACKETS: f64 = 1e7;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Packets {
    pub deadline: f64,
    pub starts: Ticks,
    /// None is empty.
    pub cohorts: Vec<Cohort>,
    /// By packet: its source's id, and where it starts.
    pub sources: Vec<u32>,
    pub positions: Vec<Vector>,
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Cohort {
    /// Since the start of the trace.
    pub time: f64,
    pub packets: Range<usize>,
    /// Those in which its packets' age is below the deadline.
    pub rounds: Range<u32>,
}

impl Packets {
    pub fn new(
        trace: &Trace,
        endpoints: &Endpoints,
        rounds: Ticks,
        starts: Ticks,
        deadline: f64,
    ) -> Result<Self, Error> {
        let all = all_starts(trace, endpoints, starts, deadline)?;
        let mut packets = Self {
            deadline,
            starts,
            cohorts: Vec::new(),
            sources: Vec::new(),
            positions: Vec::new(),
        };
        for together in all.chunk_by(|a, b| a.0 == b.0) {
            let (time, first) = (starts.time_of(together[0].0), packets.len());
            packets.sources.extend(together.iter().map(|start| start.1));
            packets.positions.extend(together.iter().map(|start| start.2));
            let [from, to] =
                [time, time + deadline].map(|time| rounds.first_from_elapsed(time) as u32);
            packets.cohorts.push(Cohort {
                time,
                packets: first..packets.len(),
                rounds: from..to.max(from + 1),
            });
        }
        if packets.cohorts.is_empty() {
            return Err(no_packets(trace, endpoints));
        }
        Ok(packets)
    }

    pub fn len(&self) -> usize {
        self.sources.len()
    }

    /// The first round in which every packet is late.
    pub fn end_round(&self) -> u32 {
        self.cohorts.last().map_or(0, |cohort| cohort.rounds.end)
    }

    /// How many packets are late by this round.
    pub fn first_live(&self, round: u32) -> usize {
        let late = self.cohorts.partition_point(|cohort| cohort.rounds.end <= round);
        self.cohorts.get(late).map_or(self.len(), |cohort| cohort.packets.start)
    }

    pub fn has_live(&self, round: u32) -> bool {
        let late = self.cohorts.partition_point(|cohort| cohort.rounds.end <= round);
        self.cohorts.get(late).is_some_and(|cohort| cohort.rounds.start <= round)
    }

    pub fn most_live(&self) -> usize {
        let live = |cohort: &Cohort| cohort.packets.end - self.first_live(cohort.rounds.start);
        self.cohorts.iter().map(live).max().unwrap_or(0)
    }

    /// The packets whose first round this is.
    pub fn new_in(&self, round: u32) -> impl Iterator<Item = NewPacket> {
        let later =
            &self.cohorts[self.cohorts.partition_point(|cohort| cohort.rounds.start < round)..];
        later.iter().take_while(move |cohort| cohort.rounds.start == round).flat_map(
            move |cohort| {
                let (time, end_round) = (cohort.time, cohort.rounds.end);
                cohort.packets.clone().map(move |packet| NewPacket {
                    packet,
                    source: self.sources[packet] as usize,
                    time,
                    end_round,
                })
            },
        )
    }

    /// Those that start within any of these spans of time, numbered anew. `None` if there are none.
    pub fn starting_in(&self, stretches: &[[f64; 2]]) -> Option<Self> {
        let (mut cohorts, mut sources, mut positions) = (Vec::new(), Vec::new(), Vec::new());
        for cohort in &self.cohorts {
            if stretches.iter().any(|&[from, to]| (from..to).contains(&cohort.time)) {
                let packets = sources.len()..sources.len() + cohort.packets.len();
                sources.extend_from_slice(&self.sources[cohort.packets.clone()]);
                positions.extend_from_slice(&self.positions[cohort.packets.clone()]);
                cohorts.push(Cohort { packets, ..cohort.clone() });
            }
        }
        (!cohorts.is_empty()).then_some(Self { cohorts, sources, positions, ..*self })
    }

    /// What one protocol's records mean for each packet.
    pub fn outcomes(
        &self,
        records: &[PacketRecord],
        beacon: f64,
    ) -> impl Iterator<Item = PacketOutcome> {
        self.cohorts.iter().flat_map(move |cohort| {
            let wait = f64::from(cohort.rounds.start) * beacon - cohort.time;
            // Most packets start exactly at a round, whatever rounding says.
            let wait = if wait > self.starts.slack { wait } else { 0.0 };
            let records = records[cohort.packets.clone()].iter();
            records.map(move |&PacketRecord { cost, transmissions, arrival }| {
                let delivered = cohort.rounds.contains(&arrival);
                let delay = if delivered {
                    wait + f64::from(arrival - cohort.rounds.start) * beacon
                } else {
                    self.deadline
                };
                PacketOutcome { delivered, delay, transmissions, total_cost: cost }
            })
        })
    }

    /// Drops the packets whose deadline has not passed by this round.
    pub fn keep_finished(&mut self, round: u32) {
        let count = self.first_live(round);
        self.cohorts.retain(|cohort| cohort.packets.end <= count);
        self.sources.truncate(count);
        self.positions.truncate(count);
    }
}

/// The tick, the source's id and the position of each packet, in order.
fn all_starts(
    trace: &Trace,
    endpoints: &Endpoints,
    starts: Ticks,
    deadline: f64,
) -> Result<Vec<(u64, u32, Vector)>, Error> {
    // The whole deadline must fit in the trace.
    let end =
        (((trace.duration() - deadline + starts.slack) / starts.spacing) as u64).saturating_add(1);
    let ticks = |from: &Fix, to: &Fix| {
        starts.first_from(from.time).min(end)..starts.first_from(to.time).min(end)
    };
    let mut count = 0.0;
    each_source_track(trace, endpoints, |_, fixes| {
        let ticks = ticks(&fixes[0], &fixes[fixes.len() - 1]);
        count += (ticks.end - ticks.start) as f64;
    });
    if count > MOST_PACKETS {
        let least = exact(to_digits(1.1 * starts.spacing * count / MOST_PACKETS, 2));
        let allowed = format!(
            "about {least} s or more, as it makes {} packets and the limit is {MOST_PACKETS:e}",
            rounded(count)
        );
        return Err(Error::option("--every", format!("{} s", exact(starts.spacing)), allowed));
    }
    let (area, mut all) = (trace.area.map(Bounds::around), Vec::with_capacity(count as usize));
    each_source_track(trace, endpoints, |id, mut fixes| {
        let area = area.filter(|_| id < trace.nodes());
        for tick in ticks(&fixes[0], &fixes[fixes.len() - 1]) {
            let time = starts.epoch + starts.time_of(tick);
            while fixes.len() > 2 && fixes[1].time <= time {
                fixes = &fixes[1..];
            }
            let share = (time - fixes[0].time) / (fixes[1].time - fixes[0].time);
            let position = fixes[0].place + (fixes[1].place - fixes[0].place) * share;
            if area.is_none_or(|area| area.distance_to(position) == 0.0) {
                all.push((tick, id as u32, position));
            }
        }
    });
    all.sort_unstable_by_key(|&(tick, id, _)| (tick, id));
    Ok(all)
}

fn no_packets(trace: &Trace, endpoints: &Endpoints) -> Error {
    if source_time(trace, endpoints) == 0.0 {
        let remedy = message![
            "send to a place with ",
            option("to"),
            ", or from one with ",
            option("from_place")
        ];
        return Error::unsupported(
            "no packet starts, as every node that is ever present is a destination",
            remedy,
        );
    }
    let reason =
        "no packet starts, as no source is present at a start that leaves a whole deadline";
    let remedy = message![
        "shorten ",
        option("every"),
        " or ",
        option("deadline"),
        ", or choose other sources"
    ];
    match trace.area {
        Some(_) => Error::unsupported(
            message![reason, " within ", option("area")],
            message!["move or drop it, ", remedy],
        ),
        None => Error::unsupported(reason, remedy),
    }
}

/// The time for which the sources are present, all together.
pub(super) fn source_time(trace: &Trace, endpoints: &Endpoints) -> f64 {
    let mut time = 0.0;
    each_source_track(trace, endpoints, |_, fixes| {
        time += fixes[fixes.len() - 1].time - fixes[0].time
    });
    time
}

/// Visits each track of each source, with its id. A fixed place has one, as long as the trace.
fn each_source_track(trace: &Trace, endpoints: &Endpoints, mut visit: impl FnMut(usize, &[Fix])) {
    for track in trace.tracks.iter().filter(|track| endpoints.is_source[track.node]) {
        visit(track.node, trace.fixes_of(track));
    }
    let places = endpoints.places.iter().zip(trace.nodes()..);
    for (&place, id) in places.filter(|&(_, id)| endpoints.is_source[id]) {
        visit(id, &trace.span().map(|time| Fix { time, place }));
    }
}
