//! Integrals over G(r), the part of a receiver's region that the sender could not see.
//!
//! After a hop by r, and as seen from the receiver,
//!
//! ```text
//! G(r) = F \ (F − r).
//! ```
//!
//! It is bounded by an arc of the region's boundary and by an arc of the same boundary moved by −r.
//! Green's theorem turns the integral of each basis function into one along these two arcs, so that
//! no cell is ever cut and the area is exact.

use super::outline::{BoundaryEdge, BoundaryPolygon};
use super::sectors::{SectorIndex, pseudo_angle};
use crate::model::Vector;
use crate::numerics::gauss::{GaussRule, PerNode};
use crate::numerics::kernels::add_scaled;
use crate::numerics::matrix::Matrix;

/// An edge whose triangle with the origin has a smaller share of the area runs through the origin.
const NO_AREA: f64 = 1e-14;

/// A chord of the region that is parallel to a ray. Each end is the index of an edge, plus the
/// fraction along it.
#[derive(Clone, Copy)]
struct ParallelChord {
    front: f64,
    back: f64,
    /// In lengths of the ray.
    length: f64,
}

pub(super) struct UnseenIntegrator<'a> {
    outline: &'a BoundaryPolygon,
    radial: &'static GaussRule,
    area: f64,
    /// The edges that do not run through the origin, by angle.
    fan: Vec<&'a BoundaryEdge>,
    sectors: SectorIndex,
    /// Twice the area that each ray stands for, summed from the first edge up to each vertex.
    swept: Matrix,
    /// Row b turns a weight at radial node b into integrals from the origin out to that node.
    inward: Vec<PerNode>,
}

impl<'a> UnseenIntegrator<'a> {
    pub fn new(outline: &'a BoundaryPolygon, radial: &'static GaussRule) -> Self {
        let mut swept = Matrix::zeros(1, outline.ray_count());
        let mut sums = vec![0.0; outline.ray_count()];
        for edge in &outline.edges {
            let (rays, weights) = outline.spokes_at(edge, 0.5);
            add_scaled(&mut sums[rays], edge.start.cross(edge.end), &weights);
            swept.push_row(sums.iter().copied());
        }
        let area = sums.iter().sum::<f64>() / 2.0;
        let is_seen = |edge: &&BoundaryEdge| edge.start.cross(edge.end) > NO_AREA * area;
        let mut fan: Vec<&BoundaryEdge> = outline.edges.iter().filter(is_seen).collect();
        fan.sort_by(|a, b| pseudo_angle(a.start).total_cmp(&pseudo_angle(b.start)));
        let sectors = SectorIndex::new(fan.iter().map(|edge| pseudo_angle(edge.start)).collect());
        fan.insert(0, fan[fan.len() - 1]);
        let inward = radial.nodes.iter().map(|&radius| {
            let mut integrals = PerNode::default();
            for (node, weight) in radial.points() {
                add_scaled(&mut integrals, weight * node, &radial.lagrange(radius * node));
            }
            integrals
        });
        Self { outline, radial, area, fan, sectors, swept, inward: inward.collect() }
    }

    /// The share of the region's area that each interior position stands for.
    pub fn area_shares(&self) -> Vec<f64> {
        let mut shares = vec![0.0; self.radial.order() * self.outline.ray_count()];
        self.add_triangles(&self.swept[self.outline.edges.len()], &mut shares);
        shares
    }

    /// Row j: the share of the area that each interior position stands for within G(r_j).
    pub fn unseen_shares(&self) -> Matrix {
        let (rings, rays) = (self.radial.order(), self.outline.ray_count());
        let mut shares = Matrix::zeros((rings + 1) * rays, rings * rays);
        for (ray, tip) in self.outline.ray_tips().enumerate() {
            let chords = self.chords_along(tip);
            for (ring, &radius) in self.radial.nodes.iter().chain(&[1.0]).enumerate() {
                let row = &mut shares[ring * rays + ray];
                let mut outer = self.swept[self.outline.edges.len()].to_vec();
                if let Some([first, last]) = crossings(&chords, radius) {
                    self.add_swept(first.back, -1.0, &mut outer);
                    self.add_swept(last.back, 1.0, &mut outer);
                    self.remove_moved_arc(first.front, last.front, tip * radius, row);
                }
                self.add_triangles(&outer, row);
            }
        }
        shares
    }

    fn edge(&self, index: usize) -> &BoundaryEdge {
        &self.outline.edges[index % self.outline.edges.len()]
    }

