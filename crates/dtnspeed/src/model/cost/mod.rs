//! C, the cost of a hop.

mod check;
mod hop_cost;
mod wedge;

pub(crate) use self::hop_cost::HopCost;
use super::ConvexSet;
use super::formula::Formula;
use super::key::COST;
use crate::Error;

/// The variables of a cost formula, in the order of their values.
pub(super) const COST_VARIABLES: [&str; 4] = ["r", "phi", "x", "y"];

/// C, what one hop costs. The default is the paper's `r^2`.
#[derive(Clone, Debug, PartialEq)]
pub struct Cost(Formula);

impl Cost {
    /// A formula in the hop's length `r`, its angle `phi`, and its parts `x` and `y`.
    pub fn new(formula: &str) -> Result<Self, Error> {
        let parsed = Formula::parse(formula, &COST_VARIABLES);
        parsed.map(Self).map_err(|error| error.for_key(COST, formula))
    }

    /// The formula as it was written.
    pub fn formula(&self) -> &str {
        self.0.text()
    }

    /// The cost of hops within `region`, if it is finite and not negative throughout.
    pub(crate) fn within(&self, region: &ConvexSet) -> Result<HopCost, Error> {
        check::throughout(&self.0, region)?;
        Ok(HopCost::new(self.0.clone(), region.interior_point()))
    }
}

impl Default for Cost {
    fn default() -> Self {
        Self::new("r^2").expect("the paper's cost is valid")
    }
}
