//! The nodes that are present in a round, each on its segment of the trace.

use std::cmp::Reverse;

use super::Role;
use crate::delivery::setup::DeliverySetup;
use crate::model::{Ticks, Vector};
use crate::trace::motion::{Fix, Track};

pub(super) struct Movers<'a> {
    setup: &'a DeliverySetup<'a>,
    /// Tracks that have not begun, with their first rounds, the next one last.
    waiting: Vec<(u64, &'a Track)>,
    pub present: Vec<Mover<'a>>,
    /// One for each of those present.
    pub positions: Vec<Vector>,
}

pub(super) struct Mover<'a> {
    pub id: u32,
    pub role: Role,
    pub velocity: Vector,
    /// Where the segment starts, and when, since the start of the trace.
    origin: Vector,
    start: f64,
    /// The first round after the segment.
    end_round: u64,
    /// From the end of the segment on.
    later_fixes: &'a [Fix],
}

impl<'a> Movers<'a> {
    pub fn new(setup: &'a DeliverySetup<'a>) -> Self {
        let (trace, endpoints) = (setup.trace, &setup.endpoints);
        let first_round = |track: &Track| setup.rounds.first_from(trace.fixes_of(track)[0].time);
        let mut waiting: Vec<_> = trace.tracks.iter().map(|it| (first_round(it), it)).collect();
        waiting.sort_by_key(|&(round, _)| Reverse(round));
        let places = endpoints.places.iter().zip(trace.nodes()..).map(|(&origin, id)| Mover {
            origin,
            end_round: u64::MAX,
            ..Mover::new(id, endpoints.roles[id], &[])
        });
        Self { setup, waiting, present: places.collect(), positions: Vec::new() }
    }

    /// Rounds must come in order.
    pub fn move_to(&mut self, round: u64) {
        let DeliverySetup { trace, endpoints, rounds, .. } = self.setup;
        while let Some((_, track)) = self.waiting.pop_if(|(first, _)| *first <= round) {
            self.present.push(Mover::new(
                track.node,
                endpoints.roles[track.node],
                trace.fixes_of(track),
            ));
        }
        let time = rounds.time_of(round);
        self.positions.clear();
        self.present.retain_mut(|mover| {
            let is_present = round < mover.end_round || mover.find_segment(round, rounds);
            if is_present {
                self.positions.push(mover.origin + mover.velocity * (time - mover.start));
            }
            is_present
        });
    }
}

impl<'a> Mover<'a> {
    fn new(id: usize, role: Role, later_fixes: &'a [Fix]) -> Self {
        let (origin, velocity) = (Vector::ZERO, Vector::ZERO);
        Self { id: id as u32, role, velocity, origin, start: 0.0, end_round: 0, later_fixes }
    }

    /// Moves on to the segment that holds a round. Returns whether the track has one.
    fn find_segment(&mut self, round: u64, rounds: &Ticks) -> bool {
        while let [from, to, ..] = *self.later_fixes {
            self.later_fixes = &self.later_fixes[1..];
            self.end_round = rounds.first_from(to.time);
            if round < self.end_round {
                let (step, duration) = (to.place - from.place, to.time - from.time);
                self.velocity = Vector::new(step.x / duration, step.y / duration);
                (self.origin, self.start) = (from.place, from.time - rounds.epoch);
                return true;
            }
        }
        false
    }
}
