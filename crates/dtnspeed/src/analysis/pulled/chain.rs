//! One stage of the chain at one resolution, as a linear map of the law.
//!
//! Let p be the share of time on each kind of carrier. Let W be the rate of hops to each class of
//! merit and each site of the mesh. Then
//!
//! ```text
//! W′ = (families B, C and D, from p) + (relays, from W),
//! p′ = (family A + Σ W′ P_E) / (r0 + r_C + r_D).
//! ```
//!
//! The stationary law is the fixed point of this map.

use std::cell::Cell;

use super::best_neighbour::{CarrierTurns, PulledRelays};
use super::entry_tables::EntryTables;
use super::flux::PairFlux;
use super::population::{MeritClass, PooledKind};
use super::scheme::Discretisation;
use crate::analysis::options::Approximation;
use crate::numerics::kernels::{add_scaled, dot};
use crate::numerics::matrix::Matrix;

/// The least ride time per hop that is told apart from none.
pub(super) const LEAST_RIDE_TIME: f64 = 1e-30;

/// Time shares and rates have one arbitrary factor in common.
pub(super) struct PulledLaw {
    /// p, for each kind.
    pub rides: Vec<f64>,
    /// W, in a row of sites for each class.
    pub hops: Vec<f64>,
}

pub(super) struct PulledChain<'a> {
    pub scheme: &'a Discretisation<'a>,
    pub approximation: Approximation,
    pub relays: PulledRelays,
    pub flux: PairFlux,
    pub entry_tables: EntryTables,
    turns: CarrierTurns,
    /// Family C. A row for each class of carrier, as laid out by [`set_neighbour_turns`].
    neighbour_turns: Matrix,
    /// r_C, for each class.
    pub neighbour_rates: Vec<f64>,
    /// The stages so far, as a measure of work.
    pub stages: Cell<usize>,
}

impl<'a> PulledChain<'a> {
    pub fn new(scheme: &'a Discretisation<'a>, approximation: Approximation) -> Self {
        let has_memory = approximation == Approximation::SecondOrder;
        let relays =
            PulledRelays::new(scheme, scheme.mesh.unseen_areas(scheme.profile, has_memory));
        let flux = PairFlux::new(scheme);
        let entry_tables = EntryTables::new(scheme, &flux, &relays.keep_chances);
        let (classes, mesh) = (&scheme.population.classes, &scheme.mesh);
        let mut neighbour_turns = Matrix::zeros(classes.len(), classes.len() * mesh.columns.len());
        for (row, eligibility) in neighbour_turns.rows_mut().zip(&flux.eligibility) {
            set_neighbour_turns(row, classes, eligibility);
        }
        let mut nodes = Matrix::zeros(classes.len(), mesh.columns.len());
        for (nodes, class) in nodes.rows_mut().zip(classes) {
            for (column, cells) in mesh.cells() {
                nodes[column] = scheme.network.density * class.weight * mesh.area(cells);
            }
        }
        let rate = |chances| scheme.network.turn_rate * dot(chances, nodes.entries());
        let neighbour_rates = neighbour_turns.rows().map(rate).collect();
        let (turns, stages) = (CarrierTurns::new(scheme), Cell::new(0));
        Self {
            scheme,
            approximation,
            relays,
            flux,
            entry_tables,
            turns,
            neighbour_turns,
            neighbour_rates,
            stages,
        }
    }

    /// Families A and B, for carriers with these [shares of the turns](Discretisation::turns_by_class). See
    /// [`CarrierTurns::add`].
    pub fn add_turns(&self, class_shares: &[f64], hops: &mut Matrix) -> Vec<f64> {
        let (bins, turn_rate) = (&self.scheme.bins, self.scheme.network.turn_rate);
        let mut turns = vec![0.0; bins.count + 1];
        for (on_edges, time) in bins.carrier_edges.iter().zip(class_shares) {
            for (edge, share) in on_edges.iter() {
                let known = if self.approximation == Approximation::SecondOrder { edge } else { 0 };
                turns[known] += turn_rate * time * share;
            }
        }
        self.turns.add(self.scheme, &turns, hops)
    }

    /// The hops of families B and C and the relays, whose receivers are a fair sample of their
    /// class. Also the rates of family A, as [`Self::add_turns`] gives them.
    pub fn class_hops(&self, rides: &[f64], hops: &[f64]) -> (Matrix, Vec<f64>) {
        let (scheme, mut next) = (self.scheme, self.scheme.no_hops());
        let kept_turns = self.add_turns(&scheme.turns_by_class(rides), &mut next);
        self.add_neighbour_turns(rides, &mut next);
        self.relays.add(scheme, hops, &mut next);
        (next, kept_turns)
    }

    /// Family C. Within a class, its receivers are in proportion to their turn rates.
    pub fn add_neighbour_turns(&self, rides: &[f64], hops: &mut Matrix) {
        let scheme = self.scheme;
        let turned = self.neighbour_turns.weighted_sum(&scheme.by_class(rides));
        scheme.add_per_node(hops, |column, class| {
            scheme.network.turn_rate * turned[class * scheme.mesh.columns.len() + column]
        });
    }

