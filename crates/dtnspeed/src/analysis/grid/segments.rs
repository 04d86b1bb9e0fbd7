//! Family D on the grid: the lines that nodes cross to become eligible, cut into straight segments.
//!
//! Nodes of velocity v′ cross a segment of the paper's threshold curve at the rate
//!
//! ```text
//! λ max(0, (v − v′) · n),
//! ```
//!
//! where v is the carrier's velocity and n is the outward normal, as long as the segment. The hops
//! go to the nearest points of the lattice. With the kinds sorted by v · n, the sum over all pairs
//! of kinds becomes a prefix sum over the bands.

use std::f64::consts::TAU;
use std::ops::Range;

use super::bins::GridBins;
use super::kinds::GridKinds;
use super::lattice::{Lattice, LatticeColumn};
use crate::model::{ConvexSet, Network, Vector};
use crate::numerics::fenwick::FenwickTree;

/// Steps along the region's edge for each spacing of the lattice.
const STEPS_PER_CELL: f64 = 4.0;
/// The sine of the largest bend within one segment.
const MAX_BEND: f64 = 0.05;

/// A straight piece of the threshold curve.
pub(super) struct ThresholdSegment {
    /// The points that share its hops equally.
    pub points: Range<usize>,
    /// Towards the ineligible side, as long as the segment times the density.
    normal: Vector,
    /// Strips with their factors. A crossing counts for the sum of the factors of the strips in
    /// which the node would be eligible. On a tie line they cancel unless its eligibility changes
    /// there.
    strips: Vec<(usize, f64)>,
    /// The kinds, by rising velocity along the normal.
    order: Vec<u32>,
}

/// The segments of the region's boundary.
pub(super) fn on_boundary(network: &Network, lattice: &Lattice) -> Vec<ThresholdSegment> {
    let mut segments: Vec<ThresholdSegment> = Vec::new();
    let corners = outline(&network.rule.region, lattice.spacing / STEPS_PER_CELL);
    for (&from, &to) in corners.iter().zip(corners.iter().cycle().skip(1)) {
        let steps = (STEPS_PER_CELL * (to - from).length() / lattice.spacing).ceil().max(1.0);
        let step = (to - from) * (1.0 / steps);
        let normal = -step.perpendicular() * network.density;
        for index in 0..steps as usize {
            let (column, point) = lattice.nearest(from + step * (index as f64 + 0.5));
            match segments.last_mut() {
                Some(segment) if segment.points.start == point && segment.is_in_line_with(step) => {
                    segment.normal += normal;
                }
                _ => {
                    let strips = vec![(2 * column, 0.5), (2 * column + 1, 0.5)];
                    segments.push(ThresholdSegment {
                        points: point..point + 1,
                        normal,
                        strips,
                        order: Vec::new(),
                    });
                }
            }
        }
    }
    segments
}

/// One vertical segment through each column, across which a node's potential passes the carrier's.
/// `sign` is that of the pull.
pub(super) fn on_tie_lines(
    network: &Network,
    lattice: &Lattice,
    sign: f64,
) -> Vec<ThresholdSegment> {
    let last = 2 * lattice.columns.len() - 1;
    let through = |(index, column): (usize, &LatticeColumn)| {
        let height = column.points.len() as f64 * lattice.cell_area / lattice.spacing;
        // A tie line between two columns gives half of its hops to each.
        let behind = [(2 * index).saturating_sub(1), 2 * index].map(|s| (s, -sign / 2.0));
        let ahead = [2 * index + 1, last.min(2 * index + 2)].map(|s| (s, sign / 2.0));
        ThresholdSegment {
            points: column.points.clone(),
            normal: Vector::new(-sign * height * network.density, 0.0),
            strips: [behind, ahead].concat(),
            order: Vec::new(),
        }
    };
    lattice.columns.iter().enumerate().map(through).collect()
}

/// The region's corners, anticlockwise. An ellipse gets sides of at most `step`.
fn outline(region: &ConvexSet, step: f64) -> Vec<Vector> {
    match *region {
        ConvexSet::Ellipse { centre, semi_major, semi_minor } => {
            let count = 4 * (TAU * semi_major / step / 4.0).ceil() as usize;
            let on_circle = (0..count).map(|i| Vector::polar(1.0, TAU * i as f64 / count as f64));
            on_circle.map(|at| Vector::new(centre + semi_major * at.x, semi_minor * at.y)).collect()
        }
        ConvexSet::Polygon(ref polygon) => polygon.vertices().to_vec(),
    }
}

impl ThresholdSegment {
    fn is_in_line_with(&self, step: Vector) -> bool {
        self.normal.dot(step).abs() <= MAX_BEND * self.normal.cross(step)
    }

    /// Orders the kinds by their velocity along the normal. Call this before asking for rates.
    pub fn sort(&mut self, kinds: &GridKinds) {
        let outwards: Vec<f64> = kinds.all.iter().map(|k| k.velocity.dot(self.normal)).collect();
        self.order = (0..outwards.len() as u32).collect();
        self.order.sort_by(|&a, &b| outwards[a as usize].total_cmp(&outwards[b as usize]));
    }

    /// Sets the rate of hops to each kind, given the time that the packet spends on each.
    pub fn arrivals(
        &self,
        kinds: &GridKinds,
        bins: &GridBins,
        time_shares: &[f64],
        rates: &mut [f64],
    ) {
        let bands = kinds.bands.len();
        let mut carriers = FenwickTree::new(bands);
        for &index in self.order.iter().rev() {
            let (kind, time_share) = (&kinds.all[index as usize], time_shares[index as usize]);
            let outwards = kind.velocity.dot(self.normal);
            let flux = self.strips.iter().map(|&(strip, factor)| {
                let beaten = bins.beaten[bins.bin(kind.band, strip)];
                factor * carriers.sum_above(beaten, outwards)
            });
            rates[index as usize] = kind.weight * flux.sum::<f64>().max(0.0);
            carriers.add(bands - 1 - kind.band, time_share, outwards);
        }
    }

    /// Adds the segment's part of r_D for each kind of carrier.
    pub fn add_departures(&self, kinds: &GridKinds, bins: &GridBins, rates: &mut [f64]) {
        let bands = kinds.bands.len();
        let mut nodes = FenwickTree::new(bands);
        for &index in &self.order {
            let kind = &kinds.all[index as usize];
            let inwards = -kind.velocity.dot(self.normal);
            rates[index as usize] += nodes.sum_above(kind.band + 1, inwards).max(0.0);
            for &(strip, factor) in &self.strips {
                let beaten = bins.beaten[bins.bin(kind.band, strip)];
                nodes.add(bands - beaten, factor * kind.weight, inwards);
            }
        }
    }
}
