//! Family D for one panel of ranks: better nodes that cross into the carrier's region.

use std::iter::repeat_n;

use super::geometry::{Entries, Geometry};
use super::kinds::{Kind, Panel};
use super::matrix::Matrix;
use crate::model::Vector;

/// A kind of carrier, with the share of time that the packet rides it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Carrier {
    pub velocity: Vector,
    pub time_share: f64,
}

pub(super) fn as_carriers(
    kinds: &[Kind],
    time_shares: Vec<f64>,
) -> impl DoubleEndedIterator<Item = Carrier> {
    let carrier =
        |(kind, time_share): (&Kind, f64)| Carrier { velocity: kind.velocity, time_share };
    kinds.iter().zip(time_shares).map(carrier)
}

/// Hops to a panel's kinds at the rim, as an affine function of the panel's own time shares.
pub(super) struct Arrivals<'a> {
    panel: &'a Panel,
    /// r_D for each kind of the panel as the carrier.
    pub rates: Vec<f64>,
    /// What the carriers of the worse panels send.
    from_worse: Sent,
    /// For each rank, what each distinct kind of the panel would send per unit of its time share,
    /// if all of it were worse.
    from_within: Vec<Matrix>,
}

/// What reaches each rank of a panel.
#[derive(Clone)]
pub(super) struct Sent {
    /// A row for each rank: the stays of its kinds, and then the hops at each spoke.
    values: Matrix,
    breadth: usize,
}

impl Sent {
    /// For each kind of a rank, the rate of hops after which the packet stays with it.
    pub fn stays(&self, rank: usize) -> &[f64] {
        &self.values[rank][..self.breadth]
    }

    /// For each spoke, the rate of hops to a rank.
    pub fn hops(&self, rank: usize) -> &[f64] {
        &self.values[rank][self.breadth..]
    }
}

impl<'a> Arrivals<'a> {
    /// `keeps` holds P_E for each rank of the panel and each position.
    pub fn new(
        density: f64,
        geometry: &Geometry,
        panel: &'a Panel,
        keeps: &Matrix,
        better: &[Panel],
        worse: &[Carrier],
    ) -> Self {
        let to_better = |kind: &Kind| {
            let to_panel = |other: &Panel| entry_rate(&geometry.entries, kind, &other.distinct);
            density * better.iter().map(to_panel).sum::<f64>()
        };
        let mut rates: Vec<f64> = panel.distinct.iter().map(to_better).collect();
        rates = rates.repeat(panel.kinds.len() / rates.len());
        let breadth = panel.breadth();
        let mut values = Matrix::zeros(panel.ranks.len(), breadth + geometry.rim());
        let mut from_within = Vec::with_capacity(panel.ranks.len());
        let mut receivers = Receivers::new(&geometry.entries, density);
        for (rank, shares) in panel.worse_shares.rows().enumerate() {
            receivers.turn_to(panel.kinds_at(rank), &keeps[rank][geometry.interior()..]);
            receivers.add_sent_by_carriers(worse, &mut values[rank]);
            let sent = receivers.sent_by_panel(panel, rank, 0);
            let totals = sent.rows().map(|row| row[breadth..].iter().sum::<f64>());
            let shares = shares.iter().flat_map(|share| repeat_n(share, breadth));
            for ((rate, total), share) in rates.iter_mut().zip(totals.cycle()).zip(shares) {
                *rate += share * total;
            }
            from_within.push(sent);
        }
        Self { panel, rates, from_worse: Sent { values, breadth }, from_within }
    }

    /// What is sent while the packet spends no time in the panel.
    pub fn sent_by_worse(&self) -> &Sent {
        &self.from_worse
    }

    /// Sets what is sent with these time shares for the panel's own kinds.
    pub fn send(&self, time_shares: &[f64], sent: &mut Sent) {
        sent.values.entries_mut().copy_from_slice(self.from_worse.values.entries());
        let mut worse = vec![0.0; self.panel.distinct.len()];
        for (rank, from_within) in self.from_within.iter().enumerate() {
            self.panel.pool_worse(rank, time_shares, &mut worse);
            from_within.add_weighted_sums(&worse, &mut sent.values[rank]);
        }
    }
}

/// For each spoke, the rate of hops to one kind of the panel.
pub(super) fn entering_as(
    kind: usize,
    density: f64,
    geometry: &Geometry,
    panel: &Panel,
    time_shares: &[f64],
    worse: &[Carrier],
) -> Vec<f64> {
    let (rank, branch) = (kind / panel.breadth(), kind % panel.breadth());
    let keeps = vec![1.0; geometry.rim()];
    let mut receiver = Receivers::new(&geometry.entries, density);
    receiver.turn_to(&panel.kinds[kind..=kind], &keeps);
    let (mut sent, mut within) = (vec![0.0; 1 + keeps.len()], vec![0.0; panel.distinct.len()]);
    receiver.add_sent_by_carriers(worse, &mut sent);
    panel.pool_worse(rank, time_shares, &mut within);
    receiver.sent_by_panel(panel, rank, branch).add_weighted_sums(&within, &mut sent);
    sent.split_off(1)
}

