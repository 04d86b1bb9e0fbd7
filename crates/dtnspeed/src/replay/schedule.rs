//! Where and when packets start, how long they warm up, and how long they are followed.
//!
//! Packets start on nodes picked evenly over the time that they are present. A few pilot packets
//! show how long a *record*, the part of a packet's way that is in the trace, usually lasts.

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

use super::inner_area::InnerArea;
use super::packet::TracePacket;
use super::segments::Segments;
use super::setup::ReplaySetup;
use crate::message::{message, option};
use crate::model::Vector;
use crate::stats::quantile;
use crate::{Error, Warning};

/// Starts that are tried, to see how much of the motion is clear of the edge.
const TRIAL_STARTS: usize = 4096;
/// With less of the motion than this clear of the edge, the hull of the fixes is ignored.
const LEAST_SHARE: f64 = 0.05;
/// Packets that are sent first, to see how long records last, and the work allowed to each.
const PILOT_PACKETS: usize = 101;
const PILOT_WORK: u64 = 300_000;
/// A packet forgets its first carrier only at rounds, so it is given this many more to settle.
const SETTLING_ROUNDS: f64 = 3.0;
/// A packet is followed for at most this many settling times.
const LONGEST_LIFE: f64 = 10.0;
/// Packets merge, so more than about one for each node at any time tell nothing new.
const PACKETS: [f64; 2] = [1024.0, 20_000.0];

pub(super) struct Schedule {
    /// In random order, so that a run that stops early is still a fair sample.
    pub packets: Vec<TracePacket>,
    /// How long a packet takes to forget how it started.
    pub settling: f64,
    pub warm_up: f64,
    /// The age at which a packet is dropped. It is one for all, so it favours no kind of record.
    pub life: f64,
    pub warnings: Vec<Warning>,
}

impl Schedule {
    /// Also sets the setup's inner area.
    pub fn new(setup: &mut ReplaySetup, seed: u64) -> Result<Self, Error> {
        let random = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        random.jump();
        let duration = setup.segments.duration;
        let trials = starts(setup, duration, TRIAL_STARTS, random);
        if trials.is_empty() {
            return Err(Error::unsupported(
                "no node has two fixes in a row, so there is no motion to replay",
                "check that the right columns are read as the id and the time",
            ));
        }
        let mut warnings = Vec::from_iter(choose_area(setup, &trials)?);
        let setup = &*setup;
        let core = setup.segments.study_area.core.as_ref();
        warnings.extend(core.map(|core| Warning::new("mostly-empty-hull", core.remark())));
        let inside: Vec<_> =
            trials.iter().filter(|trial| setup.area.contains(trial.place())).copied().collect();

        let beacon = setup.rounds.as_ref().map_or(0.0, |rounds| rounds.radio.beacon);
        let settling = settling_time(&setup.segments, setup.rule.range);
        let settling = (settling + SETTLING_ROUNDS * beacon).min(duration);
        let longest = (LONGEST_LIFE * settling).min(duration / 2.0);
        let pilot = |&(mut packet): &TracePacket| {
            let start = packet.time;
            packet.travel(setup, start + longest, PILOT_WORK, |_, _, _| {});
            packet.time - start
        };
        let lives: Vec<f64> = inside.par_iter().take(PILOT_PACKETS).map(pilot).collect();
        // The upper of two middle values.
        let median = -quantile(lives.iter().map(|life| -life), 0.5) + 0.0;
        let (life, warm_up) =
            (if median > 0.0 { median } else { longest }, settling.min(median / 2.0));
        if median == 0.0 {
            warnings.push(Warning::new(
                "burst-of-hops",
                "most packets cross the area in one burst of hops, so the speed depends on the \
                 size of the area; try a smaller region",
            ));
        } else if warm_up < settling / 2.0 {
            warnings.push(Warning::new(
                "short-warm-up",
                "records are too short for a full warm-up, so the result still depends on how \
                 packets start; a longer or wider trace, or a smaller region, would help",
            ));
        }

        let node_time: f64 = setup.segments.iter().map(|s| s.end - s.start).sum();
        let share = inside.len() as f64 / trials.len() as f64;
        let tries = (node_time / life).clamp(PACKETS[0], PACKETS[1]) / share.max(LEAST_SHARE);
        let packets = starts(setup, duration - life, tries as usize, random);
        // Nearly all the motion may come at the very end.
        let packets = if packets.len() < inside.len() / 8 + 1 { inside } else { packets };
        Ok(Self { packets, settling, warm_up, life, warnings })
    }
}

