//! Family D within one panel: hops to better nodes as they enter the carrier's region.
//!
//! A *panel* is a range of ranks with one Gauss rule. Nodes of density λ and velocity v′ cross a
//! piece ds of the boundary, whose outward normal is n, at the rate
//!
//! ```text
//! λ max(0, (v − v′) · n) ds,
//! ```
//!
//! where v is the carrier's velocity. Each that has a better rank takes the packet. Summed over the
//! carriers, this is an affine function of the panel's own time shares, since those of the worse
//! panels are already known.

use std::iter::repeat_n;

use super::geometry::{EntryFlux, Geometry};
use super::kinds::{QuadratureKind, RankPanel};
use crate::model::Vector;
use crate::numerics::matrix::Matrix;

/// A kind of carrier, with the share of time that the packet rides it.
#[derive(Clone, Copy, Debug)]
pub(super) struct CarrierShare {
    pub velocity: Vector,
    pub time_share: f64,
}

pub(super) fn as_carriers(
    kinds: &[QuadratureKind],
    time_shares: Vec<f64>,
) -> impl DoubleEndedIterator<Item = CarrierShare> {
    let carrier = |(kind, time_share): (&QuadratureKind, f64)| CarrierShare {
        velocity: kind.velocity,
        time_share,
    };
    kinds.iter().zip(time_shares).map(carrier)
}

/// The hops of family D to a panel's kinds, as an affine function of the panel's time shares.
pub(super) struct Arrivals<'a> {
    panel: &'a RankPanel,
    /// r_D for each kind of the panel as the carrier.
    pub rates: Vec<f64>,
    /// The constant term: the hops from the carriers of the worse panels.
    from_worse: Inflow,
    /// The linear term. For each receiving rank, the hops from each distinct kind of the panel, per
    /// unit of the part of its time share that is worse than that rank.
    from_within: Vec<Matrix>,
}

/// The rates of family D to each rank of a panel.
#[derive(Clone)]
pub(super) struct Inflow {
    /// A row for each rank: [`Self::kept`], and then [`Self::hops`].
    values: Matrix,
    kinds_per_rank: usize,
}

impl Inflow {
    /// For each kind of a rank, the rate of hops after which the packet stays with it.
    pub fn kept(&self, rank: usize) -> &[f64] {
        &self.values[rank][..self.kinds_per_rank]
    }

    /// For each position on the boundary, the rate of hops to a rank.
    pub fn hops(&self, rank: usize) -> &[f64] {
        &self.values[rank][self.kinds_per_rank..]
    }
}

impl<'a> Arrivals<'a> {
    /// `keep_chances` holds P_E for each rank of the panel and each position.
    pub fn new(
        density: f64,
        geometry: &Geometry,
        panel: &'a RankPanel,
        keep_chances: &Matrix,
        better: &[RankPanel],
        worse: &[CarrierShare],
    ) -> Self {
        let to_better = |kind: &QuadratureKind| {
            let to_panel = |other: &RankPanel| entry_rate(&geometry.entries, kind, &other.distinct);
            density * better.iter().map(to_panel).sum::<f64>()
        };
        let mut rates: Vec<f64> = panel.distinct.iter().map(to_better).collect();
        rates = rates.repeat(panel.kinds.len() / rates.len());
        let kinds_per_rank = panel.kinds_per_rank();
        let mut values = Matrix::zeros(panel.ranks.len(), kinds_per_rank + geometry.boundary());
        let mut from_within = Vec::with_capacity(panel.ranks.len());
        let mut receivers = RankReceivers::new(&geometry.entries, density);
        for (rank, shares) in panel.worse_shares.rows().enumerate() {
            receivers.start_rank(panel.kinds_at(rank), &keep_chances[rank][geometry.interior()..]);
            receivers.add_inflow_from(worse, &mut values[rank]);
            let inflow = receivers.inflow_from_panel(panel, rank, 0);
            let totals = inflow.rows().map(|row| row[kinds_per_rank..].iter().sum::<f64>());
            let shares = shares.iter().flat_map(|share| repeat_n(share, kinds_per_rank));
            for ((rate, total), share) in rates.iter_mut().zip(totals.cycle()).zip(shares) {
                *rate += share * total;
            }
            from_within.push(inflow);
        }
        Self { panel, rates, from_worse: Inflow { values, kinds_per_rank }, from_within }
    }

