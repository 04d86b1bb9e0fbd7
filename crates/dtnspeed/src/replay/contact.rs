//! The first moment at which the node on one segment can take the packet from that on another.
//!
//! The rule itself is the model's [`Eligibility`]. What is added here is for recorded motion, where
//! round numbers make nodes touch the region's edge, tie, and meet exactly at a fix.

use super::segments::{Priority, Segment, Segments};
use crate::RoutingRule;
use crate::model::{Bounds, ConvexSet, Eligibility, HYSTERESIS, ScaledRule, Vector};

/// The region is widened by this share, so that its edge belongs to it despite rounding.
const EDGE: f64 = 1e-12;
/// Moments closer than this share of the trace's duration are one moment.
const INSTANT: f64 = 1e-11;
/// Where hops barely pay, the range still counts as this share of the unit of length.
const LEAST_RANGE: f64 = 0.1;
/// The unit of length is at least this share of the trace's width, or else the region's size.
const LEAST_UNIT: f64 = 1e-3;

/// A rule, prepared for one trace. Its public lengths are in the trace's units.
pub(super) struct ContactRule {
    pub region: ConvexSet,
    /// Round the offsets at which a node can be eligible.
    pub reach: Bounds,
    /// How far hops reach: the region's size, or less if long hops do not pay.
    pub range: f64,
    scaled: ScaledRule,
    eligibility: Eligibility,
    /// The merit that counts as a level of one. `None` if only the order of merits matters.
    level_unit: Option<f64>,
    /// One over the scaled rule's unit of length.
    per_length: f64,
    interior_point: Vector,
    margin: f64,
    instant: f64,
}

/// A node that may take the packet, and from when.
#[derive(Clone, Copy)]
pub(super) struct Contact {
    pub time: f64,
    pub node: Segment,
}

/// The potential to exceed: that of the carrier, or of the best node that is eligible already.
#[derive(Clone, Copy)]
pub(super) struct Threshold {
    pub priority: Priority,
    /// What that node's offset adds.
    pub gain: f64,
}

impl ContactRule {
    pub fn new(rule: &RoutingRule, segments: &Segments) -> Self {
        let [finite_spread, spread] = segments.merit_spreads();
        let scaled =
            ScaledRule::new(rule, 1.0, || finite_spread, LEAST_UNIT * segments.bounds.size());
        let (unit, level_unit) = (scaled.units.length, scaled.level_unit(0.0));
        // Rounding grows with the coordinates, and with the distance that the times stand for.
        let top_speed = segments.iter().map(|it| it.velocity.x.abs()).fold(0.0, f64::max);
        let size = segments.bounds.half_extent().x + top_speed * segments.duration;
        let margin = HYSTERESIS + 16.0 * f64::EPSILON * size / unit;
        let eligibility =
            Eligibility::new(&scaled, spread / level_unit.unwrap_or(1.0), margin, f64::INFINITY);
        Self {
            region: rule.region().set().clone(),
            reach: eligibility.bounds().scaled(unit),
            range: eligibility.reach().max(LEAST_RANGE) * unit,
            interior_point: scaled.region.interior_point(),
            scaled,
            eligibility,
            level_unit,
            per_length: 1.0 / unit,
            margin,
            instant: INSTANT * segments.duration,
        }
    }

    /// C, the cost of a hop to `offset`.
    pub fn cost(&self, offset: Vector) -> f64 {
        self.scaled.cost(offset * self.per_length)
    }

    /// What a node must exceed to be preferred to `node`, if that is eligible at `time`.
    pub fn threshold_of(&self, carrier: &Segment, node: &Segment, time: f64) -> Threshold {
        let gain = self.eligibility.gain(0.0, self.offset(carrier, node, time));
        Threshold { priority: node.priority, gain }
    }

    /// False only if no node exceeds the threshold that has at most this merit, and whose offset
    /// along x is within `spread` of `ahead`.
    #[inline(always)]
    pub fn may_exceed(&self, threshold: &Threshold, merit: f64, ahead: f64, spread: f64) -> bool {
        let Some(unit) = self.level_unit else { return merit >= threshold.priority.merit };
        let Eligibility { slope, headroom, .. } = self.eligibility;
        let by_offset = (slope * ahead + slope.abs() * spread) * self.per_length + headroom;
        // One margin is the rule's own, and the other is for rounding.
        (merit - threshold.priority.merit) / unit + by_offset + 2.0 * self.margin >= threshold.gain
    }

