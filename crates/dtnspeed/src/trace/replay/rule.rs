//! The routing rule on two segments: when may one node take the packet from the other?

use super::traffic::{Segment, Traffic};
use crate::model::{Bounds, Network, Region, Vector};

/// With a pull, a lead below this share of the range counts only while it grows. A node that has
/// just crossed the level line leaves the old carrier on its own, and rounding alone must not
/// send the packet back.
const HYSTERESIS: f64 = 1e-9;
/// The region is widened by this share, so that its edge belongs to it despite rounding.
const EDGE: f64 = 1e-12;
/// Moments closer than this share of the trace's duration are one moment.
const INSTANT: f64 = 1e-11;

pub(super) struct Rule {
    /// In the trace's units.
    pub region: Region,
    pub reach: Bounds,
    /// A point well inside the region.
    heart: Vector,
    /// Per unit of the trace's length.
    pull: f64,
    hysteresis: f64,
    instant: f64,
}

/// A node that may take the packet, and from when.
#[derive(Clone, Copy)]
pub(super) struct Offer {
    pub time: f64,
    pub node: Segment,
}

impl Rule {
    pub fn new(network: &Network, traffic: &Traffic) -> Self {
        let range = network.units.length;
        let region = network.region.scaled(range);
        let reach = region.bounds();
        let heart = match &region {
            Region::Ellipse { .. } => reach.centre(),
            Region::Polygon(polygon) => {
                let corners = polygon.vertices();
                corners.iter().fold(Vector::ZERO, |sum, &v| sum + v) * (1.0 / corners.len() as f64)
            }
        };
        let top_speed = traffic.segments().map(|s| s.velocity.x.abs()).fold(0.0, f64::max);
        let size = traffic.bounds.half_extent().x + top_speed * traffic.duration;
        Self {
            region,
            reach,
            heart,
            pull: network.pull / range,
            hysteresis: HYSTERESIS * range + 16.0 * f64::EPSILON * size,
            instant: INSTANT * traffic.duration,
        }
    }

    /// The first moment, from `now` until either segment ends, at which `node` is in the holder's
    /// region and has the higher potential.
    #[inline]
    pub fn offer(&self, holder: &Segment, node: Segment, now: f64) -> Option<Offer> {
        let (from, end) = (now.max(node.start), holder.end.min(node.end));
        if from >= end {
            return None;
        }
        let (ahead_from, ahead_to) = self.time_ahead(&node, holder, from)?;
        let offset = node.at(from) - holder.at(from);
        let offset = offset - (offset - self.heart) * EDGE;
        let velocity = node.velocity - holder.velocity;
        let (first, last) = if velocity.dot(velocity) == 0.0 {
            self.region.contains(offset).then_some((0.0, f64::INFINITY))?
        } else {
            self.region.chord(offset, velocity * (1.0 - EDGE))?
        };
        let wait = first.max(ahead_from);
        // A contact just at a fix is judged by the velocities that follow it.
        let is_in_time = wait == 0.0 || from + wait < end - self.instant;
        (wait <= last.min(ahead_to) && is_in_time).then_some(Offer { time: from + wait, node })
    }

    /// Whether an offer comes before another, or comes with it and is from a better node.
    pub fn prefers(&self, offer: &Offer, other: &Offer) -> bool {
        if (offer.time - other.time).abs() > self.instant {
            return offer.time < other.time;
        }
        if self.pull != 0.0 {
            let (lead, growth) = self.lead(&offer.node, &other.node, offer.time);
            if lead.abs() > self.hysteresis {
                return lead > 0.0;
            } else if growth != 0.0 {
                return growth > 0.0;
            }
        }
        offer.node.standing > other.node.standing
    }

    /// From how long after `time`, and until how long after, `node` has the higher potential.
    #[inline]
    fn time_ahead(&self, node: &Segment, holder: &Segment, time: f64) -> Option<(f64, f64)> {
        let always = (0.0, f64::INFINITY);
        if self.pull == 0.0 {
            return (node.standing > holder.standing).then_some(always);
        }
        let (lead, growth) = self.lead(node, holder, time);
        if growth > 0.0 {
            Some(((-lead / growth).max(0.0), f64::INFINITY))
        } else if lead <= self.hysteresis {
            None
        } else if growth < 0.0 {
            Some((0.0, (self.hysteresis - lead) / growth))
        } else {
            Some(always)
        }
    }

    /// By how much the potential of `node` is above that of `other`, as a length, and how fast
    /// that grows.
    #[inline]
    fn lead(&self, node: &Segment, other: &Segment, time: f64) -> (f64, f64) {
        let slope = self.pull.signum();
        let rise = (node.standing.merit - other.standing.merit) / self.pull.abs();
        let growth = slope * (node.velocity.x - other.velocity.x);
        let is_rounding = growth.abs() <= HYSTERESIS * node.velocity.largest_coordinate();
        (
            rise + slope * (node.at(time).x - other.at(time).x),
            if is_rounding { 0.0 } else { growth },
        )
    }
}
