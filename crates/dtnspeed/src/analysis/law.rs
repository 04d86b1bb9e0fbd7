//! The stationary law of the chain, per unit time, and the figures that follow from it.

use super::arrivals::Carrier;
use super::geometry::Geometry;
use super::matrix::dot;
use crate::model::Network;

/// Hops per unit time, by what causes them.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Causes {
    /// Family B: the carrier turns.
    pub carrier_turns: f64,
    /// Family C: a node in the region turns.
    pub neighbour_turns: f64,
    /// Family D: a node enters the region.
    pub entries: f64,
    /// The receiver of a hop sees a better node at once.
    pub relays: f64,
}

impl Causes {
    pub fn total(&self) -> f64 {
        self.carrier_turns + self.neighbour_turns + self.entries + self.relays
    }
}

/// The hops that reach one rank.
#[derive(Clone, Debug)]
pub(super) struct Hops {
    /// W, for each position.
    pub rates: Vec<f64>,
    pub causes: Causes,
}

/// Both lists run from the worst rank to the best. Time shares and rates share one arbitrary
/// factor: divide by [`Law::time`].
#[derive(Clone, Debug, Default)]
pub(super) struct Law {
    /// p, for each kind.
    pub carriers: Vec<Carrier>,
    /// For each rank.
    pub hops: Vec<Hops>,
    /// The largest relative residual that the linear solver left.
    pub residual: f64,
}

/// Means per unit time.
#[derive(Clone, Copy, Debug)]
pub(super) struct Totals {
    /// Progress made on a carrier.
    pub riding: f64,
    /// Progress made by hops.
    pub hopping: f64,
    /// Progress with every step back counted forwards: the scale against which a speed is small.
    pub gross_progress: f64,
    pub spending: f64,
    /// The same for costs, which may be negative.
    pub gross_spending: f64,
    pub hop_rate: f64,
    /// See [`Law::residual`].
    pub residual: f64,
}

impl Totals {
    pub fn speed(&self) -> f64 {
        self.riding + self.hopping
    }
}

impl Law {
    pub fn time(&self) -> f64 {
        self.carriers.iter().map(|carrier| carrier.time_share).sum()
    }

    pub fn totals(&self, network: &Network, geometry: &Geometry) -> Totals {
        let time = self.time();
        let over_rides = |value: fn(&Carrier) -> f64| {
            self.carriers.iter().map(|ride| ride.time_share * value(ride)).sum::<f64>() / time
        };
        let over_hops = |values: &[f64]| {
            self.hops.iter().map(|hops| dot(&hops.rates, values)).sum::<f64>() / time
        };
        let sizes = |values: &[f64]| values.iter().map(|value| value.abs()).collect::<Vec<_>>();
        let costs = geometry.values_of(|offset| network.cost(offset));
        Totals {
            riding: over_rides(|ride| ride.velocity.x),
            hopping: over_hops(&geometry.progress),
            gross_progress: over_rides(|ride| ride.velocity.length())
                + over_hops(&sizes(&geometry.progress)),
            spending: over_hops(&costs),
            gross_spending: over_hops(&sizes(&costs)),
            hop_rate: self.hops.iter().map(|hops| hops.causes.total()).sum::<f64>() / time,
            residual: self.residual,
        }
    }
}