    /// For each kind, the rides that start after a hop of family D, and those of family C beyond its
    /// even share of its class's.
    fn starts_by_kind(&self, rides: &[f64]) -> Vec<f64> {
        let mut starts = self.entry_tables.kept.weighted_sum(rides);
        if self.scheme.network.turn_rates.is_some() {
            let (population, mut hops) = (&self.scheme.population, self.scheme.no_hops());
            self.add_neighbour_turns(rides, &mut hops);
            for (index, class) in population.classes.iter().enumerate() {
                let kept = dot(&hops[index], &self.relays.keep_chances[index]);
                class
                    .kinds
                    .clone()
                    .for_each(|kind| starts[kind] += kept * population.extra_turn_share(kind));
            }
        }
        starts
    }

    /// The law after one more stage.
    pub fn stage(&self, PulledLaw { rides, hops }: &PulledLaw) -> PulledLaw {
        self.stages.set(self.stages.get() + 1);
        let (mut next, kept_turns) = self.class_hops(rides, hops);
        if self.approximation == Approximation::Basic {
            self.entry_tables.add(self.scheme, &self.flux, rides, &mut next);
            let next = self.with_receivers_redrawn(&next);
            let rides = self.rides(&next, &kept_turns, &vec![0.0; rides.len()]);
            return PulledLaw { rides, hops: next.into_entries() };
        }
        let next_rides = self.rides(&next, &kept_turns, &self.starts_by_kind(rides));
        self.entry_tables.add(self.scheme, &self.flux, rides, &mut next);
        PulledLaw { rides: next_rides, hops: next.into_entries() }
    }

    /// The time on each kind. A ride starts after a turn that keeps the packet, after one of the
    /// `class_hops`, or after one that is given `by_kind`.
    fn rides(&self, class_hops: &Matrix, kept_turns: &[f64], by_kind: &[f64]) -> Vec<f64> {
        let population = &self.scheme.population;
        let starts: Vec<f64> = (population.classes.iter().enumerate())
            .map(|(i, class)| {
                kept_turns[i] + dot(&class_hops[i], &self.relays.keep_chances[i]) / class.weight
            })
            .collect();
        let time = |(i, kind): (usize, &PooledKind)| {
            let rate = self.neighbour_rates[kind.class] + self.entry_tables.rates[i];
            let extra_turns = kept_turns[kind.class] * (kind.relative_rate - 1.0);
            (kind.weight * (starts[kind.class] + extra_turns) + by_kind[i])
                / (self.scheme.network.turn_rate * kind.relative_rate + rate)
        };
        population.kinds.iter().enumerate().map(time).collect()
    }

    /// For the basic approximation: the same hops to each site, with receivers of a random class.
    fn with_receivers_redrawn(&self, hops: &Matrix) -> Matrix {
        let classes = &self.scheme.population.classes;
        let at_sites = hops.weighted_sum(&vec![1.0; classes.len()]);
        let mut redrawn = self.scheme.no_hops();
        for (i, class) in classes.iter().enumerate() {
            add_scaled(&mut redrawn[i], class.weight, &at_sites);
        }
        redrawn
    }

    /// The law after the packet is given to a random node, from which the iteration starts.
    pub fn first_guess(&self) -> PulledLaw {
        let (scheme, mut hops) = (self.scheme, self.scheme.no_hops());
        let mut turns = vec![0.0; scheme.bins.count + 1];
        turns[0] = 1.0;
        let kept_turns = self.turns.add(scheme, &turns, &mut hops);
        let rides =
            self.rides(&scheme.no_hops(), &kept_turns, &vec![0.0; scheme.population.kinds.len()]);
        PulledLaw { rides, hops: hops.into_entries() }
    }
}

/// For each class and then each column, the chance that a node was not eligible, and is so if it
/// turns to that class, times the class's turn rate over r0.
///
/// A node that is eligible at some place would be so with any better merit, so the chance that one
/// class is eligible and a worse one is not is the difference of their chances.
fn set_neighbour_turns(neighbour_turns: &mut [f64], classes: &[MeritClass], eligibility: &Matrix) {
    let (mut worse, mut eligible) = (0.0, vec![0.0; eligibility[0].len()]);
    let rows = neighbour_turns.chunks_exact_mut(eligible.len()).zip(eligibility.rows());
    for ((neighbour_turns, chances), class) in rows.zip(classes).rev() {
        for ((turned, chance), eligible) in
            neighbour_turns.iter_mut().zip(chances).zip(&mut eligible)
        {
            *turned = class.relative_rate * (chance * worse - *eligible).max(0.0);
            *eligible += class.weight * class.relative_rate * chance;
        }
        worse += class.weight * class.relative_rate;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Scenario;
    use crate::analysis::pulled::profile::RegionProfile;

    /// GMRES relies on it.
    #[test]
    fn stage_is_linear_in_laws_of_either_sign() {
        let scenario = Scenario::default().with(["pull=1.5", "turn_rate=30"]).unwrap();
        let profile = RegionProfile::new(&scenario.network().rule.region, 1.0);
        let scheme = Discretisation::new(scenario.network(), 1.5, &profile, 2).unwrap();
        let negated = |PulledLaw { rides, hops }: &PulledLaw| {
            let [rides, hops] = [rides, hops].map(|values| values.iter().map(|x| -x).collect());
            PulledLaw { rides, hops }
        };
        for approximation in [Approximation::SecondOrder, Approximation::Basic] {
            let chain = PulledChain::new(&scheme, approximation);
            let law = chain.first_guess();
            let (before, after) = (chain.stage(&negated(&law)), negated(&chain.stage(&law)));
            assert!(before.rides == after.rides && before.hops == after.hops);
        }
    }
}
