//! Where and when packets start, how long they warm up, and how long they are followed.

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

use super::arena::Arena;
use super::packet::{Course, Packet};
use super::traffic::Traffic;
use crate::Error;
use crate::model::Vector;

/// Starts that are tried, to see how much of the traffic is clear of the edge.
const PROBES: usize = 4096;
/// With less of the traffic than this clear of the edge, the hull of the fixes is ignored.
const LEAST_SHARE: f64 = 0.05;
/// Packets that are sent ahead to see how long records last, and the work allowed to each.
const SCOUTS: usize = 101;
const SCOUT_WORK: u64 = 300_000;
/// A packet is followed for at most this many settling times.
const LONGEST_LIFE: f64 = 10.0;
/// Packets merge, so more than about one for each node at any time tell nothing new.
const PACKETS: [f64; 2] = [1024.0, 20_000.0];

pub(super) struct Plan {
    /// In random order, so that a run that stops early is still a fair sample.
    pub packets: Vec<Packet>,
    /// How long a packet takes to forget how it started.
    pub settling: f64,
    pub warm_up: f64,
    /// The age at which a packet is dropped. It is one for all, so it favours no kind of record.
    pub life: f64,
    pub warnings: Vec<String>,
}

impl Plan {
    /// Also sets the course's arena.
    pub fn new(course: &mut Course, seed: u64) -> Result<Self, Error> {
        let random = &mut Xoshiro256PlusPlus::seed_from_u64(seed);
        random.jump();
        let duration = course.traffic.duration;
        let probes = starts(course, duration, PROBES, random);
        if probes.is_empty() {
            return Err(Error::unsupported(
                "no node has two fixes in a row, so there is no motion to replay",
                "check that the right columns are read as the id and the time",
            ));
        }
        let mut warnings = Vec::from_iter(choose_arena(course, &probes)?);
        let course = &*course;
        let inside: Vec<_> =
            probes.iter().filter(|probe| course.arena.contains(probe.place())).copied().collect();

        let settling = settling_time(&course.traffic, course.rule.range);
        let longest = (LONGEST_LIFE * settling).min(duration / 2.0);
        let scout = |&(mut packet): &Packet| {
            let start = packet.time;
            packet.travel(course, start + longest, SCOUT_WORK, |_, _, _| {});
            packet.time - start
        };
        let mut lives: Vec<f64> = inside.par_iter().take(SCOUTS).map(scout).collect();
        lives.sort_by(f64::total_cmp);
        let median = lives[lives.len() / 2];
        let (life, warm_up) =
            (if median > 0.0 { median } else { longest }, settling.min(median / 2.0));
        if median == 0.0 {
            warnings.push(
                "most packets cross the area in one burst of hops, so the speed depends on the \
                 size of the area; try a smaller region"
                    .into(),
            );
        } else if warm_up < settling / 2.0 {
            warnings.push(
                "records are too short for a full warm-up, so the result still depends on how \
                 packets start; a longer or wider trace, or a smaller region, would help"
                    .into(),
            );
        }

        let node_time: f64 = course.traffic.segments().map(|s| s.end - s.start).sum();
        let share = inside.len() as f64 / probes.len() as f64;
        let tries = (node_time / life).clamp(PACKETS[0], PACKETS[1]) / share.max(LEAST_SHARE);
        let packets = starts(course, duration - life, tries as usize, random);
        // Nearly all the traffic may come at the very end.
        let packets = if packets.len() < inside.len() / 8 + 1 { inside } else { packets };
        Ok(Self { packets, settling, warm_up, life, warnings })
    }
}

/// Ends records at the edge of the area where that leaves room, and else says why not.
fn choose_arena(course: &mut Course, probes: &[Packet]) -> Result<Option<String>, Error> {
    let Some(arena) = Arena::new(&course.traffic, &course.rule) else {
        return Ok(Some(
            "the fixes lie on one line, so the trace has no area and no record ends at its edge; \
             packets that reach the last node wait there, which lowers the speed"
                .into(),
        ));
    };
    let inside = probes.iter().filter(|probe| arena.contains(probe.place())).count();
    let is_roomy =
        inside as f64 >= LEAST_SHARE * probes.len() as f64 && arena.chords.x >= course.rule.range;
    match course.traffic.trace.area {
        Some(_) if inside == 0 => Err(Error::unsupported(
            "the region is too large for the area: no node has all of it inside",
            "choose a smaller region, or a larger --area",
        )),
        None if !is_roomy => Ok(Some(
            "the region is too large for the trace's area, so no record ends at its edge; packets \
             that reach the edge wait there, which lowers the speed; try a smaller region"
                .into(),
        )),
        _ => {
            course.arena = arena;
            Ok(None)
        }
    }
}

/// Spreads `tries` starts evenly over the time that nodes are present before `latest`, and keeps
/// those in the arena.
fn starts(
    course: &Course,
    latest: f64,
    tries: usize,
    random: &mut Xoshiro256PlusPlus,
) -> Vec<Packet> {
    let spells = || course.traffic.segments().map(|s| (s, (s.end.min(latest) - s.start).max(0.0)));
    let spacing = spells().map(|(_, length)| length).sum::<f64>() / tries as f64;
    let marks: Vec<f64> =
        (0..tries).map(|i| (i as f64 + random.random::<f64>()) * spacing).collect();
    let (mut marks, mut passed, mut packets) = (marks.into_iter().peekable(), 0.0, Vec::new());
    for (segment, length) in spells() {
        while let Some(mark) = marks.next_if(|&mark| mark < passed + length) {
            packets.push(Packet::new(segment, segment.start + (mark - passed)));
        }
        passed += length;
    }
    packets.retain(|packet| course.arena.contains(packet.place()));
    packets.shuffle(random);
    packets
}

/// The time for a few turns and a few changes of neighbours, or the whole trace if that is less.
fn settling_time(traffic: &Traffic, range: f64) -> f64 {
    let (mut time, mut shift, mut energy, mut change) = (0.0, Vector::ZERO, 0.0, 0.0);
    for segment in traffic.segments() {
        let (length, velocity) = (segment.end - segment.start, segment.velocity);
        time += length;
        shift += velocity * length;
        energy += velocity.dot(velocity) * length;
        if let Some(next) = traffic.segment(segment.id + 1) {
            change += (next.velocity - velocity).length().powi(2);
        }
    }
    // A turn of the model changes the velocity by twice its variance, in the mean square.
    let variance = energy / time - shift.dot(shift) / (time * time);
    let (between_turns, crossing) = (2.0 * variance * time / change, range / variance.sqrt());
    let settling = 3.0 * between_turns + 2.0 * crossing;
    if settling > 0.0 { settling.min(traffic.duration) } else { traffic.duration }
}
