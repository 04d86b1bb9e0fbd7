//! Family D for one panel of ranks: better nodes that cross into the carrier's region.

use super::geometry::{Entries, Geometry};
use super::kinds::{Kind, Panel};
use super::matrix::{Matrix, add_scaled};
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
    /// For each rank, what the carriers of the worse panels send.
    from_worse: Vec<Sent>,
    /// For each rank, what each distinct kind of the panel would send per unit of its time share,
    /// if all of it were worse.
    from_within: Vec<Matrix>,
}

/// What reaches one rank. Its two parts are stored one after the other.
#[derive(Clone)]
pub(super) struct Sent {
    values: Vec<f64>,
    kinds: usize,
}

impl Sent {
    /// For each kind, the rate of hops after which the packet stays with it.
    pub fn stays(&self) -> &[f64] {
        &self.values[..self.kinds]
    }

    /// For each spoke, the rate of hops.
    pub fn hops(&self) -> &[f64] {
        &self.values[self.kinds..]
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
        let (mut from_worse, mut from_within) = (Vec::new(), Vec::new());
        for (rank, shares) in panel.worse_shares.iter().enumerate() {
            let mut receivers = Receivers::new(
                &geometry.entries,
                density,
                panel.kinds_at(rank),
                &keeps[rank][geometry.interior()..],
            );
            from_worse.push(receivers.sent_by_carriers(worse));
            let sent = receivers.sent_by_panel(panel, rank, 0);
            let totals = sent.rows().map(|row| row[panel.breadth()..].iter().sum::<f64>());
            for (kind, (rate, total)) in rates.iter_mut().zip(totals.cycle()).enumerate() {
                *rate += shares[kind / panel.breadth()] * total;
            }
            from_within.push(sent);
        }
        Self { panel, rates, from_worse, from_within }
    }

    /// For each rank.
    pub fn sent(&self, time_shares: &[f64]) -> Vec<Sent> {
        let mut sent = self.from_worse.clone();
        for (rank, sent) in sent.iter_mut().enumerate() {
            let worse = self.panel.pooled(time_shares, self.panel.worse_shares[rank]);
            add_scaled(
                &mut sent.values,
                1.0,
                self.from_within[rank].premultiplied(&worse).entries(),
            );
        }
        sent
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
    let mut receiver =
        Receivers::new(&geometry.entries, density, &panel.kinds[kind..=kind], &keeps);
    let mut sent = receiver.sent_by_carriers(worse);
    let within = panel.pooled(time_shares, panel.worse_shares[rank]);
    let within = receiver.sent_by_panel(panel, rank, branch).premultiplied(&within);
    add_scaled(&mut sent.values, 1.0, within.entries());
    sent.hops().to_vec()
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
    normals: Vec<Option<Vector>>,
    sectors_met: Vec<usize>,
}

impl<'a> Receivers<'a> {
    fn new(entries: &'a Entries, density: f64, kinds: &'a [Kind], keeps: &'a [f64]) -> Self {
        let normals = vec![None; entries.sector_count()];
        Self { entries, density, kinds, keeps, normals, sectors_met: Vec::new() }
    }

    /// Drifts are summed sector by sector first, so a pair of kinds costs a few operations.
    fn sent_by_carriers(&mut self, carriers: &[Carrier]) -> Sent {
        let kinds = self.kinds.len();
        let mut values = vec![0.0; kinds + self.keeps.len()];
        let mut drifts = vec![Vector::ZERO; self.entries.sector_count()];
        for (value, kind) in values.iter_mut().zip(self.kinds) {
            let crowd = self.density * kind.weight;
            let mut stays = 0.0;
            let mut send = |drift: Vector, factor: f64| {
                let (sector, drift) = (self.entries.sector(drift), drift * factor);
                stays += self.stay_rate(sector, drift);
                drifts[sector] += drift;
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
            *value = stays;
        }
        for &sector in &self.sectors_met {
            self.entries.add_rates(sector, drifts[sector], &mut values[kinds..]);
        }
        Sent { values, kinds }
    }

    /// One row, laid out as a [`Sent`], for each distinct kind of the receivers' own panel.
    fn sent_by_panel(&mut self, panel: &Panel, rank: usize, first_branch: usize) -> Matrix {
        let (kinds, breadth) = (self.kinds.len(), panel.breadth());
        let mut sent = Matrix::zeros(panel.distinct.len(), kinds + self.keeps.len());
        for (source, carrier) in panel.distinct.iter().enumerate() {
            let (stays, hops) = sent[source].split_at_mut(kinds);
            for (branch, kind) in self.kinds.iter().enumerate() {
                let mut send = |drift: Vector, factor: f64| {
                    let sector = self.entries.sector(drift);
                    let drift = drift * (factor * self.density * kind.weight);
                    stays[branch] += self.stay_rate(sector, drift);
                    self.entries.add_rates(sector, drift, hops);
                };
                let drift = carrier.velocity - kind.velocity;
                if first_branch + branch != source % breadth || source / breadth > rank {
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

    /// The rate at which such nodes, at unit density, enter and then keep the packet.
    #[inline]
    fn stay_rate(&mut self, sector: usize, drift: Vector) -> f64 {
        let normal = self.normals[sector].get_or_insert_with(|| {
            self.sectors_met.push(sector);
            self.entries.weighted_normal(sector, self.keeps)
        });
        normal.dot(drift)
    }
}
