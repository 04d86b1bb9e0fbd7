//! A run of ranks that carries one Gauss rule, with the kinds that hold each rank.

use super::Resolution;
use super::bands::Band;
use super::line::Stretch;
use crate::analysis::gauss::Rule;
use crate::analysis::kernels::add_scaled;
use crate::analysis::matrix::Matrix;
use crate::model::Vector;

/// How far into a band its ends are probed, and how many times further than that a stretch must
/// have come to count as starting at a peak or a trough of the merit.
const PROBE: f64 = 1e-3;
const STEEP: f64 = 8.0;

/// One heading and speed, standing in for its neighbours.
#[derive(Clone, Copy, Debug)]
pub(in crate::analysis) struct Kind {
    pub velocity: Vector,
    /// A parked node has one too.
    pub heading: f64,
    /// The share of all nodes.
    pub weight: f64,
    /// The drift, one way or the other, between two tied nodes that this kind stands in for. It
    /// cancels the leading error of a rule at the kink where two velocities meet.
    pub spread: Vector,
}

#[derive(Debug)]
pub(in crate::analysis) struct Panel {
    /// The rank u, the share of nodes with a higher merit, at the better and at the worse end.
    pub ends: [f64; 2],
    /// The rank at each node of the rule, ascending.
    pub ranks: Vec<f64>,
    /// Entry `[i][j]` is the share of rank j that counts as worse than rank i.
    pub worse_shares: &'static Matrix,
    /// Rank by rank. Each rank lists the same branches in the same order.
    pub kinds: Vec<Kind>,
    /// The kinds without repeats. Every rank of a tied panel has the same ones, so those are pooled.
    pub distinct: Vec<Kind>,
}

impl Panel {
    /// The number of kinds at each rank.
    pub fn breadth(&self) -> usize {
        self.kinds.len() / self.ranks.len()
    }

    pub fn rank_of(&self, kind: usize) -> f64 {
        self.ranks[kind / self.breadth()]
    }

    pub fn kinds_at(&self, rank: usize) -> &[Kind] {
        &self.kinds[rank * self.breadth()..][..self.breadth()]
    }

    /// The share of all nodes that a rank stands in for.
    pub fn weight_at(&self, rank: usize) -> f64 {
        self.kinds_at(rank).iter().map(|kind| kind.weight).sum()
    }

    /// Sums values for the kinds into values for the distinct ones.
    pub fn pooled(&self, values: &[f64]) -> Vec<f64> {
        let mut pooled = vec![0.0; self.distinct.len()];
        values.chunks(pooled.len()).for_each(|values| add_scaled(&mut pooled, 1.0, values));
        pooled
    }

    /// The same, in place, for the part of each value that counts as worse than a rank.
    pub fn pool_worse(&self, rank: usize, values: &[f64], pooled: &mut [f64]) {
        let breadth = self.breadth();
        let stride = if self.distinct.len() == breadth { 0 } else { breadth };
        pooled.fill(0.0);
        for (other, (values, &share)) in
            values.chunks(breadth).zip(&self.worse_shares[rank]).enumerate()
        {
            add_scaled(&mut pooled[other * stride..], share, values);
        }
    }

    fn new(start: f64, rule: &'static Rule, kinds: Vec<Kind>, distinct: Vec<Kind>) -> Self {
        let (ranks, worse_shares) = (rule.nodes.clone(), rule.shares_above());
        let mut panel = Self { ends: [start; 2], ranks, worse_shares, kinds, distinct };
        let weights: Vec<f64> = (0..rule.order()).map(|rank| panel.weight_at(rank)).collect();
        panel.ends[1] += weights.iter().sum::<f64>();
        for (rank, shares) in panel.ranks.iter_mut().zip(worse_shares.rows()) {
            *rank = start + weights.iter().zip(shares).map(|(w, s)| w * (1.0 - s)).sum::<f64>();
        }
        panel
    }

    /// A share `mass` of all nodes, drawn from `mixture` at every rank alike.
    pub(super) fn tied(start: f64, mass: f64, mixture: &[Kind], rule: &'static Rule) -> Self {
        let scale = mass / mixture.iter().map(|kind| kind.weight).sum::<f64>();
        let at_rank = |share: &f64| {
            let share = share * scale;
            mixture.iter().map(move |kind| Kind { weight: kind.weight * share, ..*kind })
        };
        Self::new(
            start,
            rule,
            rule.weights.iter().flat_map(at_rank).collect(),
            at_rank(&1.0).collect(),
        )
    }

    /// A band that is not tied, and whose `size` is at most one.
    pub(super) fn sloped(start: f64, band: &Band, size: f64, resolution: &Resolution) -> Self {
        // Beside a smooth peak of the merit, a stretch advances as the root of the lead's advance.
        // A map that starts or ends slowly makes that smooth again.
        let is_steep = |probe: f64, end: f64| {
            band.fractions_at(probe).iter().any(|fraction| (fraction - end).abs() > STEEP * PROBE)
        };
        let steep_ends = (is_steep(PROBE, 0.0), is_steep(1.0 - PROBE, 1.0));
        let eased = |t: f64| match steep_ends {
            (false, false) => t,
            (true, false) => t * t,
            (false, true) => t * (2.0 - t),
            (true, true) => t * t * (3.0 - 2.0 * t),
        };
        let order = Rule::for_size(size, resolution.order).order();
        let rule = Rule::of_order(order + usize::from(steep_ends != (false, false)));
        let by_rank: Vec<Vec<f64>> =
            rule.nodes.iter().map(|&t| band.fractions_at(eased(t))).collect();
        let by_branch: Vec<Vec<Kind>> = (band.stretches.iter().enumerate())
            .map(|(branch, stretch)| {
                let fractions: Vec<f64> = by_rank.iter().map(|row| row[branch]).collect();
                kinds_along(stretch, rule, &fractions)
            })
            .collect();
        let at_rank = |rank| by_branch.iter().map(move |kinds: &Vec<Kind>| kinds[rank]);
        let kinds: Vec<Kind> = (0..rule.order()).flat_map(at_rank).collect();
        Self::new(start, rule, kinds.clone(), kinds)
    }
}

/// The kinds at these fractions of a stretch, one for each node of the rule, sharing its mass.
pub(super) fn kinds_along(stretch: &Stretch, rule: &Rule, fractions: &[f64]) -> Vec<Kind> {
    let slopes = rule.slopes_of_ramp(fractions);
    let mut kinds: Vec<Kind> = (fractions.iter().zip(slopes).zip(&rule.weights))
        .map(|((&fraction, slope), weight)| {
            let place = stretch.place(fraction);
            // An unresolved ramp can seem to run backwards, but no weight may be negative.
            let weight = weight * slope.max(f64::EPSILON) * stretch.line.density(place);
            let (velocity, heading) = (stretch.line.velocity(place), stretch.line.heading(place));
            Kind { velocity, heading, weight, spread: Vector::ZERO }
        })
        .collect();
    let scale = stretch.mass() / kinds.iter().map(|kind| kind.weight).sum::<f64>();
    kinds.iter_mut().for_each(|kind| kind.weight *= scale);
    kinds
}
