//! Sends one packet after another over the same distance, each through a fresh network.

use pulp::{Simd, WithSimd};

use crate::model::Network;
use crate::simulation::draw::Stream;
use crate::simulation::packet::Packet;
use crate::simulation::step::End;
use crate::simulation::world::World;

/// The work of starting a packet.
const START_WORK: u64 = 20;

/// In engine units.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Trip {
    pub delay: f64,
    pub cost: f64,
}

pub(super) struct Courier<'a> {
    pub finished: Vec<Trip>,
    network: &'a Network,
    world: &'a World,
    distance: f64,
    packet: Packet,
    under_way: Trip,
    progress: f64,
}

impl<'a> Courier<'a> {
    pub fn new(network: &'a Network, world: &'a World, distance: f64, stream: Stream) -> Self {
        let packet = Packet::unforgetting(world, stream);
        let under_way = Trip::default();
        Self { finished: Vec::new(), network, world, distance, packet, under_way, progress: 0.0 }
    }

    pub fn work(&self) -> u64 {
        self.packet.log.work + START_WORK * self.finished.len() as u64
    }

    /// The trips made, counting the share of the one under way.
    pub fn trips(&self) -> f64 {
        self.finished.len() as f64 + (self.progress / self.distance).max(0.0)
    }

    /// Goes on until `quota` trips are finished in all, or `work` more has been done.
    pub fn go_on(&mut self, quota: usize, work: u64) {
        let (simd, work) = (self.world.simd, self.work() + work);
        simd.dispatch(Shift { courier: self, quota, work });
    }

    #[inline(always)]
    fn step<S: Simd>(&mut self, simd: S) {
        let step = self.packet.step(simd, self.world, f64::INFINITY);
        let pace = step.velocity.x + self.world.kinds.drift().x;
        let left = self.distance - self.progress;
        if pace * step.duration >= left {
            self.under_way.delay += left / pace;
            return self.finish();
        }
        self.under_way.delay += step.duration;
        self.progress += pace * step.duration;
        if let End::Hop { offset, .. } = step.end {
            self.under_way.cost += self.network.cost(offset);
            self.progress += offset.x;
        }
        if self.progress >= self.distance {
            self.finish();
        }
    }

    fn finish(&mut self) {
        self.finished.push(std::mem::take(&mut self.under_way));
        self.packet.start_over(self.world);
        self.progress = 0.0;
    }
}

struct Shift<'a, 'b> {
    courier: &'a mut Courier<'b>,
    quota: usize,
    work: u64,
}

impl WithSimd for Shift<'_, '_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        while self.courier.finished.len() < self.quota && self.courier.work() < self.work {
            self.courier.step(simd);
        }
    }
}
