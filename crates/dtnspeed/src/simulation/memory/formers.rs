//! Former carriers: the only nodes whose past is known, and which can win the packet back.

use pulp::Simd;

use super::block::WIDTH;
use super::history::MOST_CHAPTERS;
use super::horizon::Absence;
use super::nearby::{Former, Nearby};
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
    sleepers: Vec<Former>,
    /// The sum of the hops since the sleepers were last reviewed.
    hopped: Vector,
}

impl Formers {
    pub fn len(&self) -> usize {
        self.nearby.len() + self.sleepers.len()
    }

    /// Adds the sender of a hop from `here` by `offset`.
    #[inline(always)]
    pub fn push(&mut self, sender: Track, here: Event, offset: Vector) {
        self.nearby.push(Former { track: sender, last_seen: here, absence: Absence::default() });
        self.hopped += offset;
    }

    /// Forgets those that are too far away or too old, at the same checkpoints where a past would
    /// end, and puts to sleep those that are far enough. Returns the work done.
    #[inline(always)]
    pub fn pass<S: Simd>(
        &mut self,
        simd: S,
        checkpoint: Event,
        world: &World,
        stream: &mut Stream,
    ) -> u64 {
        let (horizon, chapters) = (world.horizon.distance(), MOST_CHAPTERS as f64);
        let distance =
            |former: &Former| world.rule.distance(former.last_seen.place - checkpoint.place);
        let is_forgotten =
            |former: &Former| distance(former) > horizon || former.absence.chapters >= chapters;
        let before = self.len();
        self.sleepers.retain_mut(|sleeper| {
            sleeper.absence.pass(1, distance(sleeper));
            !is_forgotten(sleeper)
        });
        let limits = Absence { strayed: horizon.min(nearest_sleeper(world)), chapters };
        self.nearby.pass(
            simd,
            checkpoint.place,
            &world.rule,
            limits,
            #[inline(always)]
            |former| {
                is_forgotten(&former) || {
                    let sleeps = is_worth_sleeping(former.last_seen, checkpoint, world);
                    self.sleepers.extend(sleeps.then_some(former));
                    sleeps
                }
            },
        );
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
        self.sleepers.retain_mut(|Former { track, last_seen, absence }| {
            if can_sleep(*last_seen, here, 0.0, world) {
                return true;
            }
            work += 2;
            (*track, _) =
                world.diffusion.advance(*track, last_seen.time, here.time, &world.kinds, stream);
            *last_seen = Event { place: track.at(here.time), ..here };
            let sleeps_on = is_worth_sleeping(*last_seen, here, world);
            if !sleeps_on {
                self.nearby.push(Former {
                    track: *track,
                    last_seen: *last_seen,
                    absence: *absence,
                });
            }
            sleeps_on
        });
        work
    }

    pub fn recentre(&mut self, zero: Event) {
        self.nearby.recentre(zero);
        for Former { track, last_seen, .. } in &mut self.sleepers {
            (*last_seen, *track) = (last_seen.recentred(zero), track.recentred(zero));
        }
    }
}

/// Whether a node cannot meet a packet that is `here` before the next checkpoint, or for `longer`.
#[inline]
fn can_sleep(last_seen: Event, here: Event, longer: f64, world: &World) -> bool {
    let distance = world.rule.distance(last_seen.place - here.place) - HOP_LEEWAY;
    world.diffusion.stays_within(distance, here.time - last_seen.time + chapter(world) + longer)
}

#[inline]
fn is_worth_sleeping(last_seen: Event, here: Event, world: &World) -> bool {
    can_sleep(last_seen, here, world.diffusion.shortest_leap(), world)
}

/// No node that is nearer than this is worth putting to sleep.
#[inline]
fn nearest_sleeper(world: &World) -> f64 {
    HOP_LEEWAY + world.diffusion.range(chapter(world) + world.diffusion.shortest_leap())
}

/// A chapter lasts no more legs than it holds, and both a node and the carrier move meanwhile.
#[inline]
fn chapter(world: &World) -> f64 {
    2.0 * WIDTH as f64 * world.mean_leg
}