    /// The hops from the carriers of the worse panels alone.
    pub fn inflow_from_worse(&self) -> &Inflow {
        &self.from_worse
    }

    /// Sets `inflow` to all the hops, given the time shares of the panel's own kinds.
    pub fn set_inflow(&self, time_shares: &[f64], inflow: &mut Inflow) {
        inflow.values.entries_mut().copy_from_slice(self.from_worse.values.entries());
        let mut worse = vec![0.0; self.panel.distinct.len()];
        for (rank, from_within) in self.from_within.iter().enumerate() {
            self.panel.pool_worse(rank, time_shares, &mut worse);
            from_within.add_weighted_sums(&worse, &mut inflow.values[rank]);
        }
    }
}

/// For each position on the boundary, the rate of hops to one kind of the panel.
pub(super) fn entering_as(
    kind: usize,
    density: f64,
    geometry: &Geometry,
    panel: &RankPanel,
    time_shares: &[f64],
    worse: &[CarrierShare],
) -> Vec<f64> {
    let (rank, branch) = (kind / panel.kinds_per_rank(), kind % panel.kinds_per_rank());
    let keep_chances = vec![1.0; geometry.boundary()];
    let mut receiver = RankReceivers::new(&geometry.entries, density);
    receiver.start_rank(&panel.kinds[kind..=kind], &keep_chances);
    let (mut inflow, mut within) =
        (vec![0.0; 1 + keep_chances.len()], vec![0.0; panel.distinct.len()]);
    receiver.add_inflow_from(worse, &mut inflow);
    panel.pool_worse(rank, time_shares, &mut within);
    receiver.inflow_from_panel(panel, rank, branch).add_weighted_sums(&within, &mut inflow);
    inflow.split_off(1)
}

/// The rate at which `others` enter the carrier's region, at unit density.
fn entry_rate(entries: &EntryFlux, carrier: &QuadratureKind, others: &[QuadratureKind]) -> f64 {
    let rate = |other: &QuadratureKind| match carrier.velocity - other.velocity {
        // Equal velocities stand for nodes that differ by ±`spread`, and both signs give one rate.
        Vector::ZERO => entries.rate(other.spread),
        relative_velocity => entries.rate(relative_velocity),
    };
    others.iter().map(|other| other.weight * rate(other)).sum()
}

/// The kinds of one rank, as receivers. They share P_E, so each sector's normals are weighted with
/// it only once.
struct RankReceivers<'a> {
    entries: &'a EntryFlux,
    density: f64,
    kinds: &'a [QuadratureKind],
    /// P_E, for each position on the boundary.
    keep_chances: &'a [f64],
    /// For each sector, its index in `used`, if it has one.
    slots: Vec<Option<u32>>,
    used: Vec<SectorSum>,
}

/// Sums over the relative velocities that lie in one sector of [`EntryFlux`].
struct SectorSum {
    index: usize,
    /// [`EntryFlux::weighted_normal`], with P_E as the weight.
    kept_normal: Vector,
    /// The sum of the relative velocities so far, each times its weight.
    relative_velocity: Vector,
}

impl<'a> RankReceivers<'a> {
    fn new(entries: &'a EntryFlux, density: f64) -> Self {
        let slots = vec![None; entries.sector_count()];
        Self {
            entries,
            density,
            kinds: &[],
            keep_chances: &[],
            slots,
            used: Vec::with_capacity(entries.sector_count()),
        }
    }

