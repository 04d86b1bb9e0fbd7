//! The balance equations of one panel of ranks, given all that is worse. See [`super::march`].

use super::Approximation;
use super::arrivals::{Arrivals, Sent};
use super::geometry::Geometry;
use super::kernels::{add_scaled, dot};
use super::kinds::Panel;
use super::krylov::fixed_point;
use super::law::Hops;
use super::matrix::Matrix;
use crate::Causes;
use crate::model::Network;

/// The exposure at some rank, and integrals over all worse ranks.
pub(super) struct Worse {
    rides: Rides,
    /// ∫ W, for each position.
    hops: Vec<f64>,
}

impl Worse {
    /// At the worst rank, where the exposure sets the law's scale.
    pub fn nothing(geometry: &Geometry) -> Self {
        let rides = Rides { exposure: 1.0, time: 0.0, threatened: 0.0 };
        Self { rides, hops: vec![0.0; geometry.positions()] }
    }
}

#[derive(Clone, Copy)]
struct Rides {
    exposure: f64,
    /// ∫ p.
    time: f64,
    /// ∫ p (1 − u): each carrier counts with the share of neighbours that can turn and beat it.
    threatened: f64,
}

/// A panel's part of the law.
pub(super) struct Settled {
    /// For each kind.
    pub time_shares: Vec<f64>,
    /// For each rank.
    pub hops: Vec<Hops>,
    /// At the better end of the panel.
    pub worse: Worse,
    pub residual: f64,
}

/// The unknowns are the rate at which the packet leaves each kind and then the hops to each rank
/// and interior position, scaled to be of like size.
pub(super) struct Balance<'a> {
    geometry: &'a Geometry,
    panel: &'a Panel,
    /// At the worse end of the panel.
    worse: &'a Worse,
    /// Whether the nodes that were in view a moment ago are known to be worse.
    remembers: bool,
    neighbours: f64,
    turn_rate: f64,
    keeps: &'a Matrix,
    arrivals: &'a Arrivals<'a>,
    /// For each kind, the mean length of a buffering stage, in times between turns.
    stays: Vec<f64>,
    /// For each rank, exp(m (u₁ − u)), where u₁ is the worse end.
    growth: Vec<f64>,
    /// The share of all nodes that each rank stands in for.
    weights: Vec<f64>,
    hop_unit: f64,
}

/// What a guess at the unknowns implies. One is filled again and again, to spare allocations.
struct Flows {
    /// For each kind.
    time_shares: Vec<f64>,
    /// The rest have an entry or a row for each rank.
    times: Vec<f64>,
    worse: Vec<Rides>,
    /// Family D.
    at_rim: Sent,
    /// The hops to each position that the guess holds.
    guessed: Matrix,
    /// The hops to worse ranks at each position, after which no node better than this rank is found.
    unbeaten: Matrix,
    /// The hops to each interior position that follow from all this.
    inside: Matrix,
}

impl<'a> Balance<'a> {
    /// `keeps` holds P_E for each rank of the panel and each position.
    pub fn new(
        network: &Network,
        approximation: Approximation,
        geometry: &'a Geometry,
        panel: &'a Panel,
        worse: &'a Worse,
        keeps: &'a Matrix,
        arrivals: &'a Arrivals<'a>,
    ) -> Self {
        let (neighbours, turn_rate) = (network.neighbours(), network.turn_rate);
        let stay = |(kind, entry_rate): (usize, &f64)| {
            let rank = panel.rank_of(kind);
            1.0 / (1.0 + neighbours * rank * (1.0 - rank) + entry_rate / turn_rate)
        };
        let growth = |rank: &f64| (neighbours * (panel.ends[1] - rank)).exp();
        let relays = (neighbours * network.density / turn_rate).min(1.0);
        Self {
            geometry,
            panel,
            worse,
            remembers: approximation == Approximation::SecondOrder,
            neighbours,
            turn_rate,
            keeps,
            arrivals,
            stays: arrivals.rates.iter().enumerate().map(stay).collect(),
            growth: panel.ranks.iter().map(growth).collect(),
            weights: (0..panel.ranks.len()).map(|rank| panel.weight_at(rank)).collect(),
            hop_unit: turn_rate * (neighbours.min(1.0) + relays)
                / (geometry.interior() as f64).sqrt(),
        }
    }

    /// `tolerance` bounds the relative residual.
    pub fn settle(&self, tolerance: f64) -> Settled {
        let (panel, ranks, mut flows) = (self.panel, self.panel.ranks.len(), self.no_flows());
        let unknowns = panel.kinds.len() + ranks * self.geometry.interior();
        let found = fixed_point(unknowns, tolerance, |guess| self.improved(guess, &mut flows));
        self.follow(&found.point, &mut flows);
        let hops: Vec<Hops> = (0..ranks).map(|rank| self.hops(rank, &flows)).collect();

        let growth = (self.neighbours * (panel.ends[1] - panel.ends[0])).exp();
        let rides = self.worse_rides(&vec![1.0; ranks], growth, &flows.times);
        let mut worse = Worse { rides, hops: self.worse.hops.clone() };
        hops.iter().for_each(|hops| add_scaled(&mut worse.hops, 1.0, &hops.rates));
        Settled { time_shares: flows.time_shares, hops, worse, residual: found.residual }
    }

