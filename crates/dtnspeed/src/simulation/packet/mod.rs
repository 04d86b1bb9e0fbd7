//! One simulated packet.
//!
//! [`state`] is what it knows, [`search`] finds its next receiver, and [`advance`] moves it on.

mod advance;
mod search;
mod state;
#[cfg(test)]
mod tests;

pub(super) use state::SimulatedPacket;
