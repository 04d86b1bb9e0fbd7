//! The independent packets of a run, advanced in parallel, in batches of steps.
//!
//! Between batches, the ensemble pools what the packets have seen, to fit the cutoff distance and to
//! estimate the bias of their finite memory.

use std::ops::RangeInclusive;

use rayon::prelude::*;

use super::estimates::RunEstimates;
use super::histograms::PacketHistograms;
use super::totals::PacketTotals;
use crate::Laws;
use crate::model::Network;
use crate::simulation::context::SimulationContext;
use crate::simulation::cutoff::ReturnHistogram;
use crate::simulation::draw::RandomStream;
use crate::simulation::memory::BLOCK_STEPS;
use crate::simulation::packet::SimulatedPacket;
use crate::simulation::stopping::BATCH_WORK;

/// Each packet's totals are one independent sample, however long the model's memory is. The number
/// is fixed so that the answer does not depend on the machine.
pub(super) const PACKETS: usize = 64;
/// The cutoff is left alone if it would change by a factor in this range. Otherwise noise would
/// keep moving it.
const DEAD_BAND: RangeInclusive<f64> = 0.6..=1.15;
/// The cutoff is twice what the returns call for, so one that was short by less than this did no harm.
const MUCH_GROWTH: f64 = 1.25;
/// Bounds on the doublings in [`Ensemble::bias_of_memory_limit`]. Runs with a short memory in dead
/// ends showed the least. A packet of zero speed never outruns the nodes' diffusion, but returns still
/// grow rarer with age.
const FEWEST_DOUBLINGS: f64 = 3.0;
const MOST_DOUBLINGS: f64 = 8.0;
/// The most steps by which a packet goes on, to finish a round of its radio.
const LONGEST_FINISHED_ROUND: u64 = 10_000;

pub(super) struct Ensemble<'a> {
    network: &'a Network,
    context: SimulationContext,
    packets: Vec<SimulatedPacket>,
    packet_totals: Vec<PacketTotals>,
    /// One for each packet, or none if the laws are not wanted.
    histograms: Vec<PacketHistograms>,
    /// The work that one more step of every packet takes, going by the last batch.
    work_per_step: f64,
    /// The count of new carriers when the histograms of returns were last cleared.
    new_carriers_before: u64,
}

/// One packet's part of a batch.
struct PacketBatch<'a> {
    packet: &'a mut SimulatedPacket,
    /// A copy, to avoid false sharing: neighbouring packets' totals lie in one cache line.
    totals: PacketTotals,
    histograms: Option<&'a mut PacketHistograms>,
    steps: u64,
    time: f64,
    context: &'a SimulationContext,
    network: &'a Network,
}

impl PacketBatch<'_> {
    fn run(self) -> PacketTotals {
        let Self { packet, mut totals, mut histograms, steps, time, context, network } = self;
        // Totals that ended within a round would hold its time but only some of its hops. Where most
        // rounds reach the limit, all packets would err alike, and no interval would show it.
        let most_hops = context.rounds.as_ref().and_then(|rounds| rounds.most_hops).unwrap_or(0);
        let last = totals.steps + steps;
        let very_last = last + (most_hops as u64).min(LONGEST_FINISHED_ROUND);
        let next_limit = |totals: &PacketTotals, packet: &SimulatedPacket| {
            let goes_on = (totals.time < time && totals.steps < last)
                || (most_hops > 0 && totals.steps < very_last && packet.is_within_round());
            goes_on.then_some(time - totals.time)
        };
        if let Some(limit) = next_limit(&totals, packet) {
            packet.advance(
                context,
                limit,
                #[inline(always)]
                |step, packet| {
                    totals.record(step, network);
                    if let Some(histograms) = &mut histograms {
                        histograms.record(*step, network);
                    }
                    next_limit(&totals, packet)
                },
            );
        }
        totals.add_control_variates(std::mem::take(&mut packet.control_variates));
        totals
    }
}

