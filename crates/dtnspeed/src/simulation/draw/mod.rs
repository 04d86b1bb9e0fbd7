//! Draws from the network as it is before anything is known about it.

mod alias;
mod cells;
mod crossing;
mod diffusion;
mod generator;
mod kinds;
mod lottery;
mod mirror;
mod neighbours;
mod staircase;
mod stream;

pub(super) use crossing::Crossings;
pub(super) use diffusion::Diffusion;
pub(super) use kinds::Kinds;
pub(super) use neighbours::Neighbours;
pub(super) use stream::Stream;

use super::track::Kind;
use crate::model::Vector;

/// A node that may exist, at an offset from the holder.
#[derive(Clone, Copy, Debug)]
pub(super) struct Proposal {
    pub kind: Kind,
    pub offset: Vector,
}
