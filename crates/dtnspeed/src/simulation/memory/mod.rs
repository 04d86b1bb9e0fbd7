//! All that a packet's journey has revealed about the network.

mod block;
mod formers;
mod history;
mod horizon;
mod kernels;
mod lanes;
mod nearby;
mod past;
mod reach;
mod trail;

pub(super) use block::WIDTH as CHAPTER_STEPS;
pub(super) use formers::Formers;
pub(super) use history::{History, MOST_STEPS};
pub(super) use horizon::{Horizon, Returns};
pub(super) use nearby::{Entry, Former};
pub(super) use past::Past;
pub(super) use reach::Reach;