impl<'a> Ensemble<'a> {
    pub fn new(network: &'a Network, streams: impl Iterator<Item = RandomStream>) -> Self {
        let context = SimulationContext::new(network);
        let packets = streams.take(PACKETS).map(|stream| SimulatedPacket::new(&context, stream));
        Self {
            network,
            packets: packets.collect(),
            context,
            packet_totals: vec![PacketTotals::default(); PACKETS],
            histograms: Vec::new(),
            work_per_step: BATCH_WORK / 64.0,
            new_carriers_before: 0,
        }
    }

    pub fn disable_simd(&mut self) {
        self.context.simd = pulp::Arch::Scalar;
    }

    /// Starts to record the laws, afresh.
    pub fn record_laws(&mut self) {
        self.histograms =
            vec![PacketHistograms::new(self.network, self.context.kinds.drift()); PACKETS];
    }

    /// The laws over the same steps as the totals, if they are recorded.
    pub fn laws(&self) -> Option<Laws> {
        (!self.histograms.is_empty())
            .then(|| PacketHistograms::laws(&self.histograms, self.network))
    }

    /// Advances each packet by `steps` steps, or fewer if that is too much work for one batch. A
    /// packet also stops when its total time reaches `time`.
    pub fn run_batch(&mut self, steps: u64, time: f64) {
        let steps = steps.min((BATCH_WORK / self.work_per_step) as u64).max(1);
        let work = self.work();
        let (context, network) = (&self.context, self.network);
        let mut histograms: Vec<_> = self.histograms.iter_mut().map(Some).collect();
        histograms.resize_with(PACKETS, || None);
        let packets = self.packets.par_iter_mut().zip(&mut self.packet_totals).zip(histograms);
        packets.with_max_len(1).for_each(|((packet, totals), histograms)| {
            *totals =
                PacketBatch { packet, totals: *totals, histograms, steps, time, context, network }
                    .run();
        });
        // Steps cost more as the memory fills, so the steps allowed at most quadruple each batch.
        let measured = (self.work() - work) as f64 / steps as f64;
        self.work_per_step = measured.max(self.work_per_step / 4.0);
    }

    /// Resets the totals. The packets go on from where they are.
    pub fn discard_totals(&mut self) {
        self.packet_totals.fill(PacketTotals::default());
        if !self.histograms.is_empty() {
            self.record_laws();
        }
    }

    /// Sets the packets' clocks back by evenly spread parts of a beacon, so that after a fixed time
    /// they stand at all phases between two rounds.
    pub fn stagger(&mut self) {
        let beacon = self.context.rounds.as_ref().map_or(0.0, |rounds| rounds.beacon);
        for (index, totals) in self.packet_totals.iter_mut().enumerate() {
            totals.time -= beacon * (index as f64 + 0.5) / PACKETS as f64;
        }
    }

    pub fn into_context(self) -> SimulationContext {
        self.context
    }

    pub fn reveals_region(&self) -> bool {
        self.context.reveals_region
    }

    pub fn never_hops(&self) -> bool {
        self.context.rule.never_hops()
    }

    pub fn estimates(&self) -> RunEstimates {
        RunEstimates::new(&self.packet_totals, self.network.turn_rate, &self.context)
    }

    /// The most steps in any packet's totals.
    pub fn steps(&self) -> u64 {
        self.packet_totals.iter().map(|totals| totals.steps).max().unwrap_or(0)
    }

    /// The least time in any packet's totals.
    pub fn least_time(&self) -> f64 {
        self.packet_totals.iter().map(|totals| totals.time).fold(f64::INFINITY, f64::min)
    }

    /// The operations done by all packets, including the warm-up.
    pub fn work(&self) -> u64 {
        self.packets.iter().map(|packet| packet.counters.work).sum()
    }

    /// For each packet, its hops to nodes other than former carriers, including the warm-up.
    pub fn new_carriers(&self) -> impl Iterator<Item = u64> {
        self.packets.iter().map(|packet| packet.counters.new_carriers)
    }

    /// The most steps that a packet can remember.
    pub fn remembered_steps(&self) -> u64 {
        (self.context.age_limit * BLOCK_STEPS) as u64
    }

    /// The time that a node takes to diffuse across the region.
    pub fn diffusion_time(&self) -> f64 {
        1.0 / self.context.diffusion.variance_rate()
    }

