//! The region's boundary as a fine polygon, cut into panels along which everything is smooth.
//!
//! Each panel has one Gauss rule, whose nodes are where the rays of the polar quadrature end.

use std::f64::consts::TAU;
use std::ops::Range;

use super::resolution::PositionResolution;
use crate::model::{ConvexSet, Vector};
use crate::numerics::gauss::{GaussRule, PerNode};

/// A turn of more than this many radians is a corner, and ends a panel.
const CORNER: f64 = 0.35;
/// A side longer than this share of the perimeter is a true side, not a step along a curve.
const LONG_SIDE: f64 = 1.0 / 16.0;
/// The share of the perimeter that counts as a panel of size one.
const FULL_PANEL: f64 = 0.38;
/// Points closer than this share of a side are one point.
const SAME_POINT: f64 = 1e-9;

/// A short, straight piece of the boundary.
#[derive(Debug)]
pub(super) struct BoundaryEdge {
    pub start: Vector,
    pub end: Vector,
    pub panel: usize,
    /// The panel's coordinate, which runs from 0 to 1, at the start and at the end.
    pub span: [f64; 2],
}

impl BoundaryEdge {
    pub fn point(&self, fraction: f64) -> Vector {
        self.start + (self.end - self.start) * fraction
    }

    pub fn coordinate(&self, fraction: f64) -> f64 {
        self.span[0] + (self.span[1] - self.span[0]) * fraction
    }
}

/// A run of edges that carries one Gauss rule. A ray joins the carrier to each of its nodes.
#[derive(Debug)]
pub(super) struct BoundaryPanel {
    pub rule: &'static GaussRule,
    pub rays: Range<usize>,
    edges: Range<usize>,
}

#[derive(Debug)]
pub(super) struct BoundaryPolygon {
    /// Anticlockwise.
    pub edges: Vec<BoundaryEdge>,
    pub panels: Vec<BoundaryPanel>,
    /// Whether any part of it is straight.
    pub has_sides: bool,
}

impl BoundaryPolygon {
    pub fn new(region: &ConvexSet, resolution: &PositionResolution) -> Self {
        let vertices = vertices(region, resolution.edges);
        let metric = WhitenedMetric::of(&vertices);
        let marked = with_breaks(&vertices, &metric);
        let first = marked.iter().position(|vertex| vertex.ends_panel).unwrap_or(0);
        let has_sides = sides(&vertices).any(|(a, b)| metric.length(b - a) > LONG_SIDE);
        let mut outline = Self { edges: Vec::new(), panels: Vec::new(), has_sides };
        let mut run = vec![marked[first].point];
        for step in 1..=marked.len() {
            let vertex = &marked[(first + step) % marked.len()];
            let from = run[run.len() - 1];
            let length = metric.length(vertex.point - from) * resolution.edges as f64;
            let parts = (length - 1e-3).ceil().max(1.0) as usize;
            run.extend(
                (1..parts).map(|i| from + (vertex.point - from) * (i as f64 / parts as f64)),
            );
            run.push(vertex.point);
            if vertex.ends_panel || step == marked.len() {
                outline.push_run(&run, &metric, resolution);
                run = vec![vertex.point];
            }
        }
        outline
    }

    /// Adds a smooth arc of the boundary as one or more panels.
    fn push_run(
        &mut self,
        run: &[Vector],
        metric: &WhitenedMetric,
        resolution: &PositionResolution,
    ) {
        let size = metric.path_length(run) / FULL_PANEL * resolution.fineness;
        let edges = run.len() - 1;
        let panels = (size.ceil() as usize).clamp(1, edges);
        let rule = GaussRule::for_size(size / panels as f64, resolution.angular_order);
        for panel in 0..panels {
            let points = &run[panel * edges / panels..=(panel + 1) * edges / panels];
            let length = metric.path_length(points);
            let (first_edge, first_ray) = (self.edges.len(), self.ray_count());
            let mut covered = 0.0;
            for ends in points.windows(2) {
                let span = [covered, covered + metric.length(ends[1] - ends[0]) / length];
                covered = span[1];
                let panel = self.panels.len();
                self.edges.push(BoundaryEdge { start: ends[0], end: ends[1], panel, span });
            }
            let rays = first_ray..first_ray + rule.order();
            self.panels.push(BoundaryPanel { rule, rays, edges: first_edge..self.edges.len() });
        }
    }

    pub fn ray_count(&self) -> usize {
        self.panels.last().map_or(0, |panel| panel.rays.end)
    }

    /// Where each ray meets the boundary.
    pub fn ray_tips(&self) -> impl Iterator<Item = Vector> + '_ {
        self.panels.iter().flat_map(|panel| panel.rule.nodes.iter().map(|&s| self.point(panel, s)))
    }

    pub fn point(&self, panel: &BoundaryPanel, coordinate: f64) -> Vector {
        let edges = &self.edges[panel.edges.clone()];
        let index = edges.partition_point(|edge| edge.span[1] < coordinate);
        let edge = &edges[index.min(edges.len() - 1)];
        edge.point((coordinate - edge.span[0]) / (edge.span[1] - edge.span[0]))
    }

    /// The rays that stand in for a point of an edge, with their interpolation weights.
    #[inline]
    pub fn spokes_at(&self, edge: &BoundaryEdge, fraction: f64) -> (Range<usize>, PerNode) {
        let panel = &self.panels[edge.panel];
        (panel.rays.clone(), panel.rule.lagrange(edge.coordinate(fraction)))
    }
}

