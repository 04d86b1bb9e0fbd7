//! One packet on its way through a trace, from event to event.

use super::arena::Arena;
use super::index::Index;
use super::rule::{Offer, Rule};
use super::traffic::{Segment, Traffic};
use crate::model::{Bounds, Network, Vector};
use crate::trace::window::Window;
use crate::{Error, ReplayOptions, Scenario, Trace};

/// A search of the index takes about as long as looking at this many segments.
const WORK_OF_A_SEARCH: u64 = 16;

/// All that the packets of one replay share.
pub(super) struct Course<'a> {
    pub traffic: Traffic<'a>,
    pub network: &'a Network,
    pub rule: Rule,
    pub arena: Arena,
    index: Index,
}

impl<'a> Course<'a> {
    /// The arena is the whole plane until it is set.
    pub fn new(
        trace: &'a Trace,
        scenario: &'a Scenario,
        options: &ReplayOptions,
    ) -> Result<Self, Error> {
        let network = scenario.network();
        let traffic = Traffic::new(trace, Window::new(trace, options.view)?, network, options.seed);
        let rule = Rule::new(network, &traffic);
        let index = Index::new(&traffic, rule.range);
        Ok(Self { traffic, network, rule, arena: Arena::unbounded(), index })
    }
}

#[derive(Clone, Copy)]
pub(super) struct Packet {
    pub holder: Segment,
    pub time: f64,
    /// The segments looked at so far. It bounds a run's length in the same way on any machine.
    pub work: u64,
}

/// A ride or a hop.
pub(super) struct Step {
    pub shift: Vector,
    pub duration: f64,
    /// A hop's cost; a ride has none.
    pub cost: Option<f64>,
}

/// Why a packet's record ends.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Stop {
    LeftArea,
    CarrierVanished,
    TraceEnded,
    TimeUp,
    WorkSpent,
}

impl Packet {
    pub fn new(holder: Segment, time: f64) -> Self {
        Self { holder, time, work: 0 }
    }

    pub fn place(&self) -> Vector {
        self.holder.at(self.time)
    }

    /// Travels until the time `until` at most. `record` sees each step with the packet as it was
    /// before it, and the segment that it is on afterwards.
    pub fn travel(
        &mut self,
        course: &Course,
        until: f64,
        most_work: u64,
        mut record: impl FnMut(&Self, Step, &Segment),
    ) -> Stop {
        loop {
            while self.time >= self.holder.end {
                match course.traffic.segment(self.holder.id + 1) {
                    Some(next) => self.holder = next,
                    None if self.time >= course.traffic.duration => return Stop::TraceEnded,
                    None => return Stop::CarrierVanished,
                }
            }
            if self.time >= until {
                return Stop::TimeUp;
            } else if self.work >= most_work {
                return Stop::WorkSpent;
            }
            let Some(stay) = course.arena.stay(self.place(), self.holder.velocity) else {
                return Stop::LeftArea;
            };
            let exit = self.time + stay;
            let (horizon, offer) = self.look_ahead(course, until.min(exit));
            let time = offer.map_or(horizon, |offer| offer.time);
            if time > self.time {
                let duration = time - self.time;
                let ride = Step { shift: self.holder.velocity * duration, duration, cost: None };
                record(self, ride, &self.holder);
                self.time = time;
            }
            if let Some(Offer { node, .. }) = offer {
                let shift = node.at(time) - self.place();
                let cost = course.network.cost(shift * (1.0 / course.network.units.length));
                record(self, Step { shift, duration: 0.0, cost: Some(cost) }, &node);
                self.holder = node;
            } else if time >= exit {
                return Stop::LeftArea;
            }
        }
    }

    /// How far ahead one search sees, and the first offer before then.
    fn look_ahead(&mut self, course: &Course, until: f64) -> (f64, Option<Offer>) {
        let Course { traffic, rule, index, .. } = course;
        let slab = index.slab(self.time);
        let horizon = until.min(slab.end).min(self.holder.end);
        let path = Bounds::around([self.place(), self.holder.at(horizon)]);
        let swept = Bounds { low: path.low + rule.reach.low, high: path.high + rule.reach.high };
        let mut best: Option<Offer> = None;
        self.work += WORK_OF_A_SEARCH;
        for node in index.near(slab, swept).filter_map(|id| traffic.segment(id)) {
            self.work += 1;
            if let Some(offer) = rule.offer(&self.holder, node, self.time)
                && offer.time < horizon
                && best.is_none_or(|best| rule.prefers(&self.holder, &offer, &best))
            {
                best = Some(offer);
            }
        }
        (horizon, best)
    }
}
