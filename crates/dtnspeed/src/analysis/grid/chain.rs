//! The Markov chain on the grid: one sweep of its balance equations, with no matrix formed.
//!
//! With r = r0 + r_C + r_D the rate at which a ride ends, and p = ψ_B / r its time share,
//!
//! ```text
//! ψ_W′ = Σ p (r_B + r_C + r_D) + Σ ψ_W g,
//! ψ_B′ = Σ p r_A + Σ ψ_W′ P_E,
//! ```
//!
//! where g is the paper's kernel of a hop that follows a hop.

use super::paper_grid::PaperGrid;
use super::relays::GridRelays;
use super::turns::GridTurns;
use crate::analysis::options::Approximation;
use crate::analysis::shared::details::{CarrierKind, Details, HopSite, SiteHops};
use crate::breakdown::Causes;
use crate::model::Network;
use crate::numerics::kernels::{add_scaled, dot};
use crate::numerics::matrix::Matrix;

/// A law of the chain, in stages per unit time, up to a factor.
pub(super) struct GridLaw {
    /// ψ_B, for each kind.
    pub rides: Vec<f64>,
    /// ψ_W, for each band and point.
    pub hops: Matrix,
}

impl GridLaw {
    /// Rides on a fair sample of the nodes, and no hops.
    pub fn first_guess(grid: &PaperGrid) -> Self {
        Self {
            rides: grid.kinds.all.iter().map(|kind| kind.weight).collect(),
            hops: Matrix::zeros(grid.kinds.bands.len(), grid.lattice.points.len()),
        }
    }
}

/// The hops that a law leads to.
pub(super) struct GridFlows {
    pub causes: Causes,
    /// Families B and C and the relays, which the kinds of a band share by weight: for each band
    /// and point, per unit weight.
    band_hops: Matrix,
    /// Family D, for each segment and kind.
    entries: Matrix,
    /// Family A, for each band, per unit weight.
    kept_turns: Vec<f64>,
}

pub(super) struct GridChain<'a> {
    pub grid: &'a PaperGrid,
    network: &'a Network,
    forgets_receiver: bool,
    turns: GridTurns<'a>,
    relays: GridRelays<'a>,
    /// r_D and r, for each kind.
    entry_rates: Vec<f64>,
    ending_rates: Vec<f64>,
}

impl<'a> GridChain<'a> {
    pub fn new(network: &'a Network, grid: &'a PaperGrid, approximation: Approximation) -> Self {
        let PaperGrid { kinds, lattice, bins, segments, .. } = grid;
        let nodes_per_point = network.density * lattice.cell_area;
        let has_memory = approximation == Approximation::SecondOrder;
        let turns = GridTurns::new(grid, network.turn_rate, nodes_per_point, has_memory);
        let mut entry_rates = vec![0.0; kinds.all.len()];
        segments.iter().for_each(|segment| segment.add_departures(kinds, bins, &mut entry_rates));
        let ending_rates = (kinds.all.iter().zip(&entry_rates))
            .map(|(kind, entries)| network.turn_rate + turns.neighbour_rate(kind.band) + entries)
            .collect();
        let relays = GridRelays::new(grid, nodes_per_point, has_memory);
        let forgets_receiver = approximation == Approximation::Basic;
        Self { grid, network, forgets_receiver, turns, relays, entry_rates, ending_rates }
    }

    /// p, with the law's factor.
    pub fn time_shares(&self, law: &GridLaw) -> Vec<f64> {
        law.rides.iter().zip(&self.ending_rates).map(|(rides, rate)| rides / rate).collect()
    }

    pub fn flows(&self, law: &GridLaw) -> GridFlows {
        let PaperGrid { kinds, lattice, bins, segments, .. } = self.grid;
        let time_shares = self.time_shares(law);
        let by_band = kinds.bands.iter().map(|band| time_shares[band.kinds.clone()].iter().sum());
        let turns = self.turns.after(&by_band.collect::<Vec<f64>>());
        let relays = self.relays.after(&law.hops);

        let mut causes = Causes::default();
        let mut band_hops = Matrix::zeros(kinds.bands.len(), lattice.points.len());
        for (index, band) in kinds.bands.iter().enumerate() {
            for strip in 0..2 * lattice.columns.len() {
                let (bin, points) = (bins.bin(index, strip), &lattice.columns[strip / 2].points);
                let own = turns.carrier_turns[bin];
                let others = turns.neighbour_turns[bin][strip / 2];
                let relays = &relays[bin][points.clone()];
                for (rate, relays) in band_hops[index][points.clone()].iter_mut().zip(relays) {
                    *rate += (own + others + relays) / 2.0;
                }
                let weight = band.weight / 2.0;
                causes.carrier_turns += weight * own * points.len() as f64;
                causes.neighbour_turns += weight * others * points.len() as f64;
                causes.relays += weight * relays.iter().sum::<f64>();
            }
        }
        let mut entries = Matrix::zeros(segments.len(), kinds.all.len());
        for (index, segment) in segments.iter().enumerate() {
            segment.arrivals(kinds, bins, &time_shares, &mut entries[index]);
        }
        causes.entries = entries.entries().iter().sum();

        let mut flows = GridFlows { causes, band_hops, entries, kept_turns: turns.kept_turns };
        if self.forgets_receiver {
            let all = self.hops(&flows).weighted_sum(&vec![1.0; kinds.bands.len()]);
            (0..kinds.bands.len()).for_each(|band| flows.band_hops[band].copy_from_slice(&all));
            flows.entries = Matrix::zeros(0, kinds.all.len());
        }
        flows
    }

