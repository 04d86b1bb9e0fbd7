//! The network and the routing rule: what both engines compute on.

mod formula;
mod headings;
mod network;
mod piece;
mod polygon;
mod region;
mod scenario;
mod speeds;
mod vector;

pub(crate) use headings::Headings;
pub(crate) use network::Network;
pub(crate) use piece::Piece;
pub(crate) use polygon::Polygon;
pub(crate) use region::{Bounds, Region};
pub(crate) use scenario::RuleDraft;
pub use scenario::Scenario;
pub(crate) use speeds::Speeds;
pub(crate) use vector::Vector;
