//! The flux of moving nodes through the region's boundary: the geometry of family D.
//!
//! Let w be the carrier's velocity less that of the other nodes. Nodes of unit density cross an
//! edge with outward normal n, as long as the edge, at the rate
//!
//! ```text
//! max(0, w · n).
//! ```
//!
//! That is linear in w for as long as the same edges face it. So one table row for each *sector* of
//! directions of w gives the rate exactly.

use super::outline::BoundaryPolygon;
use super::sectors::{SectorIndex, pseudo_angle};
use crate::analysis::shared::symmetry::MirrorPairs;
use crate::model::Vector;
use crate::numerics::kernels::{add_scaled, dot};
use crate::numerics::matrix::Matrix;

/// Edges whose pseudo-angles differ by less are parallel.
const PARALLEL: f64 = 1e-12;

/// The table of the normals that face each sector. Its methods take w as `relative_velocity`.
#[derive(Debug)]
pub(in crate::analysis::ranked) struct EntryFlux {
    sectors: SectorIndex,
    /// For each sector and ray, the outward normals of the facing edges, weighted by length.
    normals_x: Matrix,
    normals_y: Matrix,
    /// The same, summed over the rays.
    normals: Vec<Vector>,
}

impl EntryFlux {
    pub(super) fn new(outline: &BoundaryPolygon) -> Self {
        let rays = outline.ray_count();
        let mut facing = [vec![0.0; rays], vec![0.0; rays]];
        let toggle = |facing: &mut [Vec<f64>; 2], edge: usize, sign: f64| {
            let edge = &outline.edges[edge];
            let normal = (edge.start - edge.end).perpendicular() * sign;
            let (rays, weights) = outline.spokes_at(edge, 0.5);
            add_scaled(&mut facing[0][rays.clone()], normal.x, &weights);
            add_scaled(&mut facing[1][rays], normal.y, &weights);
        };
        let mut events = Vec::with_capacity(2 * outline.edges.len());
        for (index, edge) in outline.edges.iter().enumerate() {
            let step = edge.end - edge.start;
            let (on, off) = (pseudo_angle(-step), pseudo_angle(step));
            events.extend([(on, index, 1.0), (off, index, -1.0)]);
            if on > off {
                toggle(&mut facing, index, 1.0);
            }
        }
        events.sort_by(|a, b| a.0.total_cmp(&b.0));

        let (mut normals_x, mut normals_y) = (Matrix::zeros(0, rays), Matrix::zeros(0, rays));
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
        Self { sectors: SectorIndex::new(borders), normals_x, normals_y, normals }
    }

    /// With one ray for each mirrored pair of `rays`.
    pub(super) fn folded(&self, rays: &MirrorPairs) -> Self {
        let [normals_x, normals_y] = [&self.normals_x, &self.normals_y].map(|normals| {
            let mut folded = Matrix::zeros(0, rays.pairs().count());
            normals.rows().for_each(|row| folded.push_row(rays.sums(row)));
            folded
        });
        Self { sectors: self.sectors.clone(), normals_x, normals_y, normals: self.normals.clone() }
    }

    pub fn sector_count(&self) -> usize {
        self.normals.len()
    }

    #[inline]
    pub fn sector(&self, relative_velocity: Vector) -> usize {
        self.sectors.sector(relative_velocity)
    }

    /// The rate at which nodes of unit density enter, over the whole boundary.
    #[inline]
    pub fn rate(&self, relative_velocity: Vector) -> f64 {
        self.normals[self.sector(relative_velocity)].dot(relative_velocity)
    }

    /// Adds the rate at each ray. It is linear, so the velocity may be a weighted sum over the
    /// sector.
    #[inline]
    pub fn add_rates(&self, sector: usize, relative_velocity: Vector, rates: &mut [f64]) {
        let normals = self.normals_x[sector].iter().zip(&self.normals_y[sector]);
        for (rate, (x, y)) in rates.iter_mut().zip(normals) {
            *rate += relative_velocity.x * x + relative_velocity.y * y;
        }
    }

    /// The vector whose product with a relative velocity in this sector is the sum over the rays of
    /// the rate times the weight.
    pub fn weighted_normal(&self, sector: usize, weights: &[f64]) -> Vector {
        Vector::new(dot(&self.normals_x[sector], weights), dot(&self.normals_y[sector], weights))
    }
}
