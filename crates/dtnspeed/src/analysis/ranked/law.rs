//! The stationary law of a ranked rule, per unit time, and the figures that follow from it.
//!
//! With p the time share of each kind and W the rate of hops to each rank and offset r,
//!
//! ```text
//! V_p = Σ p v cos θ + Σ W x,      C_p = Σ W C(r) / V_p.
//! ```

use super::arrivals::CarrierShare;
use super::geometry::Geometry;
use crate::model::Network;
use crate::numerics::kernels::dot;
use crate::{Breakdown, Causes};

/// The hops that reach one rank.
#[derive(Clone, Debug)]
pub(super) struct RankHops {
    /// W, for each position.
    pub rates: Vec<f64>,
    pub causes: Causes,
}

/// The lists run from the worst rank to the best. Time shares and rates share one arbitrary
/// factor: divide by [`RankedLaw::time`].
#[derive(Clone, Debug, Default)]
pub(super) struct RankedLaw {
    /// p, for each kind.
    pub carriers: Vec<CarrierShare>,
    /// r_D, for each kind.
    pub entry_rates: Vec<f64>,
    /// For each rank.
    pub hops: Vec<RankHops>,
    /// The largest relative residual that the linear solver left.
    pub residual: f64,
}

/// Means per unit time.
#[derive(Clone, Copy, Debug)]
pub(super) struct MeanRates {
    /// Progress made on a carrier.
    pub riding: f64,
    /// Progress made by hops.
    pub hopping: f64,
    /// The mean speed of the carrier, whichever way it goes.
    pub carrier_speed: f64,
    /// The progress counted without sign, of hops and of the rides that hops chose. It is the scale
    /// against which a speed near zero is judged.
    pub gross_progress: f64,
    /// The cost of hops per unit time.
    pub cost_rate: f64,
    pub hop_rate: f64,
    /// The hop rate, by cause.
    pub causes: Causes,
    /// See [`RankedLaw::residual`].
    pub residual: f64,
}

impl MeanRates {
    pub fn speed(&self) -> f64 {
        self.riding + self.hopping
    }

    /// C_p. It means nothing unless the speed is positive.
    pub fn cost(&self) -> f64 {
        self.cost_rate / self.speed()
    }

    pub fn is_finite(&self) -> bool {
        (self.speed() + self.cost_rate + self.hop_rate).is_finite()
    }

    pub fn breakdown(&self) -> Breakdown {
        Breakdown { riding: self.riding, hopping: self.hopping, hops: self.causes }
    }
}

impl RankedLaw {
    pub fn time(&self) -> f64 {
        self.carriers.iter().map(|carrier| carrier.time_share).sum()
    }

    /// `costs` has the cost of a hop to each position.
    pub fn totals(&self, network: &Network, geometry: &Geometry, costs: &[f64]) -> MeanRates {
        let time = self.time();
        let over_rides = |value: fn(&CarrierShare) -> f64| {
            self.carriers.iter().map(|ride| ride.time_share * value(ride)).sum::<f64>() / time
        };
        let over_hops = |values: &[f64]| {
            self.hops.iter().map(|hops| dot(&hops.rates, values)).sum::<f64>() / time
        };
        let distances: Vec<f64> = geometry.progress.iter().map(|x| x.abs()).collect();
        let carrier_speed = over_rides(|ride| ride.velocity.length());
        let by_cause = |rate: fn(&Causes) -> f64| {
            self.hops.iter().map(|hops| rate(&hops.causes)).sum::<f64>() / time
        };
        let causes = Causes {
            carrier_turns: by_cause(|causes| causes.carrier_turns),
            neighbour_turns: by_cause(|causes| causes.neighbour_turns),
            entries: by_cause(|causes| causes.entries),
            relays: by_cause(|causes| causes.relays),
            beacons: 0.0,
        };
        let hop_rate =
            causes.carrier_turns + causes.neighbour_turns + causes.entries + causes.relays;
        // The share of the riding that is due to the rule. Without hops, the carriers would be a
        // fair sample of the nodes.
        let rule_share = (hop_rate / network.turn_rate).min(1.0);
        MeanRates {
            riding: over_rides(|ride| ride.velocity.x),
            hopping: over_hops(&geometry.progress),
            carrier_speed,
            gross_progress: rule_share * carrier_speed + over_hops(&distances),
            cost_rate: over_hops(costs),
            hop_rate,
            causes,
            residual: self.residual,
        }
    }
}