    fn no_flows(&self) -> Flows {
        let (ranks, positions) = (self.panel.ranks.len(), self.geometry.positions());
        Flows {
            time_shares: vec![0.0; self.stays.len()],
            times: vec![0.0; ranks],
            worse: vec![self.worse.rides; ranks],
            at_rim: self.arrivals.sent_by_worse().clone(),
            guessed: Matrix::zeros(ranks, positions),
            unbeaten: Matrix::zeros(ranks, positions),
            inside: Matrix::zeros(ranks, self.geometry.interior()),
        }
    }

    /// One step of the plain iteration, whose fixed point is the solution.
    fn improved(&self, unknowns: &[f64], flows: &mut Flows) -> Vec<f64> {
        self.follow(unknowns, flows);
        let mut improved = Vec::with_capacity(unknowns.len());
        for (rank, (worse, weight)) in flows.worse.iter().zip(&self.weights).enumerate() {
            let kept_turns = worse.exposure + if self.remembers { worse.time } else { 0.0 };
            let kept_hops = dot(&flows.inside[rank], &self.keeps[rank][..self.geometry.interior()]);
            let per_weight = kept_turns + kept_hops / (weight * self.turn_rate);
            let kinds = self.panel.kinds_at(rank).iter().zip(flows.at_rim.stays(rank));
            improved.extend(
                kinds.map(|(kind, stays)| kind.weight * per_weight + stays / self.turn_rate),
            );
        }
        let per_unit = 1.0 / self.hop_unit;
        improved.extend(flows.inside.entries().iter().map(|rate| rate * per_unit));
        improved
    }

    /// Sets the flows that a guess implies.
    fn follow(&self, unknowns: &[f64], flows: &mut Flows) {
        let Flows { time_shares, times, worse, at_rim, guessed, unbeaten, inside } = flows;
        let (panel, interior) = (self.panel, self.geometry.interior());
        let (leaving, hops) = unknowns.split_at(panel.kinds.len());
        for ((time_share, leaving), stay) in time_shares.iter_mut().zip(leaving).zip(&self.stays) {
            *time_share = leaving * stay;
        }
        for (time, time_shares) in times.iter_mut().zip(time_shares.chunks(panel.breadth())) {
            *time = time_shares.iter().sum();
        }
        self.arrivals.send(time_shares, at_rim);
        for (rank, hops) in hops.chunks(interior).enumerate() {
            worse[rank] = self.worse_rides(&panel.worse_shares[rank], self.growth[rank], times);
            let (within, rim) = guessed[rank].split_at_mut(interior);
            within.iter_mut().zip(hops).for_each(|(rate, hops)| *rate = hops * self.hop_unit);
            rim.copy_from_slice(at_rim.hops(rank));
            unbeaten[rank].copy_from_slice(&self.worse.hops);
        }
        // A receiver relays to the best node in G(r), which has rank u if no better one is there.
        guessed.add_weighted_sums(panel.worse_shares.entries(), unbeaten.entries_mut());
        for (hops, keeps) in unbeaten.entries_mut().iter_mut().zip(self.keeps.entries()) {
            *hops *= keeps;
        }
        inside.entries_mut().fill(0.0);
        if self.remembers {
            self.geometry.fresh_shares.add_weighted_sums(unbeaten.entries(), inside.entries_mut());
        }
        for (rank, worse) in worse.iter().enumerate() {
            let nodes = self.neighbours * self.weights[rank];
            let [carrier_turns, neighbour_turns] = self.turns(rank, worse);
            // A chain that forgets spreads its relays over the whole region, as it does its turns.
            let relays = if self.remembers { 0.0 } else { unbeaten[rank].iter().sum() };
            let even = carrier_turns + neighbour_turns + nodes * relays;
            for (rate, share) in inside[rank].iter_mut().zip(&self.geometry.area_shares) {
                *rate = nodes * *rate + even * share;
            }
        }
    }

    /// The integrals at some rank, given the share of each of the panel's ranks that is worse, the
    /// growth of the exposure so far, and the time on each rank.
    fn worse_rides(&self, shares: &[f64], growth: f64, times: &[f64]) -> Rides {
        let mut worse = self.worse.rides;
        for (rank, (share, time)) in shares.iter().zip(times).enumerate() {
            let time = share * time;
            if self.remembers {
                worse.exposure -= time / self.growth[rank];
            }
            worse.time += time;
            worse.threatened += time * (1.0 - self.panel.ranks[rank]);
        }
        worse.exposure *= growth;
        worse
    }

    /// The hops of families B and C to a rank.
    fn turns(&self, rank: usize, worse: &Rides) -> [f64; 2] {
        let turning = self.turn_rate * self.neighbours * self.weights[rank];
        [turning * (1.0 - self.panel.ranks[rank]) * worse.exposure, turning * worse.threatened]
    }

    fn hops(&self, rank: usize, flows: &Flows) -> Hops {
        let (unbeaten, rim) = (&flows.unbeaten[rank], flows.at_rim.hops(rank));
        let [carrier_turns, neighbour_turns] = self.turns(rank, &flows.worse[rank]);
        let relays = if self.remembers {
            dot(unbeaten, &self.geometry.fresh_totals)
        } else {
            unbeaten.iter().sum()
        };
        let relays = self.neighbours * self.weights[rank] * relays;
        let causes = Causes { carrier_turns, neighbour_turns, entries: rim.iter().sum(), relays };
        Hops { rates: [&flows.inside[rank], rim].concat(), causes }
    }
}
