//! The model that every engine computes on: typed parts that are valid by construction.
//!
//! A [`Scenario`] is a [`Mobility`], a [`RoutingRule`] and a [`Radio`], and a rule is a [`Region`],
//! a [`Potential`] and a [`Cost`]. Each constructor checks what it can judge by itself, so the
//! engines never check again. They compute on a [`Network`], which is the same in their own units.

mod assumptions;
mod chance;
mod cost;
pub(crate) mod formula;
mod geometry;
pub(crate) mod key;
mod limits;
mod merit_check;
mod merit_spread;
mod mobility;
mod network;
mod potential;
mod radio;
mod region;
mod round;
mod rule;
mod scales;
mod scenario;
#[cfg(test)]
mod tests;
mod ticks;

pub(crate) use chance::SeededChance;
pub use cost::Cost;
pub(crate) use cost::HopCost;
pub(crate) use geometry::{Bounds, ConvexSet, Polygon, Vector, ring};
pub(crate) use mobility::{DEFAULT_BEARING, Piece, TurnRates};
pub use mobility::{Headings, Mobility, Speeds};
pub(crate) use network::Network;
pub use potential::{Potential, ProtocolParameters};
pub use radio::Radio;
pub use region::{Region, Shape};
pub(crate) use round::Rounds;
pub use rule::RoutingRule;
pub(crate) use rule::{Eligibility, Envelope, HYSTERESIS, HopTerms, ScaledRule};
pub use scenario::Scenario;
pub(crate) use scenario::require_bearing_model;
pub(crate) use ticks::Ticks;
