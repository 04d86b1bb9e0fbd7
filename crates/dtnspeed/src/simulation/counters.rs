//! Counts about the simulation itself, from which the run sets its batches, cutoff and warm-up.

use super::cutoff::ReturnHistogram;

#[derive(Clone, Debug)]
pub struct PacketCounters {
    /// A count of elementary operations, each some twenty nanoseconds. Unlike a clock, it repeats.
    pub work: u64,
    /// The nodes that the packet has come to know, most often by a hop.
    pub new_carriers: u64,
    pub returns: ReturnHistogram,
}

impl PacketCounters {
    pub const ZERO: Self = Self { work: 0, new_carriers: 0, returns: ReturnHistogram::NONE };
}
