//! The part of a rule that judges a link, for engines in which potentials belong to nodes.

use super::RoutingRule;
use crate::model::{ConvexSet, Vector};

/// The region is widened by this share, so that its edge belongs to it despite rounding.
const EDGE: f64 = 1e-11;

/// Where a hop may go, and what it must gain. The default is any link, for nothing.
#[derive(Clone, Debug, Default)]
pub(crate) struct HopTerms {
    /// With a point well inside it.
    region: Option<(ConvexSet, Vector)>,
    price: f64,
    toll: f64,
}

impl HopTerms {
    pub fn of(rule: &RoutingRule) -> Self {
        let (set, potential) = (rule.region.set(), &rule.potential);
        Self {
            region: Some((set.clone(), set.interior_point())),
            price: potential.price(),
            toll: potential.toll(),
        }
    }

    /// The same for links of at most this length, without a region that holds them all.
    pub fn within(self, range: f64) -> Self {
        let holds_all = |set: &ConvexSet| matches!(*set, ConvexSet::Ellipse { centre: 0.0, semi_minor, .. } if semi_minor >= range);
        Self { region: self.region.filter(|(set, _)| !holds_all(set)), ..self }
    }

    /// price · cost + toll.
    #[inline]
    pub fn charge(&self, cost: f64) -> f64 {
        self.price * cost + self.toll
    }

    /// Whether the region holds an offset, which is asked for only if that matters.
    #[inline]
    pub fn allows(&self, offset: impl FnOnce() -> Vector) -> bool {
        self.region.as_ref().is_none_or(|(set, inside)| {
            let offset = offset();
            set.contains(offset - (offset - *inside) * EDGE)
        })
    }
}