    /// Starts on the nodes of another rank.
    fn start_rank(&mut self, kinds: &'a [QuadratureKind], keep_chances: &'a [f64]) {
        self.used.drain(..).for_each(|sector| self.slots[sector.index] = None);
        (self.kinds, self.keep_chances) = (kinds, keep_chances);
    }

    /// Adds the hops from `carriers` to a row of an [`Inflow`]. Call it once for each rank.
    /// Relative velocities are summed sector by sector first, so a pair of kinds costs a few
    /// operations.
    fn add_inflow_from(&mut self, carriers: &[CarrierShare], inflow: &mut [f64]) {
        let (all_kept, hops) = inflow.split_at_mut(self.kinds.len());
        for (value, kind) in all_kept.iter_mut().zip(self.kinds) {
            let nodes = self.density * kind.weight;
            let mut kept = 0.0;
            let mut add = |relative_velocity: Vector, factor: f64| {
                let (sector, relative_velocity) =
                    (self.sector(relative_velocity), relative_velocity * factor);
                kept += sector.kept_normal.dot(relative_velocity);
                sector.relative_velocity += relative_velocity;
            };
            for carrier in carriers {
                let (relative_velocity, factor) =
                    (carrier.velocity - kind.velocity, nodes * carrier.time_share);
                let (relative_velocity, factor) = if relative_velocity == Vector::ZERO {
                    add(-kind.spread, factor / 2.0);
                    (kind.spread, factor / 2.0)
                } else {
                    (relative_velocity, factor)
                };
                add(relative_velocity, factor);
            }
            *value += kept;
        }
        for sector in &self.used {
            self.entries.add_rates(sector.index, sector.relative_velocity, hops);
        }
    }

    /// The hops from each distinct kind of the receivers' own panel, as a row of an [`Inflow`].
    fn inflow_from_panel(&mut self, panel: &RankPanel, rank: usize, first_branch: usize) -> Matrix {
        let (kinds, kinds_per_rank) = (self.kinds.len(), panel.kinds_per_rank());
        let mut inflow = Matrix::zeros(panel.distinct.len(), kinds + self.keep_chances.len());
        for (source, carrier) in panel.distinct.iter().enumerate() {
            let (own_rank, own_branch) = (source / kinds_per_rank, source % kinds_per_rank);
            let (kept, hops) = inflow[source].split_at_mut(kinds);
            for (branch, kind) in self.kinds.iter().enumerate() {
                let mut add = |relative_velocity: Vector, factor: f64| {
                    let &mut SectorSum { index, kept_normal, .. } = self.sector(relative_velocity);
                    let relative_velocity =
                        relative_velocity * (factor * self.density * kind.weight);
                    kept[branch] += kept_normal.dot(relative_velocity);
                    self.entries.add_rates(index, relative_velocity, hops);
                };
                let relative_velocity = carrier.velocity - kind.velocity;
                if first_branch + branch != own_branch || own_rank > rank {
                    add(relative_velocity, 1.0);
                } else if relative_velocity == Vector::ZERO {
                    add(kind.spread, 0.5);
                    add(-kind.spread, 0.5);
                } else {
                    // The rate has a kink where two ranks of a branch meet. Gauss quadrature needs
                    // its smooth continuation from the side on which hops happen.
                    add(-relative_velocity, -1.0);
                }
            }
        }
        inflow
    }

    #[inline]
    fn sector(&mut self, relative_velocity: Vector) -> &mut SectorSum {
        let index = self.entries.sector(relative_velocity);
        let slot = *self.slots[index].get_or_insert_with(|| {
            let kept_normal = self.entries.weighted_normal(index, self.keep_chances);
            self.used.push(SectorSum { index, kept_normal, relative_velocity: Vector::ZERO });
            self.used.len() as u32 - 1
        });
        &mut self.used[slot as usize]
    }
}
