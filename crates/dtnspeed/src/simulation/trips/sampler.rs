//! Samples trips over one distance, one after another, each in an independent network.

use crate::model::Network;
use crate::simulation::context::SimulationContext;
use crate::simulation::draw::RandomStream;
use crate::simulation::packet::SimulatedPacket;
use crate::simulation::step::StepEnd;

/// The work of starting a packet.
const START_WORK: u64 = 20;

/// The outcome of one trip, in engine units.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Trip {
    pub delay: f64,
    pub hops: u64,
    pub cost: f64,
}

/// A sequence of trips on one random stream. It can pause in the middle of a trip.
pub(super) struct TripSampler<'a> {
    pub finished: Vec<Trip>,
    network: &'a Network,
    context: &'a SimulationContext,
    distance: f64,
    packet: SimulatedPacket,
    under_way: Trip,
    progress: f64,
}

impl<'a> TripSampler<'a> {
    pub fn new(
        network: &'a Network,
        context: &'a SimulationContext,
        distance: f64,
        stream: RandomStream,
    ) -> Self {
        let packet = SimulatedPacket::with_full_history(context, stream);
        let under_way = Trip::default();
        // Pages that are never written cost nothing, while growing would leave copies behind.
        let finished = Vec::with_capacity(super::MOST_QUOTA);
        Self { finished, network, context, distance, packet, under_way, progress: 0.0 }
    }

    pub fn work(&self) -> u64 {
        self.packet.counters.work + START_WORK * self.finished.len() as u64
    }

    /// The trips made, counting the share of the one under way.
    pub fn trips(&self) -> f64 {
        self.finished.len() as f64 + (self.progress / self.distance).max(0.0)
    }

    /// Goes on until `quota` trips are finished in all, or `work` more has been done.
    pub fn advance(&mut self, quota: usize, work: u64) {
        let work = self.work() + work;
        while self.finished.len() < quota && self.work() < work {
            self.step();
        }
    }

    fn step(&mut self) {
        let step = self.packet.step(self.context, f64::INFINITY);
        let velocity_x = step.velocity.x + self.context.kinds.drift().x;
        let left = self.distance - self.progress;
        if velocity_x * step.duration >= left {
            self.under_way.delay += left / velocity_x;
            return self.finish();
        }
        self.under_way.delay += step.duration;
        self.progress += velocity_x * step.duration;
        if let StepEnd::Hop { offset, .. } = step.end {
            self.under_way.hops += 1;
            self.under_way.cost += self.network.rule.cost(offset);
            self.progress += offset.x;
        }
        if self.progress >= self.distance {
            self.finish();
        }
    }

    fn finish(&mut self) {
        self.finished.push(std::mem::take(&mut self.under_way));
        self.packet.restart(self.context);
        self.progress = 0.0;
    }
}
