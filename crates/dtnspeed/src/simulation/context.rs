//! The tables and constants that all the packets of a run share.

use super::control_variates::ProposalMeans;
use super::cutoff::CutoffDistance;
use super::draw::{Diffusion, KindTable, NeighbourSampler, RandomStream};
use super::reach::ReachBound;
use crate::model::Eligibility;
use crate::model::{HYSTERESIS, Network};

/// A priced rule's level sets are nested until one holds fewer nodes than this on average.
const FEWEST_NODES: f64 = 0.05;

/// A scenario, prepared for sampling. It is in engine units, and only `cutoff` changes in a run.
#[derive(Clone, Debug)]
pub(super) struct SimulationContext {
    pub rule: Eligibility,
    pub kinds: KindTable,
    pub neighbours: NeighbourSampler,
    pub diffusion: Diffusion,
    pub proposal_means: ProposalMeans,
    pub reach: ReachBound,
    pub cutoff: CutoffDistance,
    pub simd: pulp::Arch,
    pub density: f64,
    pub turn_rate: f64,
    /// The mean duration of a leg, the time between two turns of a node: 1 / r0.
    pub mean_leg: f64,
}

impl SimulationContext {
    pub fn new(network: &Network) -> Self {
        let kinds = KindTable::new(network);
        let rule = eligibility(network, kinds.level_range());
        Self {
            neighbours: NeighbourSampler::new(network, &rule, &kinds),
            proposal_means: ProposalMeans::new(&rule),
            reach: ReachBound::new(&rule, &kinds),
            diffusion: Diffusion::new(&kinds, network.turn_rate),
            rule,
            kinds,
            cutoff: CutoffDistance::initial(network.turn_rate),
            simd: pulp::Arch::new(),
            density: network.density,
            turn_rate: network.turn_rate,
            mean_leg: 1.0 / network.turn_rate,
        }
    }

    /// The time from one turn of a node to its next.
    #[inline(always)]
    pub fn leg_duration(&self, stream: &mut RandomStream) -> f64 {
        stream.exponential() * self.mean_leg
    }
}

/// The network's rule, for levels that differ by at most `spread`.
fn eligibility(network: &Network, spread: f64) -> Eligibility {
    // Rounding grows with the coordinates, which reach some mean free paths.
    let margin = HYSTERESIS * (1.0 + 0.01 / network.turn_rate);
    Eligibility::new(&network.rule, spread, margin, FEWEST_NODES / network.density)
}
