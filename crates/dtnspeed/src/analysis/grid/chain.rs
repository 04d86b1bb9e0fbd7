//! The Markov chain on the grid: one sweep of its balance equations, with no matrix formed.

use super::layout::Layout;
use super::relays::Relays;
use super::turns::Turns;
use crate::analysis::details::{Landing, Ride, Site};
use crate::analysis::kernels::{add_scaled, dot};
use crate::analysis::matrix::Matrix;
use crate::analysis::{Approximation, Details};
use crate::breakdown::Causes;
use crate::model::Network;

/// A law of the chain, in stages per unit time, up to a factor.
pub(super) struct Law {
    /// ψ_B, for each kind.
    pub rides: Vec<f64>,
    /// ψ_W, for each band and point.
    pub hops: Matrix,
}

/// The hops that a law leads to.
pub(super) struct Flows {
    pub causes: Causes,
    /// Those that the kinds of a band share by weight: for each band and point, per unit weight.
    spread: Matrix,
    /// The others, for each gate and kind.
    entries: Matrix,
    /// Family A, for each band, per unit weight.
    stays: Vec<f64>,
}

pub(super) struct Chain<'a> {
    pub layout: &'a Layout,
    network: &'a Network,
    forgets_receiver: bool,
    turns: Turns<'a>,
    relays: Relays<'a>,
    /// r_D and r, for each kind.
    entry_rates: Vec<f64>,
    ending_rates: Vec<f64>,
}

impl<'a> Chain<'a> {
    pub fn new(network: &'a Network, layout: &'a Layout, approximation: Approximation) -> Self {
        let Layout { kinds, lattice, ladder, gates, .. } = layout;
        let nodes_per_point = network.density * lattice.cell_area;
        let remembers = approximation == Approximation::SecondOrder;
        let turns = Turns::new(layout, network.turn_rate, nodes_per_point, remembers);
        let mut entry_rates = vec![0.0; kinds.all.len()];
        gates.iter().for_each(|gate| gate.add_departures(kinds, ladder, &mut entry_rates));
        let ending_rates = (kinds.all.iter().zip(&entry_rates))
            .map(|(kind, entries)| network.turn_rate + turns.neighbour_rate(kind.band) + entries)
            .collect();
        let relays = Relays::new(layout, nodes_per_point, remembers);
        let forgets_receiver = approximation == Approximation::Basic;
        Self { layout, network, forgets_receiver, turns, relays, entry_rates, ending_rates }
    }

    /// p, with the law's factor.
    pub fn time_shares(&self, law: &Law) -> Vec<f64> {
        law.rides.iter().zip(&self.ending_rates).map(|(rides, rate)| rides / rate).collect()
    }

    pub fn flows(&self, law: &Law) -> Flows {
        let Layout { kinds, lattice, ladder, gates, .. } = self.layout;
        let time_shares = self.time_shares(law);
        let by_band = kinds.bands.iter().map(|band| time_shares[band.kinds.clone()].iter().sum());
        let turns = self.turns.after(&by_band.collect::<Vec<f64>>());
        let relays = self.relays.after(&law.hops);

        let mut causes = Causes::default();
        let mut spread = Matrix::zeros(kinds.bands.len(), lattice.points.len());
        for (index, band) in kinds.bands.iter().enumerate() {
            for strip in 0..2 * lattice.columns.len() {
                let (level, points) =
                    (ladder.level(index, strip), &lattice.columns[strip / 2].points);
                let own = turns.carrier_turns[level];
                let others = turns.neighbour_turns[level][strip / 2];
                let relays = &relays[level][points.clone()];
                for (rate, relays) in spread[index][points.clone()].iter_mut().zip(relays) {
                    *rate += (own + others + relays) / 2.0;
                }
                let weight = band.weight / 2.0;
                causes.carrier_turns += weight * own * points.len() as f64;
                causes.neighbour_turns += weight * others * points.len() as f64;
                causes.relays += weight * relays.iter().sum::<f64>();
            }
        }
        let mut entries = Matrix::zeros(gates.len(), kinds.all.len());
        for (index, gate) in gates.iter().enumerate() {
            gate.arrivals(kinds, ladder, &time_shares, &mut entries[index]);
        }
        causes.entries = entries.entries().iter().sum();

        let mut flows = Flows { causes, spread, entries, stays: turns.stays };
        if self.forgets_receiver {
            let all = self.hops(&flows).weighted_sum(&vec![1.0; kinds.bands.len()]);
            (0..kinds.bands.len()).for_each(|band| flows.spread[band].copy_from_slice(&all));
            flows.entries = Matrix::zeros(0, kinds.all.len());
        }
        flows
    }

