//! One simulated packet.
//!
//! [`state`] is what it knows, [`search`] finds its next receiver, and [`advance`] moves it on, or
//! [`rounds`] if its radio has a beacon, or [`reveal`] if the nodes turn often. [`dispatch`] chooses
//! among those three.

mod advance;
mod dispatch;
mod reveal;
mod rounds;
mod search;
mod state;
#[cfg(test)]
mod tests;

pub(super) use state::SimulatedPacket;
