//! A range of ranks that has one Gauss rule, with the kinds that hold each rank.
//!
//! A node's *rank* is the share of nodes with a higher merit, and its *kind* is its heading and
//! speed. Several kinds can hold one rank, as θ and −θ do under the paper's rule.

use super::bands::MeritBand;
use super::line::LineInterval;
use super::resolution::KindResolution;
use crate::model::Vector;
use crate::numerics::gauss::GaussRule;
use crate::numerics::kernels::add_scaled;
use crate::numerics::matrix::Matrix;

/// The fraction of a band at which its ends are probed. An interval that has by then advanced
/// [`STEEP`] times as far starts at an extremum of the merit.
const PROBE: f64 = 1e-3;
const STEEP: f64 = 8.0;

/// One node of the quadrature: a heading and a speed that stand in for those near them.
#[derive(Clone, Copy, Debug)]
pub(in crate::analysis::ranked) struct QuadratureKind {
    pub velocity: Vector,
    /// Kept apart from the velocity, since a parked node has a heading too.
    pub heading: f64,
    /// The share of all nodes.
    pub weight: f64,
    /// The typical relative velocity, of either sign, of two tied nodes that this kind stands in
    /// for. It cancels the quadrature's leading error at the kink where two velocities meet.
    pub spread: Vector,
    /// Its turn rate over the mean rate r0.
    pub relative_rate: f64,
}

impl QuadratureKind {
    /// The share of all turns that lead to it, or away from it.
    pub fn turn_weight(&self) -> f64 {
        self.weight * self.relative_rate
    }
}

#[derive(Debug)]
pub(in crate::analysis::ranked) struct RankPanel {
    /// The rank u, the share of nodes with a higher merit, at the better and at the worse end.
    pub ends: [f64; 2],
    /// The rank at each node of the rule, ascending.
    pub ranks: Vec<f64>,
    /// At each node and at the worse end, the chance that a turn leads to a higher merit. If all
    /// nodes turn at one rate, that is the rank.
    pub turn_ranks: Vec<f64>,
    /// Entry `[i][j]` is the share of rank j that counts as worse than rank i.
    pub worse_shares: &'static Matrix,
    /// Rank by rank. Each rank lists the same branches in the same order.
    pub kinds: Vec<QuadratureKind>,
    /// The kinds without repeats. The ranks of a tied panel all have the same ones.
    pub distinct: Vec<QuadratureKind>,
}

impl RankPanel {
    /// The number of kinds at each rank.
    pub fn kinds_per_rank(&self) -> usize {
        self.kinds.len() / self.ranks.len()
    }

    pub fn rank_of(&self, kind: usize) -> f64 {
        self.ranks[kind / self.kinds_per_rank()]
    }

    pub fn kinds_at(&self, rank: usize) -> &[QuadratureKind] {
        &self.kinds[rank * self.kinds_per_rank()..][..self.kinds_per_rank()]
    }

    /// The share of all nodes that a rank stands in for.
    pub fn weight_at(&self, rank: usize) -> f64 {
        self.kinds_at(rank).iter().map(|kind| kind.weight).sum()
    }

    /// The mean turn rate of a rank, over r0.
    pub fn relative_rate_at(&self, rank: usize) -> f64 {
        self.kinds_at(rank).iter().map(QuadratureKind::turn_weight).sum::<f64>()
            / self.weight_at(rank)
    }

    /// `start` plus the `weight` that is better than each rank, and then plus all of it.
    fn cumulative(&self, start: f64, weight: impl Fn(usize) -> f64) -> Vec<f64> {
        let weights: Vec<f64> = (0..self.ranks.len()).map(weight).collect();
        let better = |shares: &[f64]| weights.iter().zip(shares).map(|(w, s)| w * (1.0 - s)).sum();
        let sums = self.worse_shares.rows().map(better).chain([weights.iter().sum()]);
        sums.map(|sum: f64| start + sum).collect()
    }

    /// Sets the [`turn_ranks`](Self::turn_ranks), after those of the panel just `better`.
    pub(super) fn follow(&mut self, better: Option<&Self>) {
        let start = better.map_or(0.0, |panel| panel.turn_ranks[panel.ranks.len()]);
        let turns = |rank| self.kinds_at(rank).iter().map(QuadratureKind::turn_weight).sum();
        self.turn_ranks = self.cumulative(start, turns);
    }

    /// Sums values for the kinds into values for the distinct ones.
    pub fn pooled(&self, values: &[f64]) -> Vec<f64> {
        let mut pooled = vec![0.0; self.distinct.len()];
        values.chunks(pooled.len()).for_each(|values| add_scaled(&mut pooled, 1.0, values));
        pooled
    }

