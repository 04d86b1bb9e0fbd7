//! The packets of a run, which are the same for every protocol.
//!
//! A *cohort* is the packets that start together. Packets are numbered cohort by cohort, and within
//! one by their source's id. All have one deadline, so the live packets are always a range of numbers.

use std::ops::Range;

use super::rounds::NewPacket;
use super::setup::{Endpoints, Ticks};
use crate::message::{message, option};
use crate::model::{Bounds, Vector};
use crate::wording::{exact, rounded, to_digits};
use crate::{Error, Trace};

/// Each packet takes 20 bytes, and 16 more for each protocol.
const MOST_PACKETS: u64 = 10_000_000;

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
        // The whole deadline must fit in the trace.
        let ticks = (((trace.duration() - deadline + starts.slack) / starts.spacing) as u64)
            .saturating_add(1);
        let presences = presences(trace, endpoints).map(|(id, [from, to])| {
            (id, starts.first_from(from)..starts.first_from(to).min(ticks))
        });
        let presences: Vec<_> = presences.filter(|(_, ticks)| !ticks.is_empty()).collect();
        let count: f64 = presences.iter().map(|(_, ticks)| (ticks.end - ticks.start) as f64).sum();
        if count > MOST_PACKETS as f64 {
            let least = exact(to_digits(1.1 * starts.spacing * count / MOST_PACKETS as f64, 2));
            let allowed = format!(
                "about {least} s or more, as it makes {} packets and the limit is {MOST_PACKETS}",
                rounded(count)
            );
            return Err(Error::option("--every", format!("{} s", exact(starts.spacing)), allowed));
        }
        let mut all: Vec<(u64, u32)> = presences
            .into_iter()
            .flat_map(|(id, ticks)| ticks.map(move |tick| (tick, id as u32)))
            .collect();
        all.sort_unstable();

        let area = trace.area.map(Bounds::around);
        let mut packets = Self {
            deadline,
            starts,
            cohorts: Vec::new(),
            sources: Vec::new(),
            positions: Vec::new(),
        };
        for together in all.chunk_by(|a, b| a.0 == b.0) {
            let (time, first) = (starts.time_of(together[0].0), packets.len());
            for &(_, source) in together {
                let place = endpoints.place(source as usize);
                let position = place.unwrap_or_else(|| {
                    trace.node_at(source as usize).position_near(starts.epoch + time)
                });
                if place.is_some() || area.is_none_or(|area| area.distance_to(position) == 0.0) {
                    packets.sources.push(source);
                    packets.positions.push(position);
                }
            }
            let [from, to] =
                [time, time + deadline].map(|time| rounds.first_from_elapsed(time) as u32);
            if packets.len() > first {
                packets.cohorts.push(Cohort {
                    time,
                    packets: first..packets.len(),
                    rounds: from..to.max(from + 1),
                });
            }
        }
        if packets.cohorts.is_empty() {
            let reason =
                "no packet starts, as no source is present at a start that leaves a whole deadline";
            return Err(Error::unsupported(
                reason,
                message![
                    "shorten ",
                    option("every"),
                    " or ",
                    option("deadline"),
                    ", or choose other sources"
                ],
            ));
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

    /// Drops the packets whose deadline has not passed by this round.
    pub fn keep_finished(&mut self, round: u32) {
        let count = self.first_live(round);
        self.cohorts.retain(|cohort| cohort.packets.end <= count);
        self.sources.truncate(count);
        self.positions.truncate(count);
    }
}

/// The time for which the sources are present, all together.
pub(super) fn source_time(trace: &Trace, endpoints: &Endpoints) -> f64 {
    presences(trace, endpoints).map(|(_, [from, to])| to - from).sum()
}

/// Each source's id, with each span of the file's clock in which it is present.
fn presences(trace: &Trace, endpoints: &Endpoints) -> impl Iterator<Item = (usize, [f64; 2])> {
    let tracks = trace.tracks.iter().map(|track| {
        (track.node, [track.fixes.start, track.fixes.end - 1].map(|fix| trace.fixes[fix].time))
    });
    let whole = trace.span();
    let places = (trace.nodes()..endpoints.roles.len()).map(move |id| (id, whole));
    tracks.chain(places).filter(|&(id, _)| endpoints.is_source[id])
}
