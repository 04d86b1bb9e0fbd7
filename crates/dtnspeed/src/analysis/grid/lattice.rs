//! The points of the L × L lattice that lie in the region.

use std::ops::Range;

use crate::model::{ConvexSet, Vector};

/// The points that share an x. The region is convex, so they have no gaps.
pub(super) struct LatticeColumn {
    pub x: f64,
    /// Indices into [`Lattice::points`], from the bottom up.
    pub points: Range<usize>,
    /// The column and the row of the first point, in the whole square.
    corner: [usize; 2],
}

pub(super) struct Lattice {
    pub points: Vec<Vector>,
    /// From left to right, without the empty ones.
    pub columns: Vec<LatticeColumn>,
    /// The distance between neighbouring points.
    pub spacing: f64,
    /// δA, taken as |F| / M so that the region holds the right number of nodes.
    pub cell_area: f64,
    /// For each sum of two column indices, the sums of row indices for which the sum of the two
    /// points is in the region.
    sums_inside: Vec<Range<usize>>,
}

impl Lattice {
    /// `None` if no point is in the region.
    pub fn new(region: &ConvexSet, cells: usize) -> Option<Self> {
        let bounds = region.bounds();
        let reach = bounds.low.largest_coordinate().max(bounds.high.largest_coordinate());
        let spacing = 2.0 * reach / cells as f64;
        let coordinate =
            |index: usize, count: usize| spacing * (index as f64 - (count - 1) as f64 / 2.0);
        let rows_inside = |column: usize, count: usize| {
            let x = coordinate(column, count);
            let is_inside = |&row: &usize| region.contains(Vector::new(x, coordinate(row, count)));
            let ends = (0..count).find(is_inside).zip((0..count).rfind(is_inside));
            ends.map_or(0..0, |(first, last)| first..last + 1)
        };
        let (mut points, mut columns) = (Vec::new(), Vec::new());
        for column in 0..cells {
            let (x, rows, first) =
                (coordinate(column, cells), rows_inside(column, cells), points.len());
            points.extend(rows.clone().map(|row| Vector::new(x, coordinate(row, cells))));
            if !rows.is_empty() {
                columns.push(LatticeColumn {
                    x,
                    points: first..points.len(),
                    corner: [column, rows.start],
                });
            }
        }
        let sums = 2 * cells - 1;
        (!points.is_empty()).then(|| Self {
            cell_area: region.area() / points.len() as f64,
            sums_inside: (0..sums).map(|column| rows_inside(column, sums)).collect(),
            points,
            columns,
            spacing,
        })
    }

    /// For the bottom point r of `column`, the rows r′ of `other` for which r + r′ is in the
    /// region: those that the sender of a hop to r could see. Rows count from the bottom of `other`
    /// and may pass its top. For each point further up `column`, they are one lower.
    pub fn seen(&self, column: &LatticeColumn, other: &LatticeColumn) -> Range<usize> {
        let Range { start, end } = self.sums_inside[column.corner[0] + other.corner[0]];
        let row = column.corner[1] + other.corner[1];
        let most = column.points.len() + other.points.len();
        start.saturating_sub(row).min(most)..end.saturating_sub(row).min(most)
    }

    /// The column and the index of the point that is nearest to `place`.
    pub fn nearest(&self, place: Vector) -> (usize, usize) {
        let candidates =
            self.columns.iter().enumerate().map(|(index, LatticeColumn { points, .. })| {
                let rise = ((place.y - self.points[points.start].y) / self.spacing).round();
                (index, points.start + (rise as usize).min(points.len() - 1))
            });
        let distance = |&(_, point): &(usize, usize)| (self.points[point] - place).length();
        candidates.min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap_or_default()
    }
}