    /// The next law. Its rides follow from its own hops, which halves the sweeps needed.
    pub fn sweep(&self, law: &Law) -> Law {
        let Layout { kinds, gates, .. } = self.layout;
        let flows = self.flows(law);
        let mut rides = vec![0.0; kinds.all.len()];
        for (index, band) in kinds.bands.iter().enumerate() {
            let (keeps, members) = (&self.relays.keeps[index], band.kinds.clone());
            let starts = flows.stays[index] + dot(&flows.spread[index], keeps);
            members.clone().for_each(|kind| rides[kind] = kinds.all[kind].weight * starts);
            for (gate, entries) in gates.iter().zip(flows.entries.rows()) {
                let kept =
                    keeps[gate.points.clone()].iter().sum::<f64>() / gate.points.len() as f64;
                add_scaled(&mut rides[members.clone()], kept, &entries[members.clone()]);
            }
        }
        Law { rides, hops: self.hops(&flows) }
    }

    fn hops(&self, flows: &Flows) -> Matrix {
        let mut hops = Matrix::zeros(0, self.layout.lattice.points.len());
        for band in &self.layout.kinds.bands {
            hops.push_row(self.hops_to(flows, band.kinds.clone()));
        }
        hops
    }

    /// The hops to each point that reach some kinds of one band.
    fn hops_to(&self, flows: &Flows, members: std::ops::Range<usize>) -> Vec<f64> {
        let kinds = &self.layout.kinds.all[members.clone()];
        let weight: f64 = kinds.iter().map(|kind| kind.weight).sum();
        let mut rates: Vec<f64> = flows.spread[kinds[0].band].iter().map(|r| weight * r).collect();
        for (gate, entries) in self.layout.gates.iter().zip(flows.entries.rows()) {
            let each = entries[members.clone()].iter().sum::<f64>() / gate.points.len() as f64;
            rates[gate.points.clone()].iter_mut().for_each(|rate| *rate += each);
        }
        rates
    }

    pub fn details(&self, law: &Law) -> Details {
        let Layout { kinds, lattice, .. } = self.layout;
        let (flows, time_shares) = (self.flows(law), self.time_shares(law));
        let stays: Vec<f64> = (0..kinds.bands.len()).map(|b| self.turns.stay_rate(b)).collect();
        let rides = kinds.all.iter().enumerate().map(|(index, kind)| {
            let (stays, others) = (stays[kind.band], self.turns.neighbour_rate(kind.band));
            let leaves = (self.network.turn_rate - stays).max(0.0);
            Ride {
                heading: kind.heading,
                speed: kind.speed,
                weight: kind.weight,
                time_share: time_shares[index],
                rates: [stays, leaves, others, self.entry_rates[index]],
            }
        });
        let site = |&offset| Site { offset, size: lattice.cell_area, is_on_edge: false };
        let sites: Vec<Site> = lattice.points.iter().map(site).collect();
        Details::new(self.network, &rides.collect::<Vec<_>>(), &sites, |kind| {
            let keeps = &self.relays.keeps[kinds.all[kind].band];
            let rates = self.hops_to(&flows, kind..kind + 1).into_iter();
            rates.zip(keeps).map(|(rate, &keeps)| Landing { rate, keeps }).collect()
        })
    }
}

#[cfg(test)]
mod tests {
    use super::super::{Size, stationary::first_guess};
    use super::*;
    use crate::Scenario;

    /// The hops that leave the rides are counted by one route, and those that arrive by another.
    #[test]
    fn every_stage_leads_to_exactly_one_other() {
        let rules = [
            ("", None),
            ("density=300", None),
            ("merit=0", None),
            ("pull=0.7", Some(0.7)),
            ("pull=-2 merit=0", Some(-2.0)),
            ("headings.kind=cross width=0", None),
        ];
        for (settings, pull) in rules {
            let scenario = Scenario::default().with(settings.split_whitespace()).unwrap();
            let network = scenario.network();
            let layout = Layout::new(network, pull, Size { headings: 14, cells: 11 }).unwrap();
            for approximation in [Approximation::SecondOrder, Approximation::Basic] {
                let chain = Chain::new(network, &layout, approximation);
                let law = chain.sweep(&first_guess(&layout));
                let Flows { causes, stays, .. } = chain.flows(&law);
                let weights: Vec<f64> = layout.kinds.bands.iter().map(|b| b.weight).collect();
                let after_rides = dot(&stays, &weights)
                    + causes.carrier_turns
                    + causes.neighbour_turns
                    + causes.entries;
                let after_hops =
                    causes.relays + dot(law.hops.entries(), chain.relays.keeps.entries());
                for (after, before) in
                    [(after_rides, &law.rides[..]), (after_hops, law.hops.entries())]
                {
                    assert!((after / before.iter().sum::<f64>() - 1.0).abs() < 1e-12, "{settings}");
                }
            }
        }
    }
}
