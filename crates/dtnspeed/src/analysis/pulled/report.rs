//! What follows from a stationary law: the sums behind the figures, and the tables of [`Details`].

use super::chain::{PulledChain, PulledLaw};
use super::population::PooledKind;
use crate::analysis::options::Approximation;
use crate::analysis::shared::details::{CarrierKind, Details, HopSite, SiteHops};
use crate::model::Vector;
use crate::numerics::kernels::{add_scaled, dot};

/// Sums over a part of the journey, scaled so that its time and its number of hops add up to one.
/// Neither can then overflow, even if the packet never rides or never hops.
#[derive(Clone, Copy, Debug)]
pub(super) struct JourneySums {
    pub time: f64,
    /// The hops of families B, C and D, and the relays.
    pub hops: [f64; 4],
    /// The progress made on carriers, and by hops.
    pub progress: [f64; 2],
    /// The progress counted without sign, of hops and of the rides that hops chose.
    pub gross_progress: f64,
    /// The cost of the hops.
    pub cost_rate: f64,
}

impl PulledChain<'_> {
    pub fn sums(&self, law: &PulledLaw) -> JourneySums {
        let (scheme, network) = (self.scheme, self.scheme.network);
        let (time, all_hops): (f64, f64) = (law.rides.iter().sum(), law.hops.iter().sum());
        let class_shares = scheme.by_class(&law.rides);
        let causes = [
            self.turn_rates(&scheme.turns_by_class(&law.rides))[1],
            dot(&class_shares, &self.neighbour_rates),
            dot(&law.rides, &self.entry_tables.rates),
            law.hops
                .iter()
                .zip(self.relays.keep_chances.entries())
                .map(|(rate, kept)| rate * (1.0 - kept).max(0.0))
                .sum(),
        ];
        let sites = self.sites();
        let mut at_sites = vec![0.0; sites.len()];
        law.hops.chunks(sites.len()).for_each(|hops| add_scaled(&mut at_sites, 1.0, hops));
        let over_hops = |value: &dyn Fn(Vector) -> f64| {
            let used = sites.iter().zip(&at_sites).filter(|(_, rate)| **rate > 0.0);
            used.map(|(site, rate)| rate * value(site.offset)).sum::<f64>()
        };
        let rides = || scheme.population.kinds.iter().zip(&law.rides);
        let riding: f64 = rides().map(|(kind, time)| time * kind.velocity.x).sum();
        let travelled: f64 = rides().map(|(kind, time)| time * kind.speed).sum();
        // The share of the riding that is due to the rule. Without hops, the carriers would be a
        // fair sample of the nodes.
        let rule_share = (all_hops / (time * network.turn_rate)).min(1.0);
        let whole = time + all_hops;
        JourneySums {
            time: time / whole,
            hops: causes.map(|hops| hops / whole),
            progress: [scheme.pull_sign * riding / whole, over_hops(&|hop| hop.x) / whole],
            gross_progress: (rule_share * travelled + over_hops(&|hop| hop.x.abs())) / whole,
            cost_rate: dot(&at_sites, &scheme.costs) / whole,
        }
    }

    /// The mesh must not be folded.
    pub fn details(&self, law: &PulledLaw) -> Details {
        let (scheme, population) = (self.scheme, &self.scheme.population);
        let turn_rates: Vec<[f64; 2]> = (0..population.classes.len())
            .map(|own| (0..population.classes.len()).map(|class| f64::from(class == own)).collect())
            .map(|class_shares: Vec<f64>| self.turn_rates(&class_shares))
            .collect();
        let carrier = |(i, kind): (usize, &PooledKind)| {
            let [a, b] = turn_rates[kind.class].map(|rate| rate * kind.relative_rate);
            CarrierKind {
                heading: kind.heading,
                speed: kind.speed,
                weight: kind.weight,
                // Rides may be too rare to count, but their shares must still sum to one.
                time_share: law.rides[i].max(1e-200 * kind.weight),
                rates: [a, b, self.neighbour_rates[kind.class], self.entry_tables.rates[i]],
            }
        };
        let carriers: Vec<CarrierKind> = population.kinds.iter().enumerate().map(carrier).collect();
        let (sites, is_basic) = (self.sites(), self.approximation == Approximation::Basic);
        let class_hops = self.class_hops(&law.rides, &law.hops).0;
        let class_hops = if is_basic { &law.hops } else { class_hops.entries() };
        let mut after_turns = scheme.no_hops();
        self.add_neighbour_turns(&law.rides, &mut after_turns);
        Details::new(scheme.network, &carriers, &sites, |to| {
            let kind = &population.kinds[to];
            let mut rates = vec![0.0; sites.len()];
            let share = kind.weight / population.classes[kind.class].weight;
            add_scaled(&mut rates, share, &class_hops[kind.class * sites.len()..]);
            add_scaled(&mut rates, population.extra_turn_share(to), &after_turns[kind.class]);
            if !is_basic {
                self.flux.add_hops_to(scheme, to, &law.rides, &mut rates);
            }
            self.move_line_into_cells(&mut rates);
            let keep_chances = &self.relays.keep_chances[kind.class];
            rates
                .iter()
                .zip(keep_chances)
                .map(|(&rate, &keep_chance)| SiteHops { rate, keep_chance })
                .collect()
        })
    }

    /// The rates of families A and B.
    fn turn_rates(&self, class_shares: &[f64]) -> [f64; 2] {
        let mut hops = self.scheme.no_hops();
        let kept_turns = self.add_turns(class_shares, &mut hops);
        let kept_turns = self
            .scheme
            .population
            .classes
            .iter()
            .zip(kept_turns)
            .map(|(class, rate)| class.weight * class.relative_rate * rate);
        [kept_turns.sum(), hops.entries().iter().sum()]
    }

    /// The sites with the mirror undone.
    fn sites(&self) -> Vec<HopSite> {
        let flip = Vector::new(self.scheme.pull_sign, 1.0);
        let unmirrored = |site: &HopSite| HopSite { offset: site.offset.stretched(flip), ..*site };
        self.scheme.mesh.sites.iter().map(unmirrored).collect()
    }

    /// Moves the hops at x = 0 to the stacks on either side. That stack has no area, so a table of
    /// densities cannot show it.
    fn move_line_into_cells(&self, rates: &mut [f64]) {
        let mesh = &self.scheme.mesh;
        let Some(line) = mesh.stacks.iter().position(|stack| stack.column.is_none()) else {
            return;
        };
        let behind = line.checked_sub(1).unwrap_or(line + 1);
        let ahead = if line + 1 < mesh.stacks.len() { line + 1 } else { behind };
        for (row, site) in mesh.sites_of(line).enumerate() {
            let rate = std::mem::take(&mut rates[site]);
            [behind, ahead].iter().for_each(|stack| rates[stack * mesh.rows + row] += rate / 2.0);
        }
    }
}
