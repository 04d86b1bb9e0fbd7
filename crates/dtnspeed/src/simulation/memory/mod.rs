//! All that a packet's journey has revealed about the network.
//!
//! That is two things. [`former_carriers`] holds the nodes that it has met. [`history`] holds where
//! no other node was eligible, and [`past`] tests a proposed node against it.

mod block;
mod carrier_set;
mod former_carriers;
mod history;
mod kernels;
mod lanes;
mod nearby;
mod past;
mod path_bounds;

pub(super) use block::WIDTH as BLOCK_STEPS;
pub(super) use carrier_set::FormerCarrier;
pub(super) use former_carriers::FormerCarriers;
pub(super) use history::PacketHistory;
pub(super) use nearby::Reentry;
pub(super) use past::PastTest;
