//! The routing rule: which node, if any, takes the packet from its carrier.
//!
//! A hop to a node at `offset` has the *gain*
//!
//! ```text
//! merit' − merit + pull · offset.x − price · C(offset) − toll
//! ```
//!
//! A node is *eligible* while it is in the region and that gain is positive, and the packet goes to
//! the eligible node with the largest gain. [`RoutingRule`] is the rule as the user gave it,
//! [`ScaledRule`] is the same in an engine's units, and [`Eligibility`] says when and where a moving
//! node is eligible.

mod convexity;
mod eligibility;
mod eligible_set;
mod envelope;
mod hop_terms;
mod offset_gain;
mod scaled;

use self::convexity::CostShape;
pub(crate) use self::eligibility::{Eligibility, HYSTERESIS};
use self::eligible_set::{EligibleSet, LevelSetBox};
pub(crate) use self::envelope::Envelope;
pub(crate) use self::hop_terms::HopTerms;
use self::offset_gain::{Charge, OffsetGain};
pub(crate) use self::scaled::ScaledRule;
use super::cost::HopCost;
use super::{Cost, Potential, Radio, Region, Vector};
use crate::Error;

/// When a packet hops, and to which node. The default is the paper's rule.
///
/// The packet goes to the node in the region with the largest gain, as soon as that is positive:
/// the rise in potential, less the price of the hop's cost, less the toll.
///
/// ```
/// use dtnspeed::{Cost, Potential, Region, RoutingRule};
///
/// let potential = Potential::new("v*cos(theta)")?.with_pull(1.0)?.with_price(0.5)?;
/// let rule = RoutingRule::new(Region::disk(3.0)?, potential, Cost::new("r^2")?)?;
/// // Between nodes of equal merit, a short hop forwards pays and a long one does not.
/// assert_eq!(rule.gain(0.0, [1.0, 0.0]), Some(0.5));
/// assert_eq!(rule.gain(0.0, [2.5, 0.0]), Some(-0.625));
/// assert_eq!(rule.gain(0.0, [4.0, 0.0]), None);
/// # Ok::<(), dtnspeed::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct RoutingRule {
    region: Region,
    potential: Potential,
    cost: Cost,
    hop_cost: HopCost,
    /// `None` for a rule with neither a price nor a toll.
    offset_gain: Option<OffsetGain>,
}

impl RoutingRule {
    /// The cost must be finite and not negative throughout the region. With a price and
    /// the ideal radio it must be convex too, which the engines check.
    pub fn new(region: Region, potential: Potential, cost: Cost) -> Result<Self, Error> {
        let hop_cost = cost.within(region.set())?;
        let (pull, price, toll) = (potential.pull(), potential.price(), potential.toll());
        let offset_gain = if price == 0.0 {
            (toll > 0.0).then(|| OffsetGain::new(pull, Charge::Square(0.0), toll))
        } else {
            let cost = hop_cost.clone();
            Some(match convexity::shape_of(&hop_cost, region.set()) {
                CostShape::Square([fixed, factor]) => {
                    OffsetGain::new(pull, Charge::Square(price * factor), toll + price * fixed)
                }
                CostShape::Convex => OffsetGain::new(pull, Charge::Convex { price, cost }, toll),
                CostShape::Bulging(at) => {
                    OffsetGain::new(pull, Charge::Bulging { price, cost, at }, toll)
                }
            })
        };
        Ok(Self { region, potential, cost, hop_cost, offset_gain })
    }

    /// F, where the packet can hop to.
    pub fn region(&self) -> &Region {
        &self.region
    }

    /// U, with its price and toll.
    pub fn potential(&self) -> &Potential {
        &self.potential
    }

    /// C, what a hop costs.
    pub fn cost(&self) -> &Cost {
        &self.cost
    }

    /// The gain of a hop to the offset `[x, y]` that raises the merit by `rise`. `None` outside
    /// the region.
    pub fn gain(&self, rise: f64, offset @ [x, y]: [f64; 2]) -> Option<f64> {
        self.region.contains(offset).then(|| match &self.offset_gain {
            Some(offset_gain) => rise + offset_gain.at(Vector::new(x, y)),
            None => rise + self.potential.pull() * x,
        })
    }

    /// The ideal radio needs a convex cost, to solve for when a node becomes eligible.
    pub(crate) fn check_cost_for(&self, radio: &Radio) -> Result<(), Error> {
        match self.offset_gain.as_ref().and_then(OffsetGain::bulge) {
            Some(place) if radio.beacon() == 0.0 => Err(convexity::refusal(&self.cost, place)),
            _ => Ok(()),
        }
    }

    /// Whether it has a price or a toll.
    pub(crate) fn is_priced(&self) -> bool {
        self.offset_gain.is_some()
    }

    /// Whether only the order of the merits matters, and not where in the region a node is.
    pub(crate) fn is_by_rank(&self) -> bool {
        self.potential.pull() == 0.0 && !self.is_priced()
    }

    /// merit(θ, v), which may be infinite or NaN.
    pub(crate) fn merit(&self, heading: f64, speed: f64) -> f64 {
        scaled::merit_near(&self.potential.merit, heading, speed, 1.0)
    }
}

impl Default for RoutingRule {
    fn default() -> Self {
        Self::new(Region::default(), Potential::default(), Cost::default())
            .expect("the paper's rule is valid")
    }
}