fn vertices(region: &ConvexSet, count: usize) -> Vec<Vector> {
    match *region {
        ConvexSet::Ellipse { centre, semi_major, semi_minor } => {
            let step = TAU / count as f64;
            // Slightly outside the ellipse, so that the polygon has the same area.
            let axes = Vector::new(semi_major, semi_minor) * (step / step.sin()).sqrt();
            let vertex = |i| Vector::polar(1.0, step * i as f64).stretched(axes);
            (0..count).map(|i| vertex(i) + Vector::new(centre, 0.0)).collect()
        }
        ConvexSet::Polygon(ref polygon) => polygon.vertices().to_vec(),
    }
}

fn sides(vertices: &[Vector]) -> impl Iterator<Item = (Vector, Vector)> + '_ {
    vertices.iter().copied().zip(vertices.iter().copied().cycle().skip(1))
}

struct MarkedVertex {
    point: Vector,
    ends_panel: bool,
}

/// Marks the corners as ends of panels. It also adds an end wherever a line through the origin
/// along which a function of the offset may have a kink meets the boundary: the axes, for costs,
/// and the direction of each long side, for the overlap of two regions.
fn with_breaks(vertices: &[Vector], metric: &WhitenedMetric) -> Vec<MarkedVertex> {
    let steps: Vec<Vector> = sides(vertices).map(|(start, end)| end - start).collect();
    let is_long = |step: &Vector| metric.length(*step) > LONG_SIDE;
    let axes = [Vector::new(1.0, 0.0), Vector::new(0.0, 1.0)];
    let kink_lines: Vec<Vector> = steps.iter().copied().filter(is_long).chain(axes).collect();
    let mut marked = Vec::with_capacity(vertices.len());
    let mut kink_at_start = false;
    for (i, (&start, &step)) in vertices.iter().zip(&steps).enumerate() {
        let before = steps[(i + steps.len() - 1) % steps.len()];
        let mut cuts: Vec<f64> = (kink_lines.iter())
            .map(|kink_line| start.cross(*kink_line) / kink_line.cross(step))
            .filter(|cut| (-SAME_POINT..=1.0 + SAME_POINT).contains(cut))
            .collect();
        cuts.sort_by(f64::total_cmp);
        cuts.dedup_by(|a, b| *a - *b < SAME_POINT);
        kink_at_start |= cuts.first().is_some_and(|&cut| cut < SAME_POINT);
        let is_corner = metric.turn(before, step) > CORNER || is_long(&before) || is_long(&step);
        marked.push(MarkedVertex { point: start, ends_panel: is_corner || kink_at_start });
        kink_at_start = cuts.last().is_some_and(|&cut| cut > 1.0 - SAME_POINT);
        cuts.retain(|cut| (SAME_POINT..=1.0 - SAME_POINT).contains(cut));
        marked.extend(
            cuts.iter().map(|&cut| MarkedVertex { point: start + step * cut, ends_panel: true }),
        );
    }
    marked
}

/// Lengths and angles after whitening: a linear map that makes the region's covariance isotropic
/// and its perimeter one. A thin ellipse is then cut into panels as a disk is.
struct WhitenedMetric {
    rows: [Vector; 2],
}

impl WhitenedMetric {
    fn of(vertices: &[Vector]) -> Self {
        // Moments of the triangles that join the origin to each side.
        let (mut area, mut first, mut xx, mut xy, mut yy) = (0.0, Vector::ZERO, 0.0, 0.0, 0.0);
        for (a, b) in sides(vertices) {
            let triangle = a.cross(b) / 2.0;
            area += triangle;
            first += (a + b) * (triangle / 3.0);
            for point in [a, b, a + b] {
                xx += triangle / 12.0 * point.x * point.x;
                xy += triangle / 12.0 * point.x * point.y;
                yy += triangle / 12.0 * point.y * point.y;
            }
        }
        let mean = first * (1.0 / area);
        let (xx, xy) = (xx / area - mean.x * mean.x, xy / area - mean.x * mean.y);
        let across = (yy / area - mean.y * mean.y - xy * xy / xx).max(f64::EPSILON * yy / area);
        let rows =
            [Vector::new(1.0 / xx.sqrt(), 0.0), Vector::new(-xy / xx, 1.0) * (1.0 / across.sqrt())];
        let perimeter: f64 = sides(vertices).map(|(a, b)| Self { rows }.length(b - a)).sum();
        Self { rows: rows.map(|row| row * (1.0 / perimeter)) }
    }

    fn map(&self, step: Vector) -> Vector {
        Vector::new(self.rows[0].dot(step), self.rows[1].dot(step))
    }

    fn length(&self, step: Vector) -> f64 {
        self.map(step).length()
    }

    fn path_length(&self, points: &[Vector]) -> f64 {
        points.windows(2).map(|ends| self.length(ends[1] - ends[0])).sum()
    }

    fn turn(&self, before: Vector, after: Vector) -> f64 {
        let (before, after) = (self.map(before), self.map(after));
        before.cross(after).atan2(before.dot(after))
    }
}
