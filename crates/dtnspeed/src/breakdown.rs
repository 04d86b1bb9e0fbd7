//! Where a packet's progress and its hops come from.

use serde::Serialize;

use crate::model::Network;

/// The speed and the hop rate, split by source. The parts carry no errors of their own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Breakdown {
    /// The part of the speed that is made on carriers.
    pub riding: f64,
    /// The part of the speed that is made by hops.
    pub hopping: f64,
    /// The hop rate, by cause.
    pub hops: Causes,
}

/// Hops per unit time, by what causes them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Causes {
    /// The paper's family B: the carrier turns, and a neighbour is then better.
    pub carrier_turns: f64,
    /// Family C: a node in the region turns, and becomes better than the carrier.
    pub neighbour_turns: f64,
    /// Family D: a better node enters the region, or one in it overtakes the carrier.
    pub entries: f64,
    /// The receiver of a hop sees a better node at once.
    pub relays: f64,
    /// The first hop of a round. With a beacon, this takes the place of the three families.
    #[serde(skip_serializing_if = "is_zero")]
    pub beacons: f64,
}

fn is_zero(rate: &f64) -> bool {
    *rate == 0.0
}

impl Breakdown {
    /// From the engines' units to the scenario's.
    pub(crate) fn in_user_units(self, network: &Network) -> Self {
        let (speed, rate) = (network.rule.units.speed, 1.0 / network.rule.units.time());
        let Causes { carrier_turns, neighbour_turns, entries, relays, beacons } = self.hops;
        Self {
            riding: self.riding * speed,
            hopping: self.hopping * speed,
            hops: Causes {
                carrier_turns: carrier_turns * rate,
                neighbour_turns: neighbour_turns * rate,
                entries: entries * rate,
                relays: relays * rate,
                beacons: beacons * rate,
            },
        }
    }
}
