//! All that a packet's journey has revealed about the network.

mod block;
mod formers;
mod history;
mod horizon;
mod lanes;

pub(super) use formers::{Entry, Formers};
pub(super) use history::{History, Past};
pub(super) use horizon::{Horizon, Returns};
