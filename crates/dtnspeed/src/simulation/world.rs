//! What all the packets of a run share.

use super::draw::{Diffusion, Kinds, Neighbours, Stream};
use super::luck::Odds;
use super::memory::{Horizon, Reach};
use super::rule::Rule;
use crate::model::Network;

#[derive(Clone, Debug)]
pub(super) struct World {
    pub rule: Rule,
    pub kinds: Kinds,
    pub neighbours: Neighbours,
    pub diffusion: Diffusion,
    pub odds: Odds,
    pub reach: Reach,
    pub horizon: Horizon,
    pub simd: pulp::Arch,
    pub density: f64,
    pub turn_rate: f64,
    /// 1 / r0.
    pub mean_leg: f64,
}

impl World {
    pub fn new(network: &Network) -> Self {
        let kinds = Kinds::new(network);
        let rule = Rule::new(network, kinds.spread());
        Self {
            neighbours: Neighbours::new(network, &rule, &kinds),
            odds: Odds::new(&rule),
            reach: Reach::new(&rule, &kinds),
            diffusion: Diffusion::new(&kinds, network.turn_rate),
            rule,
            kinds,
            horizon: Horizon::first(network.turn_rate),
            simd: pulp::Arch::new(),
            density: network.density,
            turn_rate: network.turn_rate,
            mean_leg: 1.0 / network.turn_rate,
        }
    }

    /// The time from one turn of a node to its next.
    #[inline(always)]
    pub fn leg_duration(&self, stream: &mut Stream) -> f64 {
        stream.exponential() * self.mean_leg
    }
}
