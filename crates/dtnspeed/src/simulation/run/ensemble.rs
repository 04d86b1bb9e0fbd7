//! The independent packets of a run, advanced together in rounds.

use std::ops::RangeInclusive;

use pulp::{Simd, WithSimd};
use rayon::prelude::*;

use super::summary::Summary;
use super::tally::Tally;
use crate::model::Network;
use crate::simulation::draw::Stream;
use crate::simulation::memory::{CHAPTER_STEPS, MOST_STEPS, Returns};
use crate::simulation::pace::ROUND_WORK;
use crate::simulation::packet::Packet;
use crate::simulation::world::World;

/// Each packet's totals are one independent sample, however long the model's memory is. The number
/// is fixed so that the answer does not depend on the machine.
pub(super) const PACKETS: usize = 64;
/// The horizon is left alone if it would change by a factor in this range, so that it does not
/// jitter, and does not hold up the warm-up by creeping.
const STEADY: RangeInclusive<f64> = 0.6..=1.15;
/// A packet with no speed never outruns diffusion, but the returns still thin out.
const MOST_DOUBLINGS: f64 = 8.0;

pub(super) struct Ensemble<'a> {
    network: &'a Network,
    world: World,
    packets: Vec<Packet>,
    tallies: Vec<Tally>,
    /// The work that one more step of every packet takes, going by the last round.
    work_per_step: f64,
    /// The strangers met before the packets' returns were last cleared.
    strangers_before: u64,
}

/// One packet's part of a round.
struct Stint<'a> {
    packet: &'a mut Packet,
    /// A copy, since neighbouring tallies share a cache line.
    tally: Tally,
    steps: u64,
    time: f64,
    world: &'a World,
    network: &'a Network,
}

impl WithSimd for Stint<'_> {
    type Output = Tally;

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Tally {
        let Self { packet, mut tally, steps, time, world, network } = self;
        for _ in 0..steps {
            if tally.time >= time {
                break;
            }
            tally.record(&packet.step(simd, world, time - tally.time), network);
        }
        tally.add_luck(std::mem::take(&mut packet.luck));
        tally
    }
}

impl<'a> Ensemble<'a> {
    pub fn new(network: &'a Network, streams: impl Iterator<Item = Stream>) -> Self {
        let world = World::new(network);
        let packets = streams.take(PACKETS).map(|stream| Packet::new(&world, stream));
        Self {
            network,
            packets: packets.collect(),
            world,
            tallies: vec![Tally::default(); PACKETS],
            work_per_step: ROUND_WORK / 64.0,
            strangers_before: 0,
        }
    }

    pub fn forgo_simd(&mut self) {
        self.world.simd = pulp::Arch::Scalar;
    }

    /// Advances each packet by up to `steps` steps, or fewer if that is too long for one round, and
    /// never past `time` on its tally.
    pub fn round(&mut self, steps: u64, time: f64) {
        let steps = steps.min((ROUND_WORK / self.work_per_step) as u64).max(1);
        let work = self.work();
        let (world, network) = (&self.world, self.network);
        let packets = self.packets.par_iter_mut().zip(&mut self.tallies).with_max_len(1);
        packets.for_each(|(packet, tally)| {
            *tally =
                world.simd.dispatch(Stint { packet, tally: *tally, steps, time, world, network });
        });
        // Steps get dearer while the memory fills, so a round is at most four times the last.
        let measured = (self.work() - work) as f64 / steps as f64;
        self.work_per_step = measured.max(self.work_per_step / 4.0);
    }

    /// Starts the tallies afresh. The packets go on from where they are.
    pub fn discard_tallies(&mut self) {
        self.tallies.fill(Tally::default());
    }

    pub fn into_world(self) -> World {
        self.world
    }

    pub fn never_hops(&self) -> bool {
        self.world.rule.never_hops()
    }

    pub fn summary(&self) -> Summary {
        Summary::new(&self.tallies, self.network.turn_rate, self.world.kinds.drift().x)
    }

    /// The most steps, and the least time, on any packet's tally.
    pub fn steps(&self) -> u64 {
        self.tallies.iter().map(|tally| tally.steps).max().unwrap_or(0)
    }

    pub fn least_time(&self) -> f64 {
        self.tallies.iter().map(|tally| tally.time).fold(f64::INFINITY, f64::min)
    }

    pub fn work(&self) -> u64 {
        self.packets.iter().map(|packet| packet.log.work).sum()
    }

    /// For each packet, its hops to nodes that it did not remember, the warm-up's included.
    pub fn strangers(&self) -> impl Iterator<Item = u64> {
        self.packets.iter().map(|packet| packet.log.strangers)
    }

    /// The time that a node takes to diffuse across the region.
    pub fn diffusion_time(&self) -> f64 {
        1.0 / self.world.diffusion.spreading()
    }

    /// How many former carriers the packets have forgotten, together.
    pub fn forgotten(&self) -> u64 {
        self.packets.iter().map(Packet::forgotten).sum()
    }

