//! Where a stream of nodes crosses into the region: the geometry of family D.

use super::compass::{Compass, bearing};
use super::outline::Outline;
use crate::analysis::fold::Fold;
use crate::analysis::kernels::{add_scaled, dot};
use crate::analysis::matrix::Matrix;
use crate::model::Vector;

/// Edges whose bearings differ by less are parallel.
const PARALLEL: f64 = 1e-12;

/// A *drift* is the carrier's velocity less that of the other nodes. Nodes of unit density cross
/// an edge at the rate max(0, drift · normal), which is linear in the drift for as long as the
/// same edges face it. So one table row for each *sector* of directions gives the rate exactly.
#[derive(Debug)]
pub(in crate::analysis) struct Entries {
    compass: Compass,
    /// For each sector and spoke, the outward normals of the facing edges, weighted by length.
    normals_x: Matrix,
    normals_y: Matrix,
    /// The same, summed over the spokes.
    normals: Vec<Vector>,
}

impl Entries {
    pub(super) fn new(outline: &Outline) -> Self {
        let spokes = outline.spoke_count();
        let mut facing = [vec![0.0; spokes], vec![0.0; spokes]];
        let toggle = |facing: &mut [Vec<f64>; 2], edge: usize, sign: f64| {
            let edge = &outline.edges[edge];
            let normal = (edge.start - edge.end).perpendicular() * sign;
            let (spokes, weights) = outline.spokes_at(edge, 0.5);
            add_scaled(&mut facing[0][spokes.clone()], normal.x, &weights);
            add_scaled(&mut facing[1][spokes], normal.y, &weights);
        };
        let mut events = Vec::with_capacity(2 * outline.edges.len());
        for (index, edge) in outline.edges.iter().enumerate() {
            let step = edge.end - edge.start;
            let (on, off) = (bearing(-step), bearing(step));
            events.extend([(on, index, 1.0), (off, index, -1.0)]);
            if on > off {
                toggle(&mut facing, index, 1.0);
            }
        }
        events.sort_by(|a, b| a.0.total_cmp(&b.0));

        let (mut normals_x, mut normals_y) = (Matrix::zeros(0, spokes), Matrix::zeros(0, spokes));
        let mut normals = Vec::new();
        let mut record = |[x, y]: &[Vec<f64>; 2]| {
            normals_x.push_row(x.iter().copied());
            normals_y.push_row(y.iter().copied());
            normals.push(Vector::new(x.iter().sum(), y.iter().sum()));
        };
        record(&facing);
        let mut borders = Vec::new();
        for parallel in events.chunk_by(|a, b| b.0 - a.0 < PARALLEL) {
            for &(_, edge, sign) in parallel {
                toggle(&mut facing, edge, sign);
            }
            borders.push(parallel[0].0);
            record(&facing);
        }
        Self { compass: Compass::new(borders), normals_x, normals_y, normals }
    }

    /// With one spoke for each pair of `spokes`.
    pub(super) fn folded(&self, spokes: &Fold) -> Self {
        let [normals_x, normals_y] = [&self.normals_x, &self.normals_y].map(|normals| {
            let mut folded = Matrix::zeros(0, spokes.pairs().count());
            normals.rows().for_each(|row| folded.push_row(spokes.sums(row)));
            folded
        });
        Self { compass: self.compass.clone(), normals_x, normals_y, normals: self.normals.clone() }
    }

    pub fn sector_count(&self) -> usize {
        self.normals.len()
    }

    #[inline]
    pub fn sector(&self, drift: Vector) -> usize {
        self.compass.sector(drift)
    }

    /// The rate at which nodes of unit density enter, over the whole boundary.
    #[inline]
    pub fn rate(&self, drift: Vector) -> f64 {
        self.normals[self.sector(drift)].dot(drift)
    }

    /// Adds the rate at each spoke. It is linear, so `drift` may be a weighted sum over the sector.
    #[inline]
    pub fn add_rates(&self, sector: usize, drift: Vector, rates: &mut [f64]) {
        let normals = self.normals_x[sector].iter().zip(&self.normals_y[sector]);
        for (rate, (x, y)) in rates.iter_mut().zip(normals) {
            *rate += drift.x * x + drift.y * y;
        }
    }

    /// The vector whose product with a drift in this sector is the sum over the spokes of the rate
    /// times the weight.
    pub fn weighted_normal(&self, sector: usize, weights: &[f64]) -> Vector {
        Vector::new(dot(&self.normals_x[sector], weights), dot(&self.normals_y[sector], weights))
    }
}
