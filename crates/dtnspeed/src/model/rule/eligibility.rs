//! When and where a node is eligible: the one question that the engines ask of a rule.
//!
//! While a node and the carrier both move straight, the node's offset is `offset + t · velocity`.
//! It is in the convex region during one interval of t. Its gain is constant, linear or concave in
//! t, and so positive during one interval too. The *entry time* is where their overlap starts.
//!
//! Merits come here as *levels*, scaled by [`ScaledRule::level_unit`], and a *rise* is the node's
//! level less the carrier's.

use super::{EligibleSet, Envelope, LevelSetBox, ScaledRule};
use crate::model::{Bounds, ConvexSet, Vector};

/// Where the gain depends on the offset, a hop must gain at least this much. A node whose gain has
/// just passed zero leaves the old carrier with a gain of zero, and rounding alone must not send the
/// packet back.
pub(crate) const HYSTERESIS: f64 = 1e-9;

/// A rule, prepared for levels that lie within a known spread.
///
/// Unless the rule is priced, the gain is `rise + slope · x − margin`.
#[derive(Clone, Debug)]
pub(crate) struct Eligibility {
    pub region: ConvexSet,
    /// The sign of the pull: −1, 0 or 1. It is 0 for a priced rule.
    pub slope: f64,
    /// No gain is above `rise + slope · x + headroom`, even after rounding.
    pub headroom: f64,
    /// Holds every offset at which a node can be eligible.
    pub envelope: Envelope,
    margin: f64,
    priced: Option<PricedSets>,
}

#[derive(Clone, Debug)]
struct PricedSets {
    set: EligibleSet,
    /// From the outermost inwards.
    level_sets: Vec<LevelSetBox>,
    /// One for each level set.
    envelopes: Vec<Envelope>,
}

impl Eligibility {
    /// For levels that differ by at most `spread`. `margin` is [`HYSTERESIS`], or more where the
    /// engine's coordinates are large. Level sets are nested until one has less than `least_area`.
    pub fn new(rule: &ScaledRule, spread: f64, margin: f64, least_area: f64) -> Self {
        let (region, envelope) = (rule.region.clone(), Envelope::around(&rule.region));
        let ranked =
            Self { region, slope: 0.0, headroom: 0.0, envelope, margin: 0.0, priced: None };
        if let Some(gain) = rule.offset_gain.clone() {
            let set = EligibleSet::new(gain.with_extra_toll(margin), &ranked.region, spread);
            let level_sets = set.level_sets(least_area);
            let envelopes: Vec<_> =
                level_sets.iter().map(|it| envelope.narrowed_to(it, &set.offset_gain)).collect();
            let (headroom, envelope) = (set.peak, envelopes[0]);
            Self {
                headroom,
                envelope,
                priced: Some(PricedSets { set, level_sets, envelopes }),
                ..ranked
            }
        } else if rule.pull != 0.0 {
            Self { slope: rule.pull.signum(), margin, headroom: -margin / 2.0, ..ranked }
        } else {
            ranked
        }
    }

    /// Whether only the order of the merits matters.
    pub fn is_by_rank(&self) -> bool {
        self.slope == 0.0 && self.priced.is_none()
    }

    #[inline(always)]
    pub fn is_priced(&self) -> bool {
        self.priced.is_some()
    }

    /// Whether the price and toll are more than any hop can gain.
    pub fn never_hops(&self) -> bool {
        self.priced.as_ref().is_some_and(|priced| priced.set.is_empty)
    }

    /// The gain of a hop to `offset` that raises the level by `rise`.
    #[inline(always)]
    pub fn gain(&self, rise: f64, offset: Vector) -> f64 {
        match &self.priced {
            None => rise + self.slope * offset.x - self.margin,
            Some(priced) => rise + priced.set.offset_gain.at(offset),
        }
    }

    /// An upper bound on the gain of a hop that leaves the level as it is.
    #[inline]
    pub fn best_gain(&self) -> f64 {
        let Envelope { centre, axes, .. } = self.envelope;
        self.slope * (centre.x + self.slope * axes.x) + self.headroom
    }

