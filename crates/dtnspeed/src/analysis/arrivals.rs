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

/// Hops to a panel's kinds at the rim, as an affine function of the panel's own time shares.
pub(super) struct Arrivals {
    /// r_D for each kind of the panel as the carrier.
    pub rates: Vec<f64>,
    /// What the carriers of the worse panels send.
    from_worse: Vec<f64>,
    /// Row k: what kind k of this panel sends per unit of its time share.
    from_within: Matrix,
}

/// The two parts of what is sent, which are stored one after the other.
pub(super) struct Sent {
    values: Vec<f64>,
    kinds: usize,
}

impl Sent {
    /// For each kind, the rate of hops after which the packet stays with it.
    pub fn stays(&self) -> &[f64] {
        &self.values[..self.kinds]
    }

    /// The rate of hops, rank by rank and spoke by spoke.
    pub fn hops(&self) -> &[f64] {
        &self.values[self.kinds..]
    }
}

impl Arrivals {
    /// `keeps` holds P_E for each rank of the panel and each position.
    pub fn new(
        density: f64,
        geometry: &Geometry,
        panel: &Panel,
        keeps: &Matrix,
        better: &[Panel],
        worse: &[Carrier],
    ) -> Self {
        let (entries, rim, kinds) = (&geometry.entries, geometry.rim(), panel.kinds.len());
        let columns = kinds + panel.ranks.len() * rim;
        let mut from_worse = vec![0.0; columns];
        let mut from_within = Matrix::zeros(kinds, columns);
        let mut drifts = vec![Vector::ZERO; entries.sector_count()];
        for rank in 0..panel.ranks.len() {
            let mut receivers = Receivers::new(entries, &keeps[rank][geometry.interior()..]);
            let (first, hops) = (rank * panel.breadth(), kinds + rank * rim);
            for (branch, kind) in panel.kinds_at(rank).iter().enumerate() {
                let crowd = density * kind.weight;
                let mut stays = 0.0;
                for carrier in worse {
                    let drift = carrier.velocity - kind.velocity;
                    let (sector, drift) = (entries.sector(drift), drift * carrier.time_share);
                    stays += receivers.stay_rate(sector, drift);
                    drifts[sector] += drift * crowd;
                }
                from_worse[first + branch] = crowd * stays;
            }
            for &sector in &receivers.sectors_met {
                let drift = std::mem::take(&mut drifts[sector]);
                entries.add_rates(sector, drift, &mut from_worse[hops..][..rim]);
            }
            for (source, carrier) in panel.kinds.iter().enumerate() {
                let (own_rank, own_branch) = (source / panel.breadth(), source % panel.breadth());
                let share = density * panel.worse_shares[rank][own_rank];
                let row = &mut from_within[source];
                for (branch, kind) in panel.kinds_at(rank).iter().enumerate() {
                    let mut send = |drift: Vector, factor: f64| {
                        let sector = entries.sector(drift);
                        let drift = drift * (factor * share * kind.weight);
                        row[first + branch] += receivers.stay_rate(sector, drift);
                        entries.add_rates(sector, drift, &mut row[hops..][..rim]);
                    };
                    let drift = carrier.velocity - kind.velocity;
                    if branch != own_branch {
                        send(drift, 1.0);
                    } else if drift == Vector::ZERO {
                        send(kind.spread, 0.5);
                        send(-kind.spread, 0.5);
                    } else if own_rank > rank {
                        send(drift, 1.0);
                    } else {
                        // The rate has a kink where two ranks of a branch meet. The rule needs
                        // the smooth continuation from the side on which hops happen.
                        send(-drift, -1.0);
                    }
                }
            }
        }
        let rates = (panel.kinds.iter().zip(from_within.rows()))
            .map(|(kind, sent)| {
                let to_better: f64 =
                    better.iter().map(|p| entry_rate(entries, kind, &p.kinds)).sum();
                density * to_better + sent[kinds..].iter().sum::<f64>()
            })
            .collect();
        Self { rates, from_worse, from_within }
    }

    pub fn sent(&self, time_shares: &[f64]) -> Sent {
        let mut values = self.from_worse.clone();
        add_scaled(&mut values, 1.0, self.from_within.premultiplied(time_shares).entries());
        Sent { values, kinds: time_shares.len() }
    }
}

/// The rate at which `others` enter the carrier's region, at unit density.
fn entry_rate(entries: &Entries, carrier: &Kind, others: &[Kind]) -> f64 {
    others.iter().map(|other| other.weight * entries.rate(carrier.velocity - other.velocity)).sum()
}

/// The nodes of one rank as receivers. They share P_E, so each sector is weighed with it only once.
struct Receivers<'a> {
    entries: &'a Entries,
    keeps: &'a [f64],
    normals: Vec<Option<Vector>>,
    sectors_met: Vec<usize>,
}

impl<'a> Receivers<'a> {
    fn new(entries: &'a Entries, keeps: &'a [f64]) -> Self {
        Self {
            entries,
            keeps,
            normals: vec![None; entries.sector_count()],
            sectors_met: Vec::new(),
        }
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
