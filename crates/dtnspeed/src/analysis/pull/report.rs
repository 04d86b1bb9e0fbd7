//! What a stationary law says: the sums behind the figures, and the tables.

use super::chain::{Chain, Law};
use super::crowd::Kind;
use crate::Approximation;
use crate::analysis::Details;
use crate::analysis::details::{Landing, Ride, Site};
use crate::analysis::kernels::{add_scaled, dot};
use crate::model::Vector;

/// Sums over a stretch of the journey in which the time and the hops add up to one. Neither can
/// then overflow, even if the packet never lands or never hops.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sums {
    pub time: f64,
    /// The hops of families B, C and D, and the relays.
    pub hops: [f64; 4],
    /// The progress made on carriers, and by hops.
    pub progress: [f64; 2],
    /// The progress that the rule is responsible for, with every step back counted forwards.
    pub gross_progress: f64,
    pub spending: f64,
}

impl Chain<'_> {
    pub fn sums(&self, law: &Law) -> Sums {
        let (grid, network) = (self.grid, self.grid.network);
        let (time, all_hops): (f64, f64) = (law.rides.iter().sum(), law.hops.iter().sum());
        let tier_shares = grid.by_tier(&law.rides);
        let causes = [
            self.turn_rates(&tier_shares)[1],
            dot(&tier_shares, &self.promotion_rates),
            dot(&law.rides, &self.passes.rates),
            law.hops
                .iter()
                .zip(self.relays.keeps.entries())
                .map(|(w, keeps)| w * (1.0 - keeps).max(0.0))
                .sum(),
        ];
        let sites = self.sites();
        let mut at_sites = vec![0.0; sites.len()];
        law.hops.chunks(sites.len()).for_each(|hops| add_scaled(&mut at_sites, 1.0, hops));
        let over_hops = |value: &dyn Fn(Vector) -> f64| {
            let used = sites.iter().zip(&at_sites).filter(|(_, rate)| **rate > 0.0);
            used.map(|(site, rate)| rate * value(site.offset)).sum::<f64>()
        };
        let rides = || grid.crowd.kinds.iter().zip(&law.rides);
        let riding: f64 = rides().map(|(kind, time)| time * kind.velocity.x).sum();
        let travelled: f64 = rides().map(|(kind, time)| time * kind.speed).sum();
        // Without hops, the carriers would be a fair sample of the nodes.
        let chosen = (all_hops / (time * network.turn_rate)).min(1.0);
        let whole = time + all_hops;
        Sums {
            time: time / whole,
            hops: causes.map(|hops| hops / whole),
            progress: [grid.facing * riding / whole, over_hops(&|hop| hop.x) / whole],
            gross_progress: (chosen * travelled + over_hops(&|hop| hop.x.abs())) / whole,
            spending: dot(&at_sites, &grid.costs) / whole,
        }
    }

    /// The mesh must not be folded.
    pub fn details(&self, law: &Law) -> Details {
        let (grid, crowd) = (self.grid, &self.grid.crowd);
        let turn_rates: Vec<[f64; 2]> = (0..crowd.tiers.len())
            .map(|own| (0..crowd.tiers.len()).map(|tier| f64::from(tier == own)).collect())
            .map(|tier_shares: Vec<f64>| self.turn_rates(&tier_shares))
            .collect();
        let ride = |(i, kind): (usize, &Kind)| {
            let [a, b] = turn_rates[kind.tier];
            Ride {
                heading: kind.heading,
                speed: kind.speed,
                weight: kind.weight,
                // Rides may be too rare to count, but their shares must still sum to one.
                time_share: law.rides[i].max(1e-200 * kind.weight),
                rates: [a, b, self.promotion_rates[kind.tier], self.passes.rates[i]],
            }
        };
        let rides: Vec<Ride> = crowd.kinds.iter().enumerate().map(ride).collect();
        let (sites, is_basic) = (self.sites(), self.approximation == Approximation::Basic);
        let even_hops = self.even_hops(&law.rides, &law.hops).0;
        let even_hops = if is_basic { &law.hops } else { even_hops.entries() };
        Details::new(grid.network, &rides, &sites, |to| {
            let kind = &crowd.kinds[to];
            let mut rates = vec![0.0; sites.len()];
            let share = kind.weight / crowd.tiers[kind.tier].weight;
            add_scaled(&mut rates, share, &even_hops[kind.tier * sites.len()..]);
            if !is_basic {
                self.flows.add_hops_to(grid, to, &law.rides, &mut rates);
            }
            self.move_line_into_cells(&mut rates);
            let keeps = &self.relays.keeps[kind.tier];
            rates.iter().zip(keeps).map(|(&rate, &keeps)| Landing { rate, keeps }).collect()
        })
    }

    /// The rates of families A and B.
    fn turn_rates(&self, tier_shares: &[f64]) -> [f64; 2] {
        let mut hops = self.grid.no_hops();
        let stays = self.add_turns(tier_shares, &mut hops);
        let stays = self.grid.crowd.tiers.iter().zip(stays).map(|(tier, rate)| tier.weight * rate);
        [stays.sum(), hops.entries().iter().sum()]
    }

    /// The sites with the mirror undone.
    fn sites(&self) -> Vec<Site> {
        let mirror = Vector::new(self.grid.facing, 1.0);
        let unmirrored = |site: &Site| Site { offset: site.offset.stretched(mirror), ..*site };
        self.grid.mesh.sites.iter().map(unmirrored).collect()
    }

    /// The stack through the carrier has no area, so a table of densities cannot show it.
    fn move_line_into_cells(&self, rates: &mut [f64]) {
        let mesh = &self.grid.mesh;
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
