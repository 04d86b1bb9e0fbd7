//! The balance equations of one panel of ranks, given the solution at all worse ranks.
//!
//! The packet leaves a kind of rank u as often as a ride starts there. Per unit share of the nodes,
//! and with e the exposure of [`super::march`],
//!
//! ```text
//! p (r0 + r_C + r_D) = r0 (e + ∫ p du′) + ∫ W(u, r) P_E(u, r) dr,
//! W(u, r) = m r0 ((1 − u) e + ∫ p (1 − u′) du′) / |F| + family D + relays,
//! ```
//!
//! where u′ runs over the worse ranks. The terms of W are families B and C, the nodes that enter at
//! the boundary, and the hops that follow a hop at once. At the panel's Gauss nodes these equations
//! are an affine fixed-point problem in p and W, which GMRES solves.
//!
//! If the turn rate r varies, turns leave a kind at the rate p r and lead to it in proportion to its
//! r, as does family C; and 1 − u becomes the chance that a turn leads to a worse rank.

use super::arrivals::{Arrivals, Inflow};
use super::geometry::Geometry;
use super::kinds::RankPanel;
use super::law::RankHops;
use crate::Causes;
use crate::analysis::options::Approximation;
use crate::model::Network;
use crate::numerics::gmres::fixed_point;
use crate::numerics::kernels::{add_scaled, dot};
use crate::numerics::matrix::Matrix;

/// What the march carries from panel to panel: integrals over all the ranks worse than some rank.
pub(super) struct WorseRanks {
    rides: RideIntegrals,
    /// ∫ W, for each position.
    hops: Vec<f64>,
}

impl WorseRanks {
    /// At the worst rank, where the exposure sets the law's scale.
    pub fn at_worst_rank(geometry: &Geometry) -> Self {
        let rides = RideIntegrals { exposure: 1.0, turns: 0.0, time_times_worse: 0.0 };
        Self { rides, hops: vec![0.0; geometry.positions()] }
    }
}

/// The integrals of the time share p over the ranks worse than some rank.
#[derive(Clone, Copy)]
struct RideIntegrals {
    /// e. See [`super::march`].
    exposure: f64,
    /// ∫ p r / r0.
    turns: f64,
    /// ∫ p (1 − u), which drives family C: 1 − u is the share of nodes that are worse than the
    /// carrier, and so may turn and beat it.
    time_times_worse: f64,
}

/// A panel's part of the law.
pub(super) struct PanelSolution {
    /// For each kind.
    pub time_shares: Vec<f64>,
    /// For each rank.
    pub hops: Vec<RankHops>,
    /// At the better end of the panel.
    pub worse: WorseRanks,
    pub residual: f64,
}

/// The equations of one panel. The unknowns are the rate at which the packet leaves each kind, and
/// then the rate of hops to each rank and interior position, scaled to be of like size.
pub(super) struct PanelBalance<'a> {
    geometry: &'a Geometry,
    panel: &'a RankPanel,
    /// At the worse end of the panel.
    worse: &'a WorseRanks,
    /// Whether the nodes that were in the region a moment ago are known to be worse.
    has_memory: bool,
    neighbours: f64,
    turn_rate: f64,
    keep_chances: &'a Matrix,
    arrivals: &'a Arrivals<'a>,
    /// For each kind, the mean length of a ride (the paper's buffering stage), in units of 1 / r0.
    ride_lengths: Vec<f64>,
    /// For each rank, exp(m (u₁ − u)), where u₁ is the worse end.
    growth: Vec<f64>,
    /// The share of all nodes that each rank stands in for.
    weights: Vec<f64>,
    /// Each rank's mean turn rate, over r0.
    relative_rates: Vec<f64>,
    /// For each rank, the mean of P_E over the region.
    mean_keep_chances: Vec<f64>,
    /// A typical rate of hops to one position, which is the unit of those unknowns.
    hop_unit: f64,
}

/// What a guess at the unknowns implies. It is reused between iterations, to spare allocations.
struct PanelFlows {
    /// For each kind.
    time_shares: Vec<f64>,
    /// The time share of each whole rank, and the same weighted by r / r0. The fields below also
    /// have an entry or a row for each rank.
    times: Vec<[f64; 2]>,
    worse: Vec<RideIntegrals>,
    /// Family D.
    at_boundary: Inflow,
    /// The hops to each position that the guess holds.
    guessed: Matrix,
    /// The rate of hops to worse ranks at each position, times the chance that the receiver finds
    /// no node better than this rank.
    unbeaten: Matrix,
    /// The hops to each interior position that the equations give: families B and C, and relays.
    inside: Matrix,
}