    /// How many former carriers the packets remember, together.
    pub fn remembered(&self) -> u64 {
        self.packets.iter().map(|packet| packet.remembered() as u64).sum()
    }

    /// Moves the horizon to where the returns seen so far say that it belongs, and says whether it
    /// grew. It is set for the precision of a run four times as long as this one is now, or for
    /// `goal` if that is looser, so its bias stays below the noise wherever the run stops.
    pub fn fit_horizon(&mut self, goal: Option<f64>) -> bool {
        let strangers: u64 = self.strangers().sum();
        let precision = (1.0 / (strangers as f64).sqrt()).max(goal.unwrap_or(0.0));
        let fitted = self.world.horizon.fitted(
            &self.returns(),
            strangers - self.strangers_before,
            precision,
        );
        let fitted = fitted.at_least(self.separation_per_chapter());
        let growth = fitted.distance() / self.world.horizon.distance();
        if !STEADY.contains(&growth) {
            self.world.horizon = fitted;
            self.packets.iter_mut().for_each(|packet| packet.log.returns = Returns::NONE);
            self.strangers_before = strangers;
        }
        growth > *STEADY.end()
    }

    /// An estimate of the relative bias from nodes that were forgotten only for want of memory.
    ///
    /// Forgetting a former carrier removes a node that exists, and cutting a past short at the same
    /// age admits one that does not. The two cancel but for the wake that the packet drags through
    /// the crowd, so the share of late returns counts only in proportion to the packet's speed. It
    /// recurs for each doubling of the age, until the packet has outrun the nodes' diffusion.
    pub fn bias_of_memory_limit(&self, summary: &Summary) -> f64 {
        let (diffusion, drift) = (&self.world.diffusion, self.world.kinds.drift().x);
        let strangers = self.strangers().sum::<u64>() - self.strangers_before;
        let late = self.returns().late as f64 / strangers.max(1) as f64;
        let speed = (summary.speed.value - drift).abs();
        let wake = speed * diffusion.persistence().max(1.0);
        let memory = MOST_STEPS as f64 * summary.time / self.total(|tally| tally.steps) as f64;
        let outrun = 4.0 * diffusion.spreading() / (speed * speed);
        let doublings = (outrun / memory).log2().min(MOST_DOUBLINGS);
        late * (wake / diffusion.spreading()).min(1.0) * doublings.max(1.0)
    }

    /// Roughly how far a node and the packet part from one checkpoint to the next. Under a horizon
    /// nearer than that, few checkpoints would fall within it to show whether it is wide enough.
    fn separation_per_chapter(&self) -> f64 {
        let sum = |of: fn(&Tally) -> f64| self.tallies.iter().map(of).sum::<f64>();
        let chapters = self.total(|tally| tally.steps).max(1) as f64 / CHAPTER_STEPS as f64;
        let duration = sum(|tally| tally.time) / chapters;
        let wandered = (self.world.diffusion.spreading() * duration).sqrt();
        sum(|tally| tally.progress(0.0)).abs() / chapters
            + wandered.min(self.world.reach.speed * duration)
    }

    fn returns(&self) -> Returns {
        let mut returns = Returns::NONE;
        self.packets.iter().for_each(|packet| returns.add(&packet.log.returns));
        returns
    }

    fn total(&self, of: fn(&Tally) -> u64) -> u64 {
        self.tallies.iter().map(of).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Scenario;

    /// Fits a horizon for a precision of 1%, and measures with it and with twice it, more sharply.
    fn assert_doubling_changes_nothing(settings: &[&str], steps: u64) {
        let scenario = Scenario::default().with(settings).unwrap();
        let mut ensemble = Ensemble::new(scenario.network(), Stream::all(1));
        let run = |ensemble: &mut Ensemble, steps| {
            ensemble.discard_tallies();
            while ensemble.steps() < steps {
                ensemble.round(steps - ensemble.steps(), f64::INFINITY);
            }
            ensemble.summary()
        };
        for _ in 0..6 {
            run(&mut ensemble, steps / 32);
            ensemble.fit_horizon(Some(0.01));
        }
        let fitted = run(&mut ensemble, steps);
        ensemble.world.horizon = ensemble.world.horizon.doubled();
        run(&mut ensemble, steps / 8);
        let doubled = run(&mut ensemble, steps);
        for (a, b) in [(fitted.speed, doubled.speed), (fitted.hop_rate, doubled.hop_rate)] {
            assert!(a.margin() < 0.01 * a.value, "too blunt a test: {a:?}");
            assert!((a.value - b.value).abs() < 4.0 * a.error.hypot(b.error), "{a:?}, {b:?}");
        }
    }

    #[test]
    fn doubling_the_horizon_changes_nothing_for_a_slow_packet() {
        assert_doubling_changes_nothing(&["density=0.1"], 20_000);
    }

    #[test]
    fn doubling_the_horizon_changes_nothing_for_a_fast_packet() {
        assert_doubling_changes_nothing(&["merit=0", "pull=1", "eccentricity=0"], 20_000);
    }
}
