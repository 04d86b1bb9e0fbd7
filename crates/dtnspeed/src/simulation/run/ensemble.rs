//! The independent packets of a run, advanced together in rounds.

use rayon::prelude::*;

use super::summary::Summary;
use super::tally::Tally;
use crate::model::Network;
use crate::simulation::draw::Stream;
use crate::simulation::memory::{Horizon, Returns};
use crate::simulation::packet::{Log, Packet, World};

/// Each packet's totals are one independent sample, however long the model's memory is. The number
/// is fixed so that the answer does not depend on the machine.
pub(super) const PACKETS: usize = 64;
/// The work of a round: long enough to keep threads busy, and short enough to answer Ctrl-C.
const ROUND_WORK: f64 = 8e6;

pub(super) struct Ensemble<'a> {
    network: &'a Network,
    world: World,
    packets: Vec<Packet>,
    tallies: Vec<Tally>,
    /// The work that one more step of every packet takes, going by the last round.
    work_per_step: f64,
    /// The hops during which the packets' returns were recorded.
    hops_logged: u64,
}

impl<'a> Ensemble<'a> {
    pub fn new(network: &'a Network, seed: u64, horizon: Horizon) -> Self {
        let world = World::new(network, horizon);
        let packets = Stream::all(seed).take(PACKETS).map(|stream| Packet::new(&world, stream));
        Self {
            network,
            packets: packets.collect(),
            world,
            tallies: vec![Tally::default(); PACKETS],
            work_per_step: ROUND_WORK / 64.0,
            hops_logged: 0,
        }
    }

    /// Advances each packet by up to `steps` steps, or fewer if that is too long for one round, and
    /// never past `time` on its tally.
    pub fn round(&mut self, steps: u64, time: f64) {
        let steps = steps.min((ROUND_WORK / self.work_per_step) as u64).max(1);
        let (work, hops) = (self.work(), self.total(|tally| tally.hops));
        let (world, network) = (&self.world, self.network);
        let packets = self.packets.par_iter_mut().zip(&mut self.tallies).with_max_len(1);
        packets.for_each(|(packet, shared_tally)| {
            // Neighbouring tallies share a cache line, so each thread works on a copy.
            let mut tally = *shared_tally;
            for _ in 0..steps {
                if tally.time >= time {
                    break;
                }
                tally.record(&packet.step(world, time - tally.time), network);
            }
            *shared_tally = tally;
        });
        // Steps get dearer while the memory fills, so a round is at most four times the last.
        let measured = (self.work() - work) as f64 / steps as f64;
        self.work_per_step = measured.max(self.work_per_step / 4.0);
        self.hops_logged += self.total(|tally| tally.hops) - hops;
    }

    /// Starts the tallies afresh. The packets go on from where they are.
    pub fn discard_tallies(&mut self) {
        self.tallies.fill(Tally::default());
    }

    pub fn summary(&self) -> Summary {
        Summary::new(&self.tallies, self.network.turn_rate, self.world.kinds.mean_velocity().x)
    }

    /// The most steps, and the least time, on any packet's tally.
    pub fn steps(&self) -> u64 {
        self.tallies.iter().map(|tally| tally.steps).max().unwrap_or(0)
    }

    pub fn least_time(&self) -> f64 {
        self.tallies.iter().map(|tally| tally.time).fold(f64::INFINITY, f64::min)
    }

    pub fn work(&self) -> u64 {
        self.logged(|log| log.work)
    }

    pub fn logged(&self, of: impl Fn(&Log) -> u64) -> u64 {
        self.packets.iter().map(|packet| of(&packet.log)).sum()
    }

    /// How many former carriers the packets remember, together.
    pub fn remembered(&self) -> u64 {
        self.packets.iter().map(|packet| packet.remembered() as u64).sum()
    }

    pub fn horizon(&self) -> Horizon {
        self.world.horizon
    }

    /// The horizon that the returns seen under the present one call for.
    pub fn fitted_horizon(&self, precision: f64) -> Horizon {
        let mut returns = Returns::NONE;
        self.packets.iter().for_each(|packet| returns.add(&packet.log.returns));
        self.world.horizon.fitted(&returns, self.hops_logged, precision)
    }

    pub fn set_horizon(&mut self, horizon: Horizon) {
        self.world.horizon = horizon;
        self.packets.iter_mut().for_each(|packet| packet.log.returns = Returns::NONE);
        self.hops_logged = 0;
    }

    fn total(&self, of: fn(&Tally) -> u64) -> u64 {
        self.tallies.iter().map(of).sum()
    }
}