impl<'a> PanelBalance<'a> {
    /// `keep_chances` holds P_E for each rank of the panel and each position.
    pub fn new(
        network: &Network,
        approximation: Approximation,
        geometry: &'a Geometry,
        panel: &'a RankPanel,
        worse: &'a WorseRanks,
        keep_chances: &'a Matrix,
        arrivals: &'a Arrivals<'a>,
    ) -> Self {
        let (neighbours, turn_rate) = (network.neighbours(), network.turn_rate);
        let ride_length = |(kind, entry_rate): (usize, &f64)| {
            let rank = panel.turn_ranks[kind / panel.kinds_per_rank()];
            1.0 / (panel.kinds[kind].relative_rate
                + neighbours * rank * (1.0 - rank)
                + entry_rate / turn_rate)
        };
        let growth = |rank: &f64| (neighbours * (panel.ends[1] - rank)).exp();
        let relays = (neighbours * network.density / turn_rate).min(1.0);
        Self {
            geometry,
            panel,
            worse,
            has_memory: approximation == Approximation::SecondOrder,
            neighbours,
            turn_rate,
            keep_chances,
            arrivals,
            ride_lengths: arrivals.rates.iter().enumerate().map(ride_length).collect(),
            growth: panel.ranks.iter().map(growth).collect(),
            weights: (0..panel.ranks.len()).map(|rank| panel.weight_at(rank)).collect(),
            relative_rates: (0..panel.ranks.len())
                .map(|rank| panel.relative_rate_at(rank))
                .collect(),
            mean_keep_chances: keep_chances
                .rows()
                .map(|row| {
                    dot(&row[..geometry.interior()], &geometry.area_shares[..geometry.interior()])
                })
                .collect(),
            hop_unit: turn_rate * (neighbours.min(1.0) + relays)
                / (geometry.interior() as f64).sqrt(),
        }
    }

    /// Solves the equations by GMRES. `tolerance` bounds the relative residual.
    pub fn solve(&self, tolerance: f64) -> PanelSolution {
        let (panel, ranks, mut flows) = (self.panel, self.panel.ranks.len(), self.no_flows());
        let unknowns = panel.kinds.len() + ranks * self.geometry.interior();
        let found = fixed_point(unknowns, tolerance, |guess| self.next_iterate(guess, &mut flows));
        self.set_flows(&found.point, &mut flows);
        let hops: Vec<RankHops> = (0..ranks).map(|rank| self.hops(rank, &flows)).collect();

        let growth = (self.neighbours * (panel.ends[1] - panel.ends[0])).exp();
        let rides = self.worse_rides(&vec![1.0; ranks], growth, &flows.times);
        let mut worse = WorseRanks { rides, hops: self.worse.hops.clone() };
        hops.iter().for_each(|hops| add_scaled(&mut worse.hops, 1.0, &hops.rates));
        PanelSolution { time_shares: flows.time_shares, hops, worse, residual: found.residual }
    }

    fn no_flows(&self) -> PanelFlows {
        let (ranks, positions) = (self.panel.ranks.len(), self.geometry.positions());
        PanelFlows {
            time_shares: vec![0.0; self.ride_lengths.len()],
            times: vec![[0.0; 2]; ranks],
            worse: vec![self.worse.rides; ranks],
            at_boundary: self.arrivals.inflow_from_worse().clone(),
            guessed: Matrix::zeros(ranks, positions),
            unbeaten: Matrix::zeros(ranks, positions),
            inside: Matrix::zeros(ranks, self.geometry.interior()),
        }
    }

    /// One step of the plain iteration, whose fixed point is the solution.
    fn next_iterate(&self, unknowns: &[f64], flows: &mut PanelFlows) -> Vec<f64> {
        self.set_flows(unknowns, flows);
        let mut next_iterate = Vec::with_capacity(unknowns.len());
        for (rank, (worse, weight)) in flows.worse.iter().zip(&self.weights).enumerate() {
            let kept_turns = worse.exposure + if self.has_memory { worse.turns } else { 0.0 };
            let kept_hops =
                dot(&flows.inside[rank], &self.keep_chances[rank][..self.geometry.interior()]);
            let per_hop = 1.0 / (weight * self.turn_rate);
            let per_weight = kept_turns + kept_hops / (weight * self.turn_rate);
            let of_family_c = self.turns(rank, worse)[1] * self.mean_keep_chances[rank] * per_hop;
            let kinds = self.panel.kinds_at(rank).iter().zip(flows.at_boundary.kept(rank));
            next_iterate.extend(kinds.map(|(kind, kept)| {
                // Turns favour the kinds of a rank that turn more often than the others.
                let extra = kept_turns * (kind.relative_rate - 1.0)
                    + of_family_c * (kind.relative_rate / self.relative_rates[rank] - 1.0);
                kind.weight * (per_weight + extra) + kept / self.turn_rate
            }));
        }
        let per_unit = 1.0 / self.hop_unit;
        next_iterate.extend(flows.inside.entries().iter().map(|rate| rate * per_unit));
        next_iterate
    }