/// The rate at which `others` enter the carrier's region, at unit density.
fn entry_rate(entries: &Entries, carrier: &Kind, others: &[Kind]) -> f64 {
    let rate = |other: &Kind| match carrier.velocity - other.velocity {
        // A region is as wide from one side as from the other, so one sign of the spread serves.
        Vector::ZERO => entries.rate(other.spread),
        drift => entries.rate(drift),
    };
    others.iter().map(|other| other.weight * rate(other)).sum()
}

/// The nodes of one rank as receivers. They share P_E, so each sector is weighed with it only once.
struct Receivers<'a> {
    entries: &'a Entries,
    density: f64,
    kinds: &'a [Kind],
    /// For each spoke.
    keeps: &'a [f64],
    /// For each sector, its place among those met.
    places: Vec<Option<u32>>,
    met: Vec<Sector>,
}

/// The directions of drift that meet the same edges.
struct Sector {
    index: usize,
    /// See [`Entries::weighted_normal`].
    kept_normal: Vector,
    /// The sum of the drifts in it so far, each times its rate.
    drift: Vector,
}

impl<'a> Receivers<'a> {
    fn new(entries: &'a Entries, density: f64) -> Self {
        let places = vec![None; entries.sector_count()];
        Self {
            entries,
            density,
            kinds: &[],
            keeps: &[],
            places,
            met: Vec::with_capacity(entries.sector_count()),
        }
    }

    /// Starts on the nodes of another rank.
    fn turn_to(&mut self, kinds: &'a [Kind], keeps: &'a [f64]) {
        self.met.drain(..).for_each(|sector| self.places[sector.index] = None);
        (self.kinds, self.keeps) = (kinds, keeps);
    }

    /// Adds to a row of a [`Sent`], once for each rank. Drifts are summed sector by sector first, so
    /// a pair of kinds costs a few operations.
    fn add_sent_by_carriers(&mut self, carriers: &[Carrier], sent: &mut [f64]) {
        let (all_stays, hops) = sent.split_at_mut(self.kinds.len());
        for (value, kind) in all_stays.iter_mut().zip(self.kinds) {
            let crowd = self.density * kind.weight;
            let mut stays = 0.0;
            let mut send = |drift: Vector, factor: f64| {
                let (sector, drift) = (self.sector(drift), drift * factor);
                stays += sector.kept_normal.dot(drift);
                sector.drift += drift;
            };
            for carrier in carriers {
                let (drift, factor) =
                    (carrier.velocity - kind.velocity, crowd * carrier.time_share);
                let (drift, factor) = if drift == Vector::ZERO {
                    send(-kind.spread, factor / 2.0);
                    (kind.spread, factor / 2.0)
                } else {
                    (drift, factor)
                };
                send(drift, factor);
            }
            *value += stays;
        }
        for sector in &self.met {
            self.entries.add_rates(sector.index, sector.drift, hops);
        }
    }

    /// One row, laid out as in a [`Sent`], for each distinct kind of the receivers' own panel.
    fn sent_by_panel(&mut self, panel: &Panel, rank: usize, first_branch: usize) -> Matrix {
        let (kinds, breadth) = (self.kinds.len(), panel.breadth());
        let mut sent = Matrix::zeros(panel.distinct.len(), kinds + self.keeps.len());
        for (source, carrier) in panel.distinct.iter().enumerate() {
            let (own_rank, own_branch) = (source / breadth, source % breadth);
            let (stays, hops) = sent[source].split_at_mut(kinds);
            for (branch, kind) in self.kinds.iter().enumerate() {
                let mut send = |drift: Vector, factor: f64| {
                    let &mut Sector { index, kept_normal, .. } = self.sector(drift);
                    let drift = drift * (factor * self.density * kind.weight);
                    stays[branch] += kept_normal.dot(drift);
                    self.entries.add_rates(index, drift, hops);
                };
                let drift = carrier.velocity - kind.velocity;
                if first_branch + branch != own_branch || own_rank > rank {
                    send(drift, 1.0);
                } else if drift == Vector::ZERO {
                    send(kind.spread, 0.5);
                    send(-kind.spread, 0.5);
                } else {
                    // The rate has a kink where two ranks of a branch meet. The rule needs the
                    // smooth continuation from the side on which hops happen.
                    send(-drift, -1.0);
                }
            }
        }
        sent
    }

    #[inline]
    fn sector(&mut self, drift: Vector) -> &mut Sector {
        let index = self.entries.sector(drift);
        let place = *self.places[index].get_or_insert_with(|| {
            let kept_normal = self.entries.weighted_normal(index, self.keeps);
            self.met.push(Sector { index, kept_normal, drift: Vector::ZERO });
            self.met.len() as u32 - 1
        });
        &mut self.met[place as usize]
    }
}
