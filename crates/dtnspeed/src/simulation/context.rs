//! The tables and constants that all the packets of a run share.

use super::control_variates::ProposalMeans;
use super::cutoff::{CutoffDistance, age_limit};
use super::draw::{Diffusion, KindTable, NeighbourSampler};
use super::reach::ReachBound;
use crate::model::Eligibility;
use crate::model::{HYSTERESIS, Network, Rounds};

/// A priced rule's level sets are nested until one holds fewer nodes than this on average.
const FEWEST_NODES: f64 = 0.05;

/// Watching pays if, between two rounds, a node turns or crosses the region less often than this.
const WATCHED_BEACON: f64 = 0.5;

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
    /// The most blocks of its history that a packet remembers.
    pub age_limit: usize,
    pub simd: pulp::Arch,
    pub density: f64,
    /// The mean time between two turns of the kind that turns most often, and its inverse.
    pub shortest_leg: f64,
    pub highest_turn_rate: f64,
    /// The same time for the kind that turns least.
    pub longest_leg: f64,
    /// `None` for the ideal radio.
    pub rounds: Option<Rounds>,
    /// Whether rounds in which no node is eligible are skipped, by watching for the first that is.
    pub watches_between_rounds: bool,
    /// Whether the packet knows every node in its region, and not only those that were eligible.
    pub reveals_region: bool,
}

impl SimulationContext {
    pub fn new(network: &Network) -> Self {
        let kinds = KindTable::new(network);
        let rule = eligibility(network, kinds.level_range());
        let [shortest_leg, longest_leg] = kinds.mean_legs();
        let diffusion = Diffusion::new(&kinds);
        let is_convex = network.rule.offset_gain.as_ref().is_none_or(|it| it.bulge().is_none());
        let is_frequent =
            |rounds: &Rounds| rounds.beacon * (1.0 + network.turn_rate) < WATCHED_BEACON;
        Self {
            reveals_region: rule.is_by_rank()
                && network.rounds.is_none()
                && revealing_pays(network.neighbours(), longest_leg),
            neighbours: NeighbourSampler::new(network, &rule, &kinds),
            proposal_means: ProposalMeans::new(&rule, &kinds),
            reach: ReachBound::new(&rule, &kinds),
            age_limit: age_limit(network.density, network.turn_rate, &diffusion),
            diffusion,
            rule,
            kinds,
            cutoff: CutoffDistance::initial(longest_leg),
            simd: pulp::Arch::new(),
            density: network.density,
            shortest_leg,
            highest_turn_rate: network
                .turn_rates
                .as_ref()
                .map_or(network.turn_rate, |_| 1.0 / shortest_leg),
            longest_leg,
            rounds: network.rounds.clone(),
            watches_between_rounds: is_convex && network.rounds.as_ref().is_some_and(is_frequent),
        }
    }
}

/// The network's rule, for levels that differ by at most `spread`.
fn eligibility(network: &Network, spread: f64) -> Eligibility {
    // Rounding grows with the coordinates, which reach some mean free paths.
    let margin = HYSTERESIS * (1.0 + 0.01 / network.turn_rate);
    Eligibility::new(&network.rule, spread, margin, FEWEST_NODES / network.density)
}

/// Whether it is quicker to reveal the region, which holds so many `neighbours` on average. Both
/// bounds were measured: each revealed node is followed turn by turn, which saves proposals only
/// if the packet stays among the same few nodes for many turns.
fn revealing_pays(neighbours: f64, mean_leg: f64) -> bool {
    neighbours <= 4.0 && 1.0 / mean_leg >= 3.0 + 4.5 * neighbours
}