    /// Whether a node of this priority would exceed the threshold from some place in the region.
    #[inline(always)]
    pub fn can_outrank(&self, threshold: &Threshold, node: Priority) -> bool {
        let rise = self.rise(node, threshold.priority);
        rise + self.eligibility.best_gain() + 2.0 * self.margin > threshold.gain
    }

    /// The first moment, from `now` until either segment ends, at which `node` is eligible.
    #[inline]
    pub fn first_contact(&self, carrier: &Segment, node: Segment, now: f64) -> Option<Contact> {
        let (from, end) = (now.max(node.start), carrier.end.min(node.end));
        let rise = self.rise(node.priority, carrier.priority);
        if from >= end || rise + self.eligibility.best_gain() + self.margin <= 0.0 {
            return None;
        }
        let offset = self.offset(carrier, &node, from);
        let offset = offset - (offset - self.interior_point) * EDGE;
        let velocity = self.relative_velocity(carrier, &node) * (1.0 - EDGE);
        let wait = self.eligibility.exact_entry(rise, offset, velocity, end - from)?;
        // A contact just at a fix is judged by the velocities that follow it.
        let is_in_time = wait == 0.0 || from + wait < end - self.instant;
        is_in_time.then_some(Contact { time: from + wait, node })
    }

    /// Whether `node` is eligible on a snapshot taken at `time`.
    #[inline]
    pub fn is_eligible(&self, carrier: &Segment, node: &Segment, time: f64) -> bool {
        let offset = self.offset(carrier, node, time);
        self.eligibility.region.contains(offset - (offset - self.interior_point) * EDGE)
            && self.eligibility.gain(self.rise(node.priority, carrier.priority), offset) > 0.0
    }

    /// Whether [`first_contact`](Self::first_contact) can see ahead. It cannot if a cost that is not
    /// convex has a price.
    pub fn has_entry_times(&self) -> bool {
        self.scaled.offset_gain.as_ref().is_none_or(|gain| gain.bulge().is_none())
    }

    /// Whether a contact of `carrier` comes before another, or comes with it and has the better
    /// node: the one with the higher gain, or else the gain that grows faster, or else the priority.
    pub fn prefers(&self, carrier: &Segment, this: &Contact, other: &Contact) -> bool {
        if (this.time - other.time).abs() > self.instant {
            return this.time < other.time;
        }
        let by_offset = |node| self.eligibility.gain(0.0, self.offset(carrier, node, this.time));
        let lead = self.rise(this.node.priority, other.node.priority)
            + (by_offset(&this.node) - by_offset(&other.node));
        let growth = self.eligibility.growth(self.relative_velocity(&other.node, &this.node));
        if lead.abs() > self.margin {
            lead > 0.0
        } else if growth != 0.0 {
            growth > 0.0
        } else {
            this.node.priority > other.node.priority
        }
    }

    #[inline]
    fn rise(&self, node: Priority, carrier: Priority) -> f64 {
        match self.level_unit {
            Some(unit) => (node.merit - carrier.merit) / unit,
            None if node > carrier => 1.0,
            None => -1.0,
        }
    }

    #[inline]
    fn offset(&self, carrier: &Segment, node: &Segment, time: f64) -> Vector {
        (node.at(time) - carrier.at(time)) * self.per_length
    }

    /// Without what rounding alone would add along the pull, or to nodes that move together.
    #[inline]
    fn relative_velocity(&self, carrier: &Segment, node: &Segment) -> Vector {
        let mut velocity = node.velocity - carrier.velocity;
        if velocity.x.abs() <= HYSTERESIS * node.velocity.largest_coordinate() {
            velocity.x = 0.0;
        }
        let velocity = velocity * self.per_length;
        if velocity.dot(velocity) == 0.0 { Vector::ZERO } else { velocity }
    }
}
