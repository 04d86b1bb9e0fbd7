//! Random draws from the prior: the network as it is before the packet has revealed any of it.

mod alias;
mod cells;
mod crossing;
mod diffusion;
mod generator;
mod inverse_cdf;
mod kinds;
mod level_index;
mod mirror;
mod neighbours;
mod proposal;
mod stream;

pub(super) use cells::heading_cells;
pub(super) use crossing::CrossingSampler;
pub(super) use diffusion::Diffusion;
pub(super) use kinds::KindTable;
pub(super) use neighbours::NeighbourSampler;
pub(super) use proposal::Proposal;
pub(super) use stream::RandomStream;