    /// The chords through every vertex, from the rightmost to the leftmost.
    fn chords_along(&self, ray: Vector) -> Vec<ParallelChord> {
        let edges = &self.outline.edges;
        let side = |point: Vector| ray.cross(point);
        let by_side =
            |&a: &usize, &b: &usize| side(edges[a].start).total_cmp(&side(edges[b].start));
        let right = (0..edges.len()).min_by(by_side).unwrap_or(0);
        let left = (0..edges.len()).max_by(by_side).unwrap_or(0);
        let left = if left < right { left + edges.len() } else { left };
        // The fraction of an edge at which `side` is `lateral`. Rounding must not lower it.
        let advance = |fraction: f64, lateral: f64, from: Vector, to: Vector| {
            fraction.max((lateral - side(from)) / (side(to) - side(from))).min(1.0)
        };
        let (mut front, mut back) = (right, right + edges.len());
        let (mut front_part, mut back_part) = (0.0, 0.0);
        let mut chords =
            vec![ParallelChord { front: front as f64, back: back as f64, length: 0.0 }];
        while front < back {
            let (ahead, behind) = (self.edge(front), self.edge(back - 1));
            if back == left || (front < left && side(ahead.end) <= side(behind.start)) {
                (front, front_part) = (front + 1, 0.0);
                if back > left {
                    back_part = advance(back_part, side(ahead.end), behind.end, behind.start);
                }
            } else {
                (back, back_part) = (back - 1, 0.0);
                if front < left {
                    front_part = advance(front_part, side(behind.start), ahead.start, ahead.end);
                }
            }
            let span = self.edge(front).point(front_part)
                - self.edge(back + edges.len() - 1).point(1.0 - back_part);
            chords.push(ParallelChord {
                front: front as f64 + front_part,
                back: back as f64 - back_part,
                length: span.dot(ray) / ray.dot(ray),
            });
        }
        chords
    }

    /// Adds `sign` times what each ray sweeps from the first edge up to `place`.
    fn add_swept(&self, place: f64, sign: f64, sums: &mut [f64]) {
        let (count, fraction) = (self.outline.edges.len(), place.fract());
        let (laps, edge) = (place as usize / count, place as usize % count);
        add_scaled(sums, sign * laps as f64, &self.swept[count]);
        add_scaled(sums, sign * (1.0 - fraction), &self.swept[edge]);
        add_scaled(sums, sign * fraction, &self.swept[edge + 1]);
    }

    /// Adds the triangles from the origin to the boundary, given twice their area by ray.
    fn add_triangles(&self, swept: &[f64], shares: &mut [f64]) {
        for (ring, (node, weight)) in shares.chunks_exact_mut(swept.len()).zip(self.radial.points())
        {
            add_scaled(ring, weight * node / self.area, swept);
        }
    }

    /// Takes away the triangles from the origin to an arc of the boundary moved by `-offset`.
    fn remove_moved_arc(&self, from: f64, to: f64, offset: Vector, shares: &mut [f64]) {
        let rays = self.outline.ray_count();
        let mut weights = Matrix::zeros(self.radial.order(), rays);
        for index in from as usize..to.ceil() as usize {
            let end = |place: f64| self.edge(index).point((place - index as f64).clamp(0.0, 1.0));
            let (start, end) = (end(from) - offset, end(to) - offset);
            let (edge, fraction, radius) = self.locate((start + end) * 0.5);
            let (rays, angular) = self.outline.spokes_at(edge, fraction);
            let radial = self.radial.lagrange(radius);
            for (ring, radial) in radial[..self.radial.order()].iter().enumerate() {
                add_scaled(&mut weights[ring][rays.clone()], start.cross(end) * radial, &angular);
            }
        }
        for (weights, inward) in weights.rows().zip(&self.inward) {
            for (ring, inward) in shares.chunks_exact_mut(rays).zip(inward) {
                add_scaled(ring, -inward / self.area, weights);
            }
        }
    }

    /// The edge behind a point, the fraction along that edge, and the fraction of the way to it.
    #[inline]
    fn locate(&self, point: Vector) -> (&BoundaryEdge, f64, f64) {
        let edge = self.fan[self.sectors.sector(point)];
        let (past, short) = (edge.start.cross(point).max(0.0), point.cross(edge.end).max(0.0));
        let radius = (past + short) / edge.start.cross(edge.end);
        (edge, past / (past + short).max(f64::MIN_POSITIVE), radius.min(1.0))
    }
}

/// The two chords of this length, where the boundary crosses its moved copy.
fn crossings(chords: &[ParallelChord], length: f64) -> Option<[ParallelChord; 2]> {
    let first = chords.iter().position(|chord| chord.length > length)?;
    let last = chords.iter().rposition(|chord| chord.length > length)?;
    let between = |long: ParallelChord, short: ParallelChord| {
        let fraction = (long.length - length) / (long.length - short.length);
        let front = long.front + fraction * (short.front - long.front);
        ParallelChord { front, back: long.back + fraction * (short.back - long.back), length }
    };
    Some([between(chords[first], chords[first - 1]), between(chords[last], chords[last + 1])])
}