    /// Sets the flows that a guess implies.
    fn set_flows(&self, unknowns: &[f64], flows: &mut PanelFlows) {
        let PanelFlows { time_shares, times, worse, at_boundary, guessed, unbeaten, inside } =
            flows;
        let (panel, interior) = (self.panel, self.geometry.interior());
        let (leaving, hops) = unknowns.split_at(panel.kinds.len());
        for ((time_share, leaving), ride_length) in
            time_shares.iter_mut().zip(leaving).zip(&self.ride_lengths)
        {
            *time_share = leaving * ride_length;
        }
        for (rank, time_shares) in time_shares.chunks(panel.kinds_per_rank()).enumerate() {
            let turns =
                time_shares.iter().zip(panel.kinds_at(rank)).map(|(p, it)| p * it.relative_rate);
            times[rank] = [time_shares.iter().sum(), turns.sum()];
        }
        self.arrivals.set_inflow(time_shares, at_boundary);
        for (rank, hops) in hops.chunks(interior).enumerate() {
            worse[rank] = self.worse_rides(&panel.worse_shares[rank], self.growth[rank], times);
            let (within, boundary) = guessed[rank].split_at_mut(interior);
            within.iter_mut().zip(hops).for_each(|(rate, hops)| *rate = hops * self.hop_unit);
            boundary.copy_from_slice(at_boundary.hops(rank));
            unbeaten[rank].copy_from_slice(&self.worse.hops);
        }
        // A receiver relays to the best node in G(r), which has rank u if no better one is there.
        guessed.add_weighted_sums(panel.worse_shares.entries(), unbeaten.entries_mut());
        for (hops, keep_chances) in
            unbeaten.entries_mut().iter_mut().zip(self.keep_chances.entries())
        {
            *hops *= keep_chances;
        }
        inside.entries_mut().fill(0.0);
        if self.has_memory {
            self.geometry.unseen_shares.add_weighted_sums(unbeaten.entries(), inside.entries_mut());
        }
        for (rank, worse) in worse.iter().enumerate() {
            let nodes = self.neighbours * self.weights[rank];
            let [carrier_turns, neighbour_turns] = self.turns(rank, worse);
            // Without memory, relays are uniform over the region, as families B and C are.
            let relays = if self.has_memory { 0.0 } else { unbeaten[rank].iter().sum() };
            let uniform = carrier_turns + neighbour_turns + nodes * relays;
            for (rate, share) in inside[rank].iter_mut().zip(&self.geometry.area_shares) {
                *rate = nodes * *rate + uniform * share;
            }
        }
    }

    /// The integrals at some rank, given the share of each of the panel's ranks that is worse, the
    /// growth of the exposure so far, and the time on each rank.
    fn worse_rides(&self, shares: &[f64], growth: f64, times: &[[f64; 2]]) -> RideIntegrals {
        let mut worse = self.worse.rides;
        for (rank, (share, times)) in shares.iter().zip(times).enumerate() {
            let [time, turns] = times.map(|time| share * time);
            if self.has_memory {
                worse.exposure -= turns / self.growth[rank];
            }
            worse.turns += turns;
            worse.time_times_worse += time * (1.0 - self.panel.turn_ranks[rank]);
        }
        worse.exposure *= growth;
        worse
    }

    /// The hops of families B and C to a rank.
    fn turns(&self, rank: usize, worse: &RideIntegrals) -> [f64; 2] {
        let turning = self.turn_rate * self.neighbours * self.weights[rank];
        [
            turning * (1.0 - self.panel.turn_ranks[rank]) * worse.exposure,
            turning * worse.time_times_worse * self.relative_rates[rank],
        ]
    }

    fn hops(&self, rank: usize, flows: &PanelFlows) -> RankHops {
        let (unbeaten, boundary) = (&flows.unbeaten[rank], flows.at_boundary.hops(rank));
        let [carrier_turns, neighbour_turns] = self.turns(rank, &flows.worse[rank]);
        let relays = if self.has_memory {
            dot(unbeaten, &self.geometry.unseen_totals)
        } else {
            unbeaten.iter().sum()
        };
        let relays = self.neighbours * self.weights[rank] * relays;
        let causes = Causes {
            carrier_turns,
            neighbour_turns,
            entries: boundary.iter().sum(),
            relays,
            beacons: 0.0,
        };
        RankHops { rates: [&flows.inside[rank], boundary].concat(), causes }
    }
}
