//! The routing rule, as one question: when is this node eligible for that holder?

use std::f64::consts::SQRT_2;

use super::track::{Span, Track};
use crate::model::{Bounds, ConvexSet, EligibleSet, LevelSetBox, Network, Vector};

/// With a pull, a hop must gain this much. A node that has just crossed the level line leaves the
/// old carrier on its own level line, and rounding alone must not send the packet back.
const HYSTERESIS: f64 = 1e-9;

/// Terraces are cut until one holds fewer nodes than this on average.
const FEWEST_NODES: f64 = 0.05;

/// A node is eligible where it is in the region and its *gain*, `level' − level + slope · x − toll`,
/// is positive.
///
/// Without a pull only the order of merits matters, so a level is minus a rank. With one, a level
/// is the merit divided by the size of the pull, which makes it a length. A priced rule has its
/// own unit for levels, and its bonus takes the place of `slope · x − toll`.
#[derive(Clone, Debug)]
pub(super) struct Rule {
    pub region: ConvexSet,
    /// The sign of the pull: −1, 0 or 1.
    pub slope: f64,
    pub toll: f64,
    /// No gain is above `level' − level + slope · x + headroom`, even after rounding.
    pub headroom: f64,
    /// Holds every offset at which a node can be eligible.
    pub envelope: Envelope,
    pub pricing: Option<Pricing>,
}

#[derive(Clone, Debug)]
pub(super) struct Pricing {
    pub catchment: EligibleSet,
    /// From the outermost inwards.
    pub terraces: Vec<LevelSetBox>,
    /// One for each terrace.
    envelopes: Vec<Envelope>,
}

/// An upright ellipse round a set of offsets. Round an ellipse, it is that ellipse.
#[derive(Clone, Copy, Debug)]
pub(super) struct Envelope {
    pub centre: Vector,
    pub axes: Vector,
    pub inverse_axes: Vector,
}

impl Rule {
    /// For levels that differ by at most `spread`.
    pub fn new(network: &Network, spread: f64) -> Self {
        let region = network.region.clone();
        let envelope = Envelope::around(&region);
        let plain = Self { region, slope: 0.0, toll: 0.0, headroom: 0.0, envelope, pricing: None };
        // Rounding grows with the coordinates, which reach some mean free paths.
        let toll = HYSTERESIS * (1.0 + 0.01 / network.turn_rate);
        if let Some(bonus) = network.offset_gain.clone() {
            let catchment = EligibleSet::new(bonus.with_extra_toll(toll), &plain.region, spread);
            let terraces = catchment.level_sets(FEWEST_NODES / network.density);
            let envelopes: Vec<_> =
                terraces.iter().map(|terrace| envelope.narrowed_to(terrace, &catchment)).collect();
            let (headroom, envelope) = (catchment.peak, envelopes[0]);
            let pricing = Some(Pricing { catchment, terraces, envelopes });
            Self { headroom, envelope, pricing, ..plain }
        } else if network.pull != 0.0 {
            Self { slope: network.pull.signum(), toll, headroom: -toll / 2.0, ..plain }
        } else {
            plain
        }
    }

    /// Whether only the order of the merits matters.
    pub fn is_by_rank(&self) -> bool {
        self.slope == 0.0 && self.pricing.is_none()
    }

    /// Whether the charge is more than any hop can gain.
    pub fn never_hops(&self) -> bool {
        self.pricing.as_ref().is_some_and(|pricing| pricing.catchment.is_empty)
    }

    /// The highest gain of a hop that leaves the level as it is, or more.
    #[inline]
    pub fn best_gain(&self) -> f64 {
        let Envelope { centre, axes, .. } = self.envelope;
        self.slope * (centre.x + self.slope * axes.x) + self.headroom
    }

    /// Holds the offsets at which a node can be eligible, if it raises the level by at most `rise`.
    #[inline]
    pub fn envelope_for(&self, rise: f64) -> &Envelope {
        let Some(Pricing { terraces, envelopes, .. }) = &self.pricing else {
            return &self.envelope;
        };
        &envelopes[terraces[1..].partition_point(|terrace| terrace.level <= -rise)]
    }

    /// The gain of a hop to `offset` that raises the level by `rise`.
    #[inline(always)]
    pub fn gain(&self, rise: f64, offset: Vector) -> f64 {
        match &self.pricing {
            None => rise + self.slope * offset.x - self.toll,
            Some(pricing) => rise + pricing.catchment.offset_gain.at(offset),
        }
    }

    /// The first moment of `span` at which a node is eligible, given its track as the holder sees
    /// it. The span starts at a finite time.
    #[inline(always)]
    pub fn entry(&self, node: &Track, span: Span) -> Option<f64> {
        let offset = node.at(span.from);
        if let Some(Pricing { catchment, .. }) = &self.pricing {
            let wait = catchment.entry(node.level, offset, node.velocity, span.to - span.from)?;
            return Some(span.from + wait);
        }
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
        let (first, last) = self.region.passage(offset, node.velocity)?;
        let enter = first.max(enter);
        (enter <= last.min(leave)).then_some(span.from + enter)
    }

    /// How far `offset` lies outside the box round the envelope.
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
    fn new(centre: Vector, axes: Vector) -> Self {
        Self { centre, axes, inverse_axes: Vector::new(1.0 / axes.x, 1.0 / axes.y) }
    }

    fn around(region: &ConvexSet) -> Self {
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

    /// The smallest of this envelope of the region, and those that the terrace offers.
    fn narrowed_to(self, terrace: &LevelSetBox, catchment: &EligibleSet) -> Self {
        let round_box = Self::new(terrace.bounds.centre(), terrace.bounds.half_extent() * SQRT_2);
        let disk = (catchment.offset_gain.disk_above(terrace.level))
            .map(|(centre, radius)| Self::new(centre, Vector::new(radius, radius)));
        let area = |envelope: &Self| envelope.axes.x * envelope.axes.y;
        let others = [round_box].into_iter().chain(disk).filter(|other| area(other).is_normal());
        others.fold(self, |best, other| if area(&other) < area(&best) { other } else { best })
    }
}
