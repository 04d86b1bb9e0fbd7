//! Points, boxes and convex sets in the plane.

mod bounds;
mod convex_set;
mod polygon;
pub(crate) mod ring;
mod vector;

pub(crate) use bounds::Bounds;
pub(crate) use convex_set::ConvexSet;
pub(crate) use polygon::Polygon;
pub(crate) use vector::Vector;
