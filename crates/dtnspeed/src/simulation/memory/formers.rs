//! Former carriers: the only nodes whose past is known, and which can win the packet back.

use super::block::WIDTH;
use super::history::MOST_CHAPTERS;
use super::horizon::Absence;
use super::nearby::Nearby;
use crate::model::Vector;
use crate::simulation::draw::Stream;
use crate::simulation::track::{Event, Track};
use crate::simulation::world::World;

/// Sleepers are reviewed again once hops have moved the packet this far along an axis.
const HOP_LEEWAY: f64 = 2.0;

#[derive(Clone, Debug, Default)]
pub struct Formers {
    pub nearby: Nearby,
    /// How many have been forgotten.
    pub forgotten: u64,
    /// Those too far away to meet the packet before the next checkpoint. They are not moved until
    /// that is in doubt.
    sleepers: Vec<Sleeper>,
    /// The sum of the hops since the sleepers were last reviewed.
    hopped: Vector,
}

#[derive(Clone, Copy, Debug)]
struct Sleeper {
    last_seen: Event,
    track: Track,
    absence: Absence,
}

impl Formers {
    pub fn len(&self) -> usize {
        self.nearby.len() + self.sleepers.len()
    }

    /// Adds the sender of a hop by `offset`.
    #[inline]
    pub fn push(&mut self, sender: &Track, now: f64, offset: Vector) {
        self.nearby.push(sender, now, Absence::default());
        self.hopped += offset;
    }

    /// Takes out a nearby one that has won the packet back.
    #[inline]
    pub fn take(&mut self, index: usize) -> (Track, Absence) {
        (self.nearby.track(index), self.nearby.remove(index))
    }

    /// Forgets those that are too far away or too old, at the same checkpoints where a past would
    /// end, and puts to sleep those that are far enough. Returns the work done.
    pub fn pass(&mut self, checkpoint: Event, world: &World, stream: &mut Stream) -> u64 {
        let is_forgotten = |absence: &mut Absence, place: Vector| {
            let distance = world.rule.distance(place - checkpoint.place);
            absence.pass(1, distance);
            distance > world.horizon.distance() || absence.chapters >= MOST_CHAPTERS
        };
        let before = self.len();
        self.sleepers
            .retain_mut(|sleeper| !is_forgotten(&mut sleeper.absence, sleeper.last_seen.place));
        for index in (0..self.nearby.len()).rev() {
            let (track, last_seen) = (self.nearby.track(index), self.nearby.last_seen(index));
            if is_forgotten(&mut self.nearby.absences[index], last_seen.place) {
                self.nearby.remove(index);
            } else if is_worth_sleeping(last_seen, checkpoint, world) {
                self.sleepers.push(Sleeper {
                    last_seen,
                    track,
                    absence: self.nearby.remove(index),
                });
            }
        }
        self.forgotten += (before - self.len()) as u64;
        self.wake(checkpoint, world, stream)
    }

    /// Whether hops have brought the packet nearer to a sleeper than was allowed for.
    #[inline]
    pub fn has_hopped_far(&self) -> bool {
        !self.sleepers.is_empty() && self.hopped.largest_coordinate() > HOP_LEEWAY
    }

    /// Brings up to date the sleepers that might meet a packet that is `here`. Returns the work done.
    pub fn wake(&mut self, here: Event, world: &World, stream: &mut Stream) -> u64 {
        self.hopped = Vector::ZERO;
        let mut work = self.sleepers.len() as u64 / 8;
        self.sleepers.retain_mut(|Sleeper { last_seen, track, absence }| {
            if can_sleep(*last_seen, here, 0.0, world) {
                return true;
            }
            work += 2;
            *track =
                world.diffusion.advance(*track, last_seen.time, here.time, &world.kinds, stream);
            *last_seen = Event { place: track.at(here.time), ..here };
            let sleeps_on = is_worth_sleeping(*last_seen, here, world);
            if !sleeps_on {
                self.nearby.push(track, here.time, *absence);
            }
            sleeps_on
        });
        work
    }

    pub fn recentre(&mut self, zero: Event) {
        self.nearby.recentre(zero);
        for Sleeper { last_seen, track, .. } in &mut self.sleepers {
            (*last_seen, *track) = (last_seen.recentred(zero), track.recentred(zero));
        }
    }
}

/// Whether a node cannot meet a packet that is `here` before the next checkpoint, or for `longer`.
#[inline]
fn can_sleep(last_seen: Event, here: Event, longer: f64, world: &World) -> bool {
    let distance = world.rule.distance(last_seen.place - here.place) - HOP_LEEWAY;
    // A chapter lasts no more legs than it holds, and both the node and the carrier move meanwhile.
    let chapter = 2.0 * WIDTH as f64 * world.mean_leg;
    world.diffusion.stays_within(distance, here.time - last_seen.time + chapter + longer)
}

#[inline]
fn is_worth_sleeping(last_seen: Event, here: Event, world: &World) -> bool {
    can_sleep(last_seen, here, world.diffusion.shortest_leap(), world)
}
