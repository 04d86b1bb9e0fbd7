//! One packet on its way through a trace, from event to event.

use super::contact::Contact;
use super::rounds::RoundClock;
use super::segments::Segment;
use super::setup::ReplaySetup;
use crate::model::{Bounds, Vector};

#[derive(Clone, Copy)]
pub(super) struct TracePacket {
    pub carrier: Segment,
    pub time: f64,
    /// The segments looked at so far. It bounds a run's length in the same way on any machine.
    pub work: u64,
    pub round: RoundClock,
}

/// A ride or a hop.
pub(super) struct TraceStep {
    pub shift: Vector,
    pub duration: f64,
    /// A hop's cost; a ride has none.
    pub cost: Option<f64>,
}

/// Why a packet's record ends.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum StopReason {
    LeftArea,
    CarrierVanished,
    TraceEnded,
    TimeUp,
    WorkSpent,
}

impl TracePacket {
    pub fn new(carrier: Segment, time: f64) -> Self {
        Self { carrier, time, work: 0, round: RoundClock::default() }
    }

    pub fn place(&self) -> Vector {
        self.carrier.at(self.time)
    }

    /// Travels until the time `until` at most. `record` sees each step with the packet as it was
    /// before it, and the segment that it is on afterwards.
    pub fn travel(
        &mut self,
        setup: &ReplaySetup,
        until: f64,
        most_work: u64,
        mut record: impl FnMut(&Self, TraceStep, &Segment),
    ) -> StopReason {
        loop {
            while self.time >= self.carrier.end {
                match setup.segments.get(self.carrier.id + 1) {
                    Some(next) => self.carrier = next,
                    None if self.time >= setup.segments.duration => return StopReason::TraceEnded,
                    None => return StopReason::CarrierVanished,
                }
            }
            if self.time >= until {
                return StopReason::TimeUp;
            } else if self.work >= most_work {
                return StopReason::WorkSpent;
            }
            let Some(stay) = setup.area.stay(self.place(), self.carrier.velocity) else {
                return StopReason::LeftArea;
            };
            let exit = self.time + stay;
            let (horizon, contact) = match &setup.rounds {
                None => self.look_ahead(setup, until.min(exit)),
                Some(rounds) => self.look_in_rounds(setup, rounds, until.min(exit)),
            };
            let time = contact.map_or(horizon, |contact| contact.time);
            if time > self.time {
                let duration = time - self.time;
                let ride =
                    TraceStep { shift: self.carrier.velocity * duration, duration, cost: None };
                record(self, ride, &self.carrier);
                self.time = time;
            }
            if let Some(Contact { node, .. }) = contact {
                let shift = node.at(time) - self.place();
                let cost = setup.rule.cost(shift);
                record(self, TraceStep { shift, duration: 0.0, cost: Some(cost) }, &node);
                self.carrier = node;
            } else if time >= exit {
                return StopReason::LeftArea;
            }
        }
    }

    /// How far ahead one search sees, and the first contact before then.
    pub fn look_ahead(&mut self, setup: &ReplaySetup, until: f64) -> (f64, Option<Contact>) {
        let ReplaySetup { rule, index, .. } = setup;
        let slab = index.slab(self.time);
        let horizon = until.min(slab.end).min(self.carrier.end);
        let path = Bounds::around([self.place(), self.carrier.at(horizon)]);
        let mut best: Option<Contact> = None;
        self.work += setup.search(&self.carrier, slab, path, |node| {
            let contact = rule.first_contact(&self.carrier, node, self.time)?;
            let is_best = contact.time < horizon
                && best.is_none_or(|best| rule.prefers(&self.carrier, &contact, &best));
            if is_best {
                best = Some(contact);
            }
            // No contact comes sooner than now, so only a better node can replace such a one.
            (is_best && contact.time == self.time)
                .then(|| rule.threshold_of(&self.carrier, &node, self.time))
        });
        (horizon, best)
    }
}
