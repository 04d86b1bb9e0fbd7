//! The network and the routing rule: what both engines compute on.

mod convex_set;
mod eligible_set;
mod formula;
mod headings;
mod hop_cost;
mod network;
mod nudge;
mod offset_gain;
mod piece;
mod polygon;
pub(crate) mod ring;
mod scenario;
mod speeds;
mod vector;

pub(crate) use convex_set::{Bounds, ConvexSet};
pub(crate) use eligible_set::{EligibleSet, LevelSetBox};
pub(crate) use headings::Headings;
pub(crate) use network::Network;
pub(crate) use offset_gain::OffsetGain;
pub(crate) use piece::Piece;
pub(crate) use polygon::Polygon;
pub use scenario::{Scenario, Unchecked};
pub(crate) use speeds::Speeds;
pub(crate) use vector::Vector;
