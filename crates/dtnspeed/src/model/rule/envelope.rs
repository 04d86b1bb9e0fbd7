//! Ellipses round the offsets at which a node can be eligible, for quick tests that rule one out.

use std::f64::consts::SQRT_2;

use super::{LevelSetBox, OffsetGain};
use crate::model::{Bounds, ConvexSet, Vector};

/// An upright ellipse round a set of offsets. Round an ellipse, it is that ellipse.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Envelope {
    pub centre: Vector,
    pub axes: Vector,
    pub inverse_axes: Vector,
}

impl Envelope {
    fn new(centre: Vector, axes: Vector) -> Self {
        Self { centre, axes, inverse_axes: Vector::new(1.0 / axes.x, 1.0 / axes.y) }
    }

    pub(super) fn around(region: &ConvexSet) -> Self {
        let bounds = region.bounds();
        let inner = Self::new(bounds.centre(), bounds.half_extent());
        let ConvexSet::Polygon(polygon) = region else { return inner };
        let radius =
            |&vertex: &Vector| (vertex - inner.centre).stretched(inner.inverse_axes).length();
        Self::new(
            inner.centre,
            inner.axes * polygon.vertices().iter().map(radius).fold(1.0, f64::max),
        )
    }

    /// The smallest of this envelope of the region, and those round a level set of the gain.
    pub(super) fn narrowed_to(self, level_set: &LevelSetBox, gain: &OffsetGain) -> Self {
        let round_box =
            Self::new(level_set.bounds.centre(), level_set.bounds.half_extent() * SQRT_2);
        let disk = (gain.disk_above(level_set.level))
            .map(|(centre, radius)| Self::new(centre, Vector::new(radius, radius)));
        let area = |envelope: &Self| envelope.axes.x * envelope.axes.y;
        let others = [round_box].into_iter().chain(disk).filter(|other| area(other).is_normal());
        others.fold(self, |best, other| if area(&other) < area(&best) { other } else { best })
    }

    /// How far `offset` lies outside the box round this ellipse, along either axis.
    #[inline]
    pub fn distance(&self, offset: Vector) -> f64 {
        let Self { centre, axes, .. } = *self;
        ((offset.x - centre.x).abs() - axes.x).max((offset.y - centre.y).abs() - axes.y)
    }

    /// The least [`Self::distance`] of a node at `place` from a carrier anywhere in `path`.
    #[inline]
    pub fn distance_from_path(&self, place: Vector, path: &Bounds) -> f64 {
        let offset = place - path.centre() - self.centre;
        let reach = path.half_extent() + self.axes;
        (offset.x.abs() - reach.x).max(offset.y.abs() - reach.y)
    }
}
