//! One packet's headings and hops, for the [`Laws`] of a run.

use std::f64::consts::TAU;

use crate::Laws;
use crate::laws::{HeadingShares, HopBins, HopShares, RegionEdge, TimeShare};
use crate::model::{Network, Vector};
use crate::simulation::draw::heading_cells;
use crate::simulation::step::{Cause, PacketStep, StepEnd};

/// What rounding may leave of a parked node's speed, once the drift is added back.
const PARKED: f64 = 1e-14;

#[derive(Clone)]
pub(super) struct PacketHistograms {
    /// The time in each of the cells that headings are drawn from. A node has only its cell's central
    /// heading, so bins that were filled directly would differ by how many centres they hold.
    cells: Vec<([f64; 2], TimeShare)>,
    parked: f64,
    hops: HopShares,
    drift: Vector,
}

impl PacketHistograms {
    pub fn new(network: &Network, drift: Vector) -> Self {
        let cells =
            heading_cells(network).into_iter().map(|(ends, _)| (ends, TimeShare::default()));
        Self {
            cells: cells.collect(),
            parked: 0.0,
            hops: HopShares::new(HopBins::new(network)),
            drift,
        }
    }

    /// It is kept out of line, so that the loop of a run without histograms stays as small.
    #[cold]
    #[inline(never)]
    pub fn record(&mut self, step: PacketStep, network: &Network) {
        let velocity = step.velocity + self.drift;
        let speed = velocity.length();
        if speed < PARKED {
            self.parked += step.duration;
        } else if step.duration > 0.0 {
            let cell = self.nearest_cell(velocity.angle());
            self.cells[cell].1 += TimeShare::at_speed(step.duration, speed);
        }
        if let StepEnd::Hop { offset, cause } = step.end {
            let edge = (cause == Cause::Entry).then(|| RegionEdge::new(&network.rule.region));
            match edge.filter(|edge| edge.contains(offset)) {
                Some(edge) => self.hops.add_on_edge(&edge, offset, 1.0),
                None => self.hops.add_inside(offset),
            }
        }
    }

    /// The laws of all these packets together.
    pub fn laws(packets: &[Self], network: &Network) -> Laws {
        let (mut headings, mut hops) =
            (HeadingShares::new(network), HopShares::new(HopBins::new(network)));
        for packet in packets {
            packet.cells.iter().for_each(|&(ends, share)| headings.spread(ends, share));
            headings.parked += packet.parked;
            hops.merge(packet.hops.clone());
        }
        Laws::new(network, &headings, &hops)
    }

    /// Rounding can move a heading off its atom, even from π to −π.
    fn nearest_cell(&self, heading: f64) -> usize {
        let count = self.cells.len();
        let next = self.cells.partition_point(|(ends, _)| ends[1] < heading);
        let gap = |cell: usize| {
            let [from, to] = self.cells[cell].0;
            let gap = (heading - heading.clamp(from, to)).abs();
            gap.min(TAU - gap)
        };
        let (before, after) = ((next + count - 1) % count, next % count);
        if gap(before) < gap(after) { before } else { after }
    }
}