    /// The same, in place, for the part of each value that counts as worse than a rank.
    pub fn pool_worse(&self, rank: usize, values: &[f64], pooled: &mut [f64]) {
        let kinds_per_rank = self.kinds_per_rank();
        let stride = if self.distinct.len() == kinds_per_rank { 0 } else { kinds_per_rank };
        pooled.fill(0.0);
        for (other, (values, &share)) in
            values.chunks(kinds_per_rank).zip(&self.worse_shares[rank]).enumerate()
        {
            add_scaled(&mut pooled[other * stride..], share, values);
        }
    }

    fn new(
        start: f64,
        rule: &'static GaussRule,
        kinds: Vec<QuadratureKind>,
        distinct: Vec<QuadratureKind>,
    ) -> Self {
        let (ranks, worse_shares) = (rule.nodes.clone(), rule.shares_above());
        let turn_ranks = Vec::new();
        let mut panel = Self { ends: [start; 2], ranks, turn_ranks, worse_shares, kinds, distinct };
        panel.ranks = panel.cumulative(start, |rank| panel.weight_at(rank));
        panel.ends[1] = panel.ranks.pop().unwrap_or(start);
        panel
    }

    /// A share `mass` of all nodes, drawn from `mixture` at every rank alike.
    pub(super) fn tied(
        start: f64,
        mass: f64,
        mixture: &[QuadratureKind],
        rule: &'static GaussRule,
    ) -> Self {
        let scale = mass / mixture.iter().map(|kind| kind.weight).sum::<f64>();
        let at_rank = |share: &f64| {
            let share = share * scale;
            mixture.iter().map(move |kind| QuadratureKind { weight: kind.weight * share, ..*kind })
        };
        Self::new(
            start,
            rule,
            rule.weights.iter().flat_map(at_rank).collect(),
            at_rank(&1.0).collect(),
        )
    }

    /// A band that is not tied, and whose `size` is at most one.
    pub(super) fn ordered(
        start: f64,
        band: &MeritBand,
        size: f64,
        resolution: &KindResolution,
    ) -> Self {
        // Beside a smooth peak of the merit, an interval advances as the square root of the longest
        // one's advance. A change of variable with zero slope at that end removes the singularity.
        let is_steep = |probe: f64, end: f64| {
            band.fractions_at(probe).iter().any(|fraction| (fraction - end).abs() > STEEP * PROBE)
        };
        let steep_ends = (is_steep(PROBE, 0.0), is_steep(1.0 - PROBE, 1.0));
        let substituted = |t: f64| match steep_ends {
            (false, false) => t,
            (true, false) => t * t,
            (false, true) => t * (2.0 - t),
            (true, true) => t * t * (3.0 - 2.0 * t),
        };
        let order = GaussRule::for_size(size, resolution.order).order();
        let rule = GaussRule::of_order(order + usize::from(steep_ends != (false, false)));
        let by_rank: Vec<Vec<f64>> =
            rule.nodes.iter().map(|&t| band.fractions_at(substituted(t))).collect();
        let by_branch: Vec<Vec<QuadratureKind>> = (band.intervals.iter().enumerate())
            .map(|(branch, interval)| {
                let fractions: Vec<f64> = by_rank.iter().map(|row| row[branch]).collect();
                kinds_along(interval, rule, &fractions)
            })
            .collect();
        let at_rank = |rank| by_branch.iter().map(move |kinds: &Vec<QuadratureKind>| kinds[rank]);
        let kinds: Vec<QuadratureKind> = (0..rule.order()).flat_map(at_rank).collect();
        Self::new(start, rule, kinds.clone(), kinds)
    }
}

/// The kinds at these fractions of an interval, one for each node of the rule. Their weights
/// include the Jacobian of the map from nodes to fractions, and sum to the interval's mass.
pub(super) fn kinds_along(
    interval: &LineInterval,
    rule: &GaussRule,
    fractions: &[f64],
) -> Vec<QuadratureKind> {
    let slopes = rule.slopes_of_ramp(fractions);
    let mut kinds: Vec<QuadratureKind> = (fractions.iter().zip(slopes).zip(&rule.weights))
        .map(|((&fraction, slope), weight)| {
            let coordinate = interval.coordinate(fraction);
            // An unresolved map can seem to run backwards, but no weight may be negative.
            let weight = weight * slope.max(f64::EPSILON) * interval.line.density(coordinate);
            let (velocity, heading) =
                (interval.line.velocity(coordinate), interval.line.heading(coordinate));
            let relative_rate = interval.line.relative_rate(coordinate);
            QuadratureKind { velocity, heading, weight, spread: Vector::ZERO, relative_rate }
        })
        .collect();
    let scale = interval.mass() / kinds.iter().map(|kind| kind.weight).sum::<f64>();
    kinds.iter_mut().for_each(|kind| kind.weight *= scale);
    kinds
}