    /// The time in which a packet leaves behind the nodes around it, at the least likely speed.
    pub fn time_to_outrun(&self) -> f64 {
        let (speed, drift) = (self.estimates().speed, self.context.kinds.drift().x);
        let least = ((speed.value - drift).abs() - speed.margin()).max(0.0);
        self.context.diffusion.time_to_outrun(least)
    }

    /// How many former carriers the packets have forgotten, together.
    pub fn forgotten(&self) -> u64 {
        self.packets.iter().map(SimulatedPacket::forgotten).sum()
    }

    /// How many former carriers the packets remember, together.
    pub fn remembered(&self) -> u64 {
        self.packets.iter().map(|packet| packet.remembered() as u64).sum()
    }

    /// Fits the cutoff distance to the returns seen so far, and says whether it grew much. It is set for
    /// the precision of a run four times as long as this one is now, or for `goal` if that is
    /// looser, so its bias stays below the noise wherever the run stops.
    pub fn fit_cutoff(&mut self, goal: Option<f64>) -> bool {
        let new_carriers: u64 = self.new_carriers().sum();
        let precision = (1.0 / (new_carriers as f64).sqrt()).max(goal.unwrap_or(0.0));
        let fitted = self.context.cutoff.fitted(
            &self.returns(),
            new_carriers - self.new_carriers_before,
            precision,
        );
        let fitted = fitted.at_least(self.separation_per_block());
        let growth = fitted.distance() / self.context.cutoff.distance();
        if !DEAD_BAND.contains(&growth) {
            self.context.cutoff = fitted;
            self.packets
                .iter_mut()
                .for_each(|packet| packet.counters.returns = ReturnHistogram::NONE);
            self.new_carriers_before = new_carriers;
        }
        growth > MUCH_GROWTH
    }

    /// A heuristic estimate of the relative bias from the limit on the age of what a packet
    /// remembers.
    ///
    /// Forgetting a former carrier drops a node that exists, and truncating a proposal's past at
    /// the same age admits one that does not. For a packet at rest the two errors cancel, so the
    /// share of returns near the age limit is weighted by a Péclet number, speed × length /
    /// diffusivity, of at most 1. As much is lost again with each doubling of the age, up to the
    /// age at which the packet outruns the nodes' diffusion.
    pub fn bias_of_memory_limit(&self, estimates: &RunEstimates) -> f64 {
        let (diffusion, drift) = (&self.context.diffusion, self.context.kinds.drift().x);
        let new_carriers = self.new_carriers().sum::<u64>() - self.new_carriers_before;
        let late = self.returns().older_than(self.context.age_limit / 2) as f64
            / new_carriers.max(1) as f64;
        let speed = (estimates.speed.value - drift).abs();
        let advection = speed * diffusion.persistence().max(1.0);
        let memory = self.remembered_steps() as f64 * estimates.time
            / self.total(|totals| totals.steps) as f64;
        let doublings = (diffusion.time_to_outrun(speed) / memory).log2().min(MOST_DOUBLINGS);
        late * (advection / diffusion.variance_rate()).min(1.0) * doublings.max(FEWEST_DOUBLINGS)
    }

    /// Roughly how far a node and the packet separate from one checkpoint to the next. With a
    /// shorter cutoff, too few checkpoints would see a node within it to show whether it is long
    /// enough.
    fn separation_per_block(&self) -> f64 {
        let sum = |of: fn(&PacketTotals) -> f64| self.packet_totals.iter().map(of).sum::<f64>();
        let blocks = self.total(|totals| totals.steps).max(1) as f64 / BLOCK_STEPS as f64;
        let duration = sum(|totals| totals.time) / blocks;
        let diffused = (self.context.diffusion.variance_rate() * duration).sqrt();
        sum(|totals| totals.progress(0.0)).abs() / blocks
            + diffused.min(self.context.reach.speed * duration)
    }

    fn returns(&self) -> ReturnHistogram {
        let mut returns = ReturnHistogram::NONE;
        self.packets.iter().for_each(|packet| returns.add(&packet.counters.returns));
        returns
    }

    fn total(&self, of: fn(&PacketTotals) -> u64) -> u64 {
        self.packet_totals.iter().map(of).sum()
    }
}

#[cfg(test)]
mod tests;
