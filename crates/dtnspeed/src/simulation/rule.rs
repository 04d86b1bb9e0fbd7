//! The routing rule, as one question: when is this node eligible for that holder?

use super::track::{Span, Track};
use crate::model::{Bounds, Network, Region, Vector};

/// With a pull, a hop must gain this much. A node that has just crossed the level line leaves the
/// old carrier on its own level line, and rounding alone must not send the packet back.
const HYSTERESIS: f64 = 1e-9;

/// A node is eligible where it is in the region and its *gain*, `level' − level + slope · x − toll`,
/// is positive.
///
/// Without a pull only the order of merits matters, so a level is minus a rank. With one, a level
/// is the merit divided by the size of the pull, which makes it a length.
#[derive(Clone, Debug)]
pub(super) struct Rule {
    pub region: Region,
    /// The sign of the pull: −1, 0 or 1.
    pub slope: f64,
    pub toll: f64,
    pub envelope: Envelope,
}

/// An upright ellipse that holds the region, and is the region where that is an ellipse.
#[derive(Clone, Copy, Debug)]
pub(super) struct Envelope {
    pub centre: Vector,
    pub axes: Vector,
    pub inverse_axes: Vector,
}

impl Rule {
    pub fn new(network: &Network) -> Self {
        let (slope, toll) = if network.pull == 0.0 {
            (0.0, 0.0)
        } else {
            // Rounding grows with the coordinates, which reach some mean free paths.
            (network.pull.signum(), HYSTERESIS * (1.0 + 0.01 / network.turn_rate))
        };
        let region = network.region.clone();
        Self { envelope: Envelope::around(&region), region, slope, toll }
    }

    /// The gain of a hop to `offset` that raises the level by `rise`.
    #[inline]
    pub fn gain(&self, rise: f64, offset: Vector) -> f64 {
        rise + self.slope * offset.x - self.toll
    }

    /// The first moment of `span` at which a node is eligible, given its track as the holder sees
    /// it. The span starts at a finite time.
    #[inline(always)]
    pub fn entry(&self, node: &Track, span: Span) -> Option<f64> {
        let offset = node.at(span.from);
        let (gain, growth) = (self.gain(node.level, offset), self.slope * node.velocity.x);
        let (mut enter, mut leave) = (0.0, span.to - span.from);
        if gain <= 0.0 {
            if growth <= 0.0 {
                return None;
            }
            enter = -gain / growth;
        } else if growth < 0.0 {
            leave = leave.min(-gain / growth);
        }
        let (first, last) = if node.velocity == Vector::ZERO {
            self.region.contains(offset).then_some((0.0, f64::INFINITY))?
        } else {
            self.region.chord(offset, node.velocity)?
        };
        let enter = first.max(enter);
        (enter <= last.min(leave)).then_some(span.from + enter)
    }

    /// How far `offset` lies outside the box round the region.
    #[inline]
    pub fn distance(&self, offset: Vector) -> f64 {
        let Envelope { centre, axes, .. } = self.envelope;
        ((offset.x - centre.x).abs() - axes.x).max((offset.y - centre.y).abs() - axes.y)
    }

    /// The least [`Self::distance`] of a node at `place` from a holder anywhere in `path`.
    #[inline]
    pub fn distance_from_path(&self, place: Vector, path: &Bounds) -> f64 {
        let offset = place - path.centre() - self.envelope.centre;
        let reach = path.half_extent() + self.envelope.axes;
        (offset.x.abs() - reach.x).max(offset.y.abs() - reach.y)
    }
}

impl Envelope {
    fn around(region: &Region) -> Self {
        let bounds = region.bounds();
        let (centre, half) = (bounds.centre(), bounds.half_extent());
        let inverse = |axes: Vector| Vector::new(1.0 / axes.x, 1.0 / axes.y);
        let radius = |&vertex: &Vector| (vertex - centre).stretched(inverse(half)).length();
        let axes = match region {
            Region::Ellipse { .. } => half,
            Region::Polygon(polygon) => {
                half * polygon.vertices().iter().map(radius).fold(1.0, f64::max)
            }
        };
        Self { centre, axes, inverse_axes: inverse(axes) }
    }
}