    /// How long it takes, up to `duration`, until a node that starts at `offset` is eligible.
    #[inline(always)]
    pub fn entry(&self, rise: f64, offset: Vector, velocity: Vector, duration: f64) -> Option<f64> {
        if let Some(PricedSets { set, .. }) = &self.priced {
            return set.entry(rise, offset, velocity, duration);
        }
        let (gain, growth) = (self.gain(rise, offset), self.growth(velocity));
        let (mut enter, mut leave) = (0.0, duration);
        if gain <= 0.0 {
            if growth <= 0.0 {
                return None;
            }
            enter = -gain / growth;
        } else if growth < 0.0 {
            leave = leave.min(-gain / growth);
        }
        let (first, last) = self.region.passage(offset, velocity)?;
        let enter = first.max(enter);
        (enter <= last.min(leave)).then_some(enter)
    }

    /// The same, but a gain that the pull makes grow needs no margin: it cannot lead back. So the
    /// hop comes exactly as the node draws level.
    #[inline(always)]
    pub fn exact_entry(
        &self,
        rise: f64,
        offset: Vector,
        velocity: Vector,
        duration: f64,
    ) -> Option<f64> {
        let margin = if self.growth(velocity) > 0.0 { self.margin } else { 0.0 };
        self.entry(rise + margin, offset, velocity, duration)
    }

    /// How fast the pull alone raises the gain of a node with this relative velocity.
    #[inline(always)]
    pub fn growth(&self, velocity: Vector) -> f64 {
        self.slope * velocity.x
    }

    /// A box round the offsets at which a node can be eligible.
    pub fn bounds(&self) -> Bounds {
        self.priced.as_ref().map_or_else(|| self.region.bounds(), |it| it.set.outermost.bounds)
    }

    /// How far hops reach: the region's size of 1, or less if long hops do not pay.
    pub fn reach(&self) -> f64 {
        self.priced.as_ref().map_or(1.0, |_| self.bounds().including(Vector::ZERO).size())
    }

    /// Holds the offsets at which a node can be eligible, if it raises the level by at most `rise`.
    #[inline]
    pub fn envelope_for(&self, rise: f64) -> &Envelope {
        let Some(PricedSets { level_sets, envelopes, .. }) = &self.priced else {
            return &self.envelope;
        };
        &envelopes[level_sets[1..].partition_point(|level_set| level_set.level <= -rise)]
    }

    /// Disjoint boxes that cover the eligible offsets, each with the most that an offset there adds
    /// to the gain. Under a pull alone they are `slices` of the region's length, from its best end.
    pub fn cover(&self, slices: &[[f64; 2]]) -> Vec<(Bounds, f64)> {
        if let Some(priced) = &self.priced {
            return priced.cover();
        }
        let Bounds { low, high } = self.region.bounds();
        let [best, worst] = if self.slope > 0.0 { [high.x, low.x] } else { [low.x, high.x] };
        let strip = |slice: &[f64; 2]| {
            let [near, far] = slice.map(|share| best + share * (worst - best));
            (self.region.bounds_between(near.min(far), near.max(far)), self.slope * near)
        };
        slices.iter().map(strip).collect()
    }
}

impl PricedSets {
    /// The innermost box, and four boxes for the frame between each other one and the next.
    fn cover(&self) -> Vec<(Bounds, f64)> {
        let nested = &self.level_sets;
        let mut boxes = vec![(nested[nested.len() - 1].bounds, self.set.peak)];
        for (outer, inner) in nested.iter().zip(&nested[1..]) {
            let (Bounds { low, high }, hole) = (outer.bounds, inner.bounds);
            let sides = [
                [low, Vector::new(hole.low.x, high.y)],
                [Vector::new(hole.high.x, low.y), high],
                [Vector::new(hole.low.x, low.y), Vector::new(hole.high.x, hole.low.y)],
                [Vector::new(hole.low.x, hole.high.y), Vector::new(hole.high.x, high.y)],
            ];
            boxes.extend(sides.map(|[low, high]| (Bounds { low, high }, inner.level)));
        }
        boxes.retain(|(bounds, _)| bounds.area() > 0.0);
        boxes
    }
}
