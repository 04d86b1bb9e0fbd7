//! Means over packets, with errors from blocks of start time.
//!
//! Packets that overlap in time share carriers, so they are not independent. They are summed over
//! blocks at least a deadline long, and the scatter of those sums gives the error, with an allowance
//! for what one block shares with the next. All protocols carry the same packets, so a difference is
//! taken block by block, and their shared noise cancels.

use std::ops::Range;

use serde::Serialize;

use super::outcomes::PacketOutcome;
use super::packets::Packets;
use crate::Estimate;
use crate::stats::{Blocks, Sampled};

/// With fewer blocks of a whole deadline than this, the errors are only a guide.
const ENOUGH_BLOCKS: f64 = 4.0;
/// Time is cut finer than the deadline if there would be fewer blocks than this.
const FEWEST_BLOCKS: usize = 3;
/// More would add little to the error's precision, and longer blocks are nearer to independent.
const MOST_BLOCKS: usize = 30;

/// Four means over all packets, each with one standard error and a 95% interval.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct DeliveryMetrics {
    /// The share that arrive in time.
    pub delivered: Estimate,
    /// In seconds. A late packet counts with the deadline.
    pub delay: Estimate,
    /// The cost of all the transmissions of a packet and its copies, until it arrives or is late.
    pub total_cost: Estimate,
    /// The number of those transmissions.
    pub transmissions: Estimate,
}

/// Runs of consecutive packets.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct PacketBlocks {
    ranges: Vec<Range<usize>>,
    sizes: Vec<f64>,
    /// Whether they are too few, or too short, for the errors to be trusted.
    pub are_few: bool,
}

/// For each of the four metrics, its total in each block.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct ProtocolTotals([Vec<f64>; 4]);

impl PacketBlocks {
    /// There must be some packets.
    pub fn new(packets: &Packets) -> Self {
        let (cohorts, every) = (&packets.cohorts, packets.starts.spacing);
        let span = cohorts[cohorts.len() - 1].time - cohorts[0].time + every;
        let whole_deadlines = (span / packets.deadline * (1.0 + 1e-9)) as usize;
        let count = whole_deadlines.clamp(FEWEST_BLOCKS, MOST_BLOCKS) as f64;
        let block_of = |time: f64| ((time - cohorts[0].time + every / 2.0) / span * count) as usize;
        let ranges: Vec<_> = match cohorts.len() {
            // One start leaves only the scatter between its packets.
            1 => (0..packets.len()).map(|packet| packet..packet + 1).collect(),
            _ => (cohorts.chunk_by(|a, b| block_of(a.time) == block_of(b.time)))
                .map(|block| block[0].packets.start..block[block.len() - 1].packets.end)
                .collect(),
        };
        let sizes: Vec<f64> = ranges.iter().map(|range| range.len() as f64).collect();
        let independent =
            Blocks::of_sizes(&sizes).effective_count.min(whole_deadlines.min(cohorts.len()) as f64);
        Self { ranges, sizes, are_few: independent.round() < ENOUGH_BLOCKS }
    }

    /// The outcomes must come in the packets' order.
    pub fn totals(&self, mut outcomes: impl Iterator<Item = PacketOutcome>) -> ProtocolTotals {
        let mut totals = [(); 4].map(|()| vec![0.0; self.ranges.len()]);
        for (block, range) in self.ranges.iter().enumerate() {
            for it in outcomes.by_ref().take(range.len()) {
                let values =
                    [f64::from(it.delivered), it.delay, it.total_cost, f64::from(it.transmissions)];
                totals.iter_mut().zip(values).for_each(|(totals, value)| totals[block] += value);
            }
        }
        ProtocolTotals(totals)
    }

    /// No interval reaches beyond what its mean can be.
    pub fn means(&self, totals: &ProtocolTotals, deadline: f64) -> DeliveryMetrics {
        let highest = [1.0, deadline, f64::INFINITY, f64::INFINITY];
        let means = totals.0.each_ref().map(|totals| self.mean(totals));
        let mut metrics =
            DeliveryMetrics::from_fn(|metric| within(means[metric], 0.0, highest[metric]));
        // Near 0 or 1 the scatter between blocks vanishes, although the share is still uncertain.
        let [low, high] = means[0].wilson_interval(self.sizes.iter().sum());
        let widened = |ends: [f64; 2]| [ends[0].min(low).max(0.0), ends[1].max(high).min(1.0)];
        metrics.delivered.interval = metrics.delivered.interval.map(widened);
        metrics
    }

    /// The means of `totals`, less those of `reference`.
    pub fn differences(
        &self,
        totals: &ProtocolTotals,
        reference: &ProtocolTotals,
        deadline: f64,
    ) -> DeliveryMetrics {
        let largest = [1.0, deadline, f64::INFINITY, f64::INFINITY];
        DeliveryMetrics::from_fn(|metric| {
            let pairs = totals.0[metric].iter().zip(&reference.0[metric]);
            let differences: Vec<f64> = pairs.map(|(own, other)| own - other).collect();
            within(self.mean(&differences), -largest[metric], largest[metric])
        })
    }

    fn mean(&self, totals: &[f64]) -> Sampled {
        Blocks::of_sizes(&self.sizes).serial_ratio(totals, &self.sizes)
    }
}

impl DeliveryMetrics {
    fn from_fn(estimate: impl FnMut(usize) -> Estimate) -> Self {
        let [delivered, delay, total_cost, transmissions] = std::array::from_fn(estimate);
        Self { delivered, delay, total_cost, transmissions }
    }
}

fn within(mean: Sampled, lowest: f64, highest: f64) -> Estimate {
    let mut estimate = Estimate::sampled(mean.value, mean.error, mean.margin());
    let [lowest, highest] = [lowest.min(mean.value), highest.max(mean.value)];
    estimate.interval = estimate.interval.map(|ends| ends.map(|end| end.clamp(lowest, highest)));
    estimate
}