    /// The next law. Its rides follow from its own hops, which halves the sweeps needed.
    pub fn sweep(&self, law: &GridLaw) -> GridLaw {
        let PaperGrid { kinds, segments, .. } = self.grid;
        let flows = self.flows(law);
        let mut rides = vec![0.0; kinds.all.len()];
        for (index, band) in kinds.bands.iter().enumerate() {
            let (keep_chances, members) = (&self.relays.keep_chances[index], band.kinds.clone());
            let starts = flows.kept_turns[index] + dot(&flows.band_hops[index], keep_chances);
            members.clone().for_each(|kind| rides[kind] = kinds.all[kind].weight * starts);
            for (segment, entries) in segments.iter().zip(flows.entries.rows()) {
                let kept = keep_chances[segment.points.clone()].iter().sum::<f64>()
                    / segment.points.len() as f64;
                add_scaled(&mut rides[members.clone()], kept, &entries[members.clone()]);
            }
        }
        GridLaw { rides, hops: self.hops(&flows) }
    }

    fn hops(&self, flows: &GridFlows) -> Matrix {
        let mut hops = Matrix::zeros(0, self.grid.lattice.points.len());
        for band in &self.grid.kinds.bands {
            hops.push_row(self.hops_to(flows, band.kinds.clone()));
        }
        hops
    }

    /// The hops to each point that reach some kinds of one band.
    fn hops_to(&self, flows: &GridFlows, members: std::ops::Range<usize>) -> Vec<f64> {
        let kinds = &self.grid.kinds.all[members.clone()];
        let weight: f64 = kinds.iter().map(|kind| kind.weight).sum();
        let mut rates: Vec<f64> =
            flows.band_hops[kinds[0].band].iter().map(|r| weight * r).collect();
        for (segment, entries) in self.grid.segments.iter().zip(flows.entries.rows()) {
            let each = entries[members.clone()].iter().sum::<f64>() / segment.points.len() as f64;
            rates[segment.points.clone()].iter_mut().for_each(|rate| *rate += each);
        }
        rates
    }

    pub fn details(&self, law: &GridLaw) -> Details {
        let PaperGrid { kinds, lattice, .. } = self.grid;
        let (flows, time_shares) = (self.flows(law), self.time_shares(law));
        let kept_turns: Vec<f64> =
            (0..kinds.bands.len()).map(|b| self.turns.kept_turn_rate(b)).collect();
        let rides = kinds.all.iter().enumerate().map(|(index, kind)| {
            let (kept_turns, others) =
                (kept_turns[kind.band], self.turns.neighbour_rate(kind.band));
            let leaves = (self.network.turn_rate - kept_turns).max(0.0);
            CarrierKind {
                heading: kind.heading,
                speed: kind.speed,
                weight: kind.weight,
                time_share: time_shares[index],
                rates: [kept_turns, leaves, others, self.entry_rates[index]],
            }
        });
        let site = |&offset| HopSite { offset, size: lattice.cell_area, is_on_boundary: false };
        let sites: Vec<HopSite> = lattice.points.iter().map(site).collect();
        Details::new(self.network, &rides.collect::<Vec<_>>(), &sites, |kind| {
            let keep_chances = &self.relays.keep_chances[kinds.all[kind].band];
            let rates = self.hops_to(&flows, kind..kind + 1).into_iter();
            rates
                .zip(keep_chances)
                .map(|(rate, &keep_chance)| SiteHops { rate, keep_chance })
                .collect()
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Scenario;
    use crate::analysis::grid::paper_grid::GridSize;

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
            let grid = PaperGrid::new(network, pull, GridSize { headings: 14, cells: 11 }).unwrap();
            for approximation in [Approximation::SecondOrder, Approximation::Basic] {
                let chain = GridChain::new(network, &grid, approximation);
                let law = chain.sweep(&GridLaw::first_guess(&grid));
                let GridFlows { causes, kept_turns, .. } = chain.flows(&law);
                let weights: Vec<f64> = grid.kinds.bands.iter().map(|b| b.weight).collect();
                let after_rides = dot(&kept_turns, &weights)
                    + causes.carrier_turns
                    + causes.neighbour_turns
                    + causes.entries;
                let after_hops =
                    causes.relays + dot(law.hops.entries(), chain.relays.keep_chances.entries());
                for (after, before) in
                    [(after_rides, &law.rides[..]), (after_hops, law.hops.entries())]
                {
                    assert!((after / before.iter().sum::<f64>() - 1.0).abs() < 1e-12, "{settings}");
                }
            }
        }
    }
}
