//! The network and the routing rule: what both engines compute on.

mod bonus;
mod catchment;
mod cost;
mod formula;
mod headings;
mod network;
mod nudge;
mod piece;
mod polygon;
mod region;
pub(crate) mod ring;
mod scenario;
mod speeds;
mod vector;

pub(crate) use bonus::Bonus;
pub(crate) use catchment::{Catchment, Terrace};
pub(crate) use headings::Headings;
pub(crate) use network::Network;
pub(crate) use piece::Piece;
pub(crate) use polygon::Polygon;
pub(crate) use region::{Bounds, Region};
pub use scenario::{Scenario, Unchecked};
pub(crate) use speeds::Speeds;
pub(crate) use vector::Vector;
