//! The routing rule on two segments: when may one node take the packet from the other?

use super::traffic::{Segment, Traffic};
use crate::model::{Bounds, ConvexSet, EligibleSet, Network, Vector};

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
    pub region: ConvexSet,
    /// Round the offsets at which a node can be eligible.
    pub reach: Bounds,
    /// How far hops reach: the region's size, or less if long hops do not pay.
    pub range: f64,
    /// For a priced rule. Its offsets are in units of `unit`.
    catchment: Option<EligibleSet>,
    unit: f64,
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
        let unit = network.units.length;
        let region = network.region.scaled(unit);
        let top_speed = traffic.segments().map(|s| s.velocity.x.abs()).fold(0.0, f64::max);
        let size = traffic.bounds.half_extent().x + top_speed * traffic.duration;
        let hysteresis = HYSTERESIS * unit + 16.0 * f64::EPSILON * size;
        let catchment = network.offset_gain.clone().map(|bonus| {
            // The trace's merits can lie farther apart than those of the scenario's nodes.
            let merits = || traffic.segments().map(|segment| segment.standing.merit);
            let spread = merits().fold(f64::MIN, f64::max) - merits().fold(f64::MAX, f64::min);
            let spread = spread.max(0.0) / bonus.scale;
            EligibleSet::new(bonus.with_extra_toll(hysteresis / unit), &network.region, spread)
        });
        let reach = catchment.as_ref().map(|catchment| catchment.outermost.bounds.scaled(unit));
        Self {
            reach: reach.unwrap_or(region.bounds()),
            range: reach.map_or(unit, |reach| reach.including(Vector::ZERO).size().max(0.1 * unit)),
            heart: region.interior_point(),
            region,
            catchment,
            unit,
            pull: network.pull / unit,
            hysteresis,
            instant: INSTANT * traffic.duration,
        }
    }

    /// The first moment, from `now` until either segment ends, at which `node` is in the holder's
    /// region and has a positive gain.
    #[inline]
    pub fn offer(&self, holder: &Segment, node: Segment, now: f64) -> Option<Offer> {
        let (from, end) = (now.max(node.start), holder.end.min(node.end));
        if from >= end {
            return None;
        }
        let wait = match &self.catchment {
            None => {
                let (ahead_from, ahead_to) = self.time_ahead(&node, holder, from)?;
                let (offset, velocity) = self.seen_from(holder, &node, from);
                let (first, last) = self.region.passage(offset, velocity)?;
                Some(first.max(ahead_from)).filter(|&wait| wait <= last.min(ahead_to))?
            }
            Some(catchment) => {
                let rise =
                    (node.standing.merit - holder.standing.merit) / catchment.offset_gain.scale;
                let (offset, velocity) = self.seen_from(holder, &node, from);
                let [offset, velocity] = [offset, velocity].map(|it| it * (1.0 / self.unit));
                catchment.entry(rise, offset, velocity, end - from)?
            }
        };
        // A contact just at a fix is judged by the velocities that follow it.
        let is_in_time = wait == 0.0 || from + wait < end - self.instant;
        is_in_time.then_some(Offer { time: from + wait, node })
    }

    /// A node's offset and velocity, as if the region were a shade wider.
    #[inline]
    fn seen_from(&self, holder: &Segment, node: &Segment, time: f64) -> (Vector, Vector) {
        let offset = node.at(time) - holder.at(time);
        let velocity = node.velocity - holder.velocity;
        let velocity = if velocity.dot(velocity) == 0.0 { Vector::ZERO } else { velocity };
        (offset - (offset - self.heart) * EDGE, velocity * (1.0 - EDGE))
    }

    /// Whether an offer to `holder` comes before another, or comes with it and is from a better node.
    pub fn prefers(&self, holder: &Segment, offer: &Offer, other: &Offer) -> bool {
        if (offer.time - other.time).abs() > self.instant {
            return offer.time < other.time;
        }
        if let Some(EligibleSet { offset_gain: bonus, .. }) = &self.catchment {
            let [this, that] = [offer.node, other.node].map(|node| {
                bonus.at((node.at(offer.time) - holder.at(offer.time)) * (1.0 / self.unit))
            });
            let lead = (offer.node.standing.merit - other.node.standing.merit) / bonus.scale
                + (this - that);
            if lead.abs() * self.unit > self.hysteresis {
                return lead > 0.0;
            }
        } else if self.pull != 0.0 {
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
