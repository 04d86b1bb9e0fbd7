//! Family D, pair by pair: a better node enters the region, or one inside overtakes the carrier.

use super::mesh::Mesh;
use super::{Grid, Shares, Span, Trapezoid};
use crate::analysis::kernels::add_scaled;
use crate::analysis::matrix::Matrix;
use crate::model::Vector;

const FORWARDS: Vector = Vector::new(1.0, 0.0);

/// The flow of each kind past a carrier of each kind.
pub(super) struct Flows {
    /// For each kind, the mean of its flow through each gate and then forwards, and three times the
    /// variance, which is the squared half width of a uniform law.
    means: Matrix,
    spreads: Matrix,
    /// For each tier of carrier, [`super::ladder::Ladder::eligibility`].
    pub eligibility: Vec<Matrix>,
    /// Entry `[carrier's tier][tier]` is their [`level_line`].
    pub lines: Vec<Vec<Shares>>,
}

impl Flows {
    pub fn new(grid: &Grid) -> Self {
        let (tiers, mut normals) = (&grid.crowd.tiers, grid.mesh.gates.concat());
        normals.push(FORWARDS);
        let [mut means, mut spreads] = [(); 2].map(|()| Matrix::zeros(0, normals.len()));
        for kind in &grid.crowd.kinds {
            means.push_row(normals.iter().map(|&normal| kind.velocity.dot(normal)));
            spreads.push_row(normals.iter().map(|&normal| 3.0 * kind.variance_along(normal)));
        }
        let eligibility = (0..tiers.len()).map(|tier| grid.ladder.eligibility(tier)).collect();
        let lines = tiers.iter().map(|carrier| {
            tiers.iter().map(|tier| level_line(grid, carrier.levels, tier.levels)).collect()
        });
        Self { means, spreads, eligibility, lines: lines.collect() }
    }

    /// Sets the rate at which a carrier of one kind loses the packet to another at each gate's site.
    pub fn set_entries(&self, grid: &Grid, [from, to]: [usize; 2], rates: &mut [f64]) {
        let (carrier, node) = (&grid.crowd.kinds[from], &grid.crowd.kinds[to]);
        let chances = &self.eligibility[carrier.tier][node.tier];
        let (density, columns) = (grid.network.density * node.weight, chances.len());
        // Columns run from the rear, where a node is least often eligible.
        let first = chances.partition_point(|&chance| chance == 0.0);
        rates.fill(0.0);
        // In a folded mesh the ceiling has the floor's sites.
        for (gates, sites) in [(0, 0), (columns, rates.len() - columns)] {
            let gates = gates + first..gates + columns;
            let [means, spreads] = [&self.means, &self.spreads]
                .map(|flows| flows[to][gates.clone()].iter().zip(&flows[from][gates.clone()]));
            let open = rates[sites + first..].iter_mut().zip(&chances[first..]);
            for (((rate, chance), (own, carriers)), (a, b)) in open.zip(means).zip(spreads) {
                *rate += density * chance * mean_positive_part(own - carriers, a + b);
            }
        }
    }

    /// The rate at which one kind overtakes a carrier of another, for each unit of their level line.
    pub fn overtakes(&self, grid: &Grid, [from, to]: [usize; 2]) -> f64 {
        let forwards = |flows: &[f64]| flows[flows.len() - 1];
        let mean = forwards(&self.means[to]) - forwards(&self.means[from]);
        let spread = forwards(&self.spreads[to]) + forwards(&self.spreads[from]);
        grid.network.density * grid.crowd.kinds[to].weight * mean_positive_part(mean, spread)
    }

    /// Adds the hops to one kind at each site, from carriers that have these shares of the time.
    pub fn add_hops_to(&self, grid: &Grid, to: usize, time_shares: &[f64], hops: &mut [f64]) {
        let (mesh, kinds) = (&grid.mesh, &grid.crowd.kinds);
        let (mut entries, mut in_stacks) =
            (vec![0.0; mesh.gate_sites()], vec![0.0; mesh.stacks.len()]);
        for (from, &time) in time_shares.iter().enumerate() {
            self.set_entries(grid, [from, to], &mut entries);
            add_scaled(&mut hops[mesh.first_gate()..], time, &entries);
            let line = &self.lines[kinds[from].tier][kinds[to].tier];
            line.add_to(&mut in_stacks, time * self.overtakes(grid, [from, to]));
        }
        spread_over_stacks(mesh, &in_stacks, hops);
    }
}

/// Adds a rate for each stack to its sites, evenly.
pub(super) fn spread_over_stacks(mesh: &Mesh, rates: &[f64], hops: &mut [f64]) {
    for (stack, rate) in hops.chunks_mut(mesh.rows).zip(rates) {
        let share = rate / mesh.rows as f64;
        stack.iter_mut().for_each(|hops| *hops += share);
    }
}

/// Of a uniform law, given its squared half width. Ignoring the width would lose the flow between
/// nodes of one kind.
#[inline]
fn mean_positive_part(mean: f64, spread: f64) -> f64 {
    let half = spread.sqrt();
    let straddle = (half - mean.abs()).max(0.0);
    mean.max(0.0) + straddle * straddle / (4.0 * half + f64::MIN_POSITIVE)
}

/// The mean length of the line on which a node ties with the carrier, shared between the stacks on
/// either side of it. A line along the rear counts, and one along the front does not.
fn level_line(grid: &Grid, carrier: Span, node: Span) -> Shares {
    let Mesh { stacks, columns, .. } = &grid.mesh;
    // The law of −x, whose `up_to` is the chance that x is at least so much.
    let law = Trapezoid::of_sum(node, Span { low: -carrier.high, high: -carrier.low });
    let support = Span { low: carrier.low - node.high, high: carrier.high - node.low };
    let mut lengths = Shares::default();
    let ahead = &columns[columns.partition_point(|column| column.high < support.low)..];
    for column in ahead.iter().take_while(|column| column.low <= support.high) {
        let middle = column.low + column.width() / 2.0;
        for (low, high) in [(column.low, middle), (middle, column.high)] {
            let chance = law.up_to(-low) - law.up_to(-high);
            if chance > 0.0 {
                let x = ((low.max(support.low) + high.min(support.high)) / 2.0).clamp(low, high);
                let after = stacks.partition_point(|stack| stack.x <= x).clamp(1, stacks.len() - 1);
                let (behind, ahead) = (stacks[after - 1].x, stacks[after].x);
                let share = ((x - behind) / (ahead - behind)).clamp(0.0, 1.0);
                let length = chance * grid.outline.at(x).height();
                lengths.add(after - 1, length * (1.0 - share));
                lengths.add(after, length * share);
            }
        }
    }
    lengths
}