/// Ends records at the edge of the area where that leaves room, and else says why not.
fn choose_area(setup: &mut ReplaySetup, trials: &[TracePacket]) -> Result<Option<Warning>, Error> {
    let Some(area) = InnerArea::new(&setup.segments, &setup.rule) else {
        return Ok(Some(Warning::new(
            "no-area",
            "the fixes lie on one line, so the trace has no area and no record ends at its edge; \
             packets that reach the last node wait there, which lowers the speed",
        )));
    };
    let inside = trials.iter().filter(|trial| area.contains(trial.place())).count();
    let is_large_enough =
        inside as f64 >= LEAST_SHARE * trials.len() as f64 && area.chords.x >= setup.rule.range;
    match setup.segments.trace.area {
        Some(_) if inside == 0 => Err(Error::unsupported(
            "the region is too large for the area: no node has all of it inside",
            message!["choose a smaller region, or a larger ", option("area")],
        )),
        None if !is_large_enough => Ok(Some(Warning::new(
            "region-too-large",
            "the region is too large for the trace's area, so no record ends at its edge; packets \
             that reach the edge wait there, which lowers the speed; try a smaller region",
        ))),
        _ => {
            setup.area = area;
            Ok(None)
        }
    }
}

/// Spreads `tries` starts evenly over the time that nodes are present before `latest`, and keeps
/// those in the inner area.
fn starts(
    setup: &ReplaySetup,
    latest: f64,
    tries: usize,
    random: &mut Xoshiro256PlusPlus,
) -> Vec<TracePacket> {
    let stretches = || setup.segments.iter().map(|s| (s, (s.end.min(latest) - s.start).max(0.0)));
    let spacing = stretches().map(|(_, length)| length).sum::<f64>() / tries as f64;
    let points: Vec<f64> =
        (0..tries).map(|i| (i as f64 + random.random::<f64>()) * spacing).collect();
    let (mut points, mut passed, mut packets) = (points.into_iter().peekable(), 0.0, Vec::new());
    for (segment, length) in stretches() {
        while let Some(point) = points.next_if(|&point| point < passed + length) {
            packets.push(TracePacket::new(segment, segment.start + (point - passed)));
        }
        passed += length;
    }
    packets.retain(|packet| setup.area.contains(packet.place()));
    packets.shuffle(random);
    packets
}

/// The time for a few turns and a few changes of neighbours, or the whole trace if that is less.
fn settling_time(segments: &Segments, range: f64) -> f64 {
    let (mut time, mut shift, mut energy, mut change) = (0.0, Vector::ZERO, 0.0, 0.0);
    for segment in segments.iter() {
        let (length, velocity) = (segment.end - segment.start, segment.velocity);
        time += length;
        shift += velocity * length;
        energy += velocity.dot(velocity) * length;
        if let Some(next) = segments.get(segment.id + 1) {
            change += (next.velocity - velocity).length().powi(2);
        }
    }
    // A turn of the model changes the velocity by twice its variance, in the mean square.
    let variance = energy / time - shift.dot(shift) / (time * time);
    let (between_turns, crossing) = (2.0 * variance * time / change, range / variance.sqrt());
    let settling = 3.0 * between_turns + 2.0 * crossing;
    if settling > 0.0 { settling.min(segments.duration) } else { segments.duration }
}
