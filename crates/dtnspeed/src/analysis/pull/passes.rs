//! Family D: a better node enters the region, or one inside overtakes the carrier.

use super::crowd::Kind;
use super::{Grid, Span, Trapezoid};
use crate::analysis::matrix::{Matrix, add_scaled, dot};
use crate::model::Vector;

const FORWARDS: Vector = Vector::new(1.0, 0.0);

/// The flow of each kind past a carrier of each kind.
///
/// A *way* in is a gate, or a stack that stands in for the level line. The gates come first.
pub(super) struct Flows {
    gates: usize,
    /// For each kind, the mean and the variance of its flow through each gate, and then forwards.
    means: Matrix,
    variances: Matrix,
    /// Entry `[carrier's tier][tier][way]` is the share of the flow that is eligible at a gate,
    /// and the length of the level line that a stack stands in for.
    openings: Vec<Matrix>,
}

impl Flows {
    pub fn new(grid: &Grid, eligibility: &[Matrix]) -> Self {
        let (mesh, tiers) = (&grid.mesh, &grid.crowd.tiers);
        let normals = || mesh.gates.iter().map(|gate| gate.normal).chain([FORWARDS]);
        let gates = mesh.gates.len();
        let (mut means, mut variances) = (Matrix::zeros(0, gates + 1), Matrix::zeros(0, gates + 1));
        for kind in &grid.crowd.kinds {
            means.push_row(normals().map(|normal| kind.velocity.dot(normal)));
            variances.push_row(normals().map(|normal| kind.variance_along(normal)));
        }
        let openings = tiers.iter().zip(eligibility).map(|(carrier, eligibility)| {
            let mut openings = Matrix::zeros(0, gates + mesh.stacks.len());
            for (index, tier) in tiers.iter().enumerate() {
                let at_gates = mesh.gates.iter().map(|gate| eligibility[gate.column][index]);
                openings.push_row(at_gates.chain(level_line(grid, carrier.levels, tier.levels)));
            }
            openings
        });
        Self { gates, means, variances, openings: openings.collect() }
    }

    /// Sets the rate at which a carrier of one kind loses the packet to another by each way.
    pub fn rates(&self, grid: &Grid, [from, to]: [usize; 2], rates: &mut [f64]) {
        let (carrier, node): (&Kind, &Kind) = (&grid.crowd.kinds[from], &grid.crowd.kinds[to]);
        let means = self.means[to].iter().zip(&self.means[from]);
        let variances = self.variances[to].iter().zip(&self.variances[from]);
        for ((rate, (own, carriers)), (a, b)) in rates.iter_mut().zip(means).zip(variances) {
            *rate = mean_positive_part(own - carriers, a + b);
        }
        let forwards = rates[self.gates];
        rates[self.gates..].fill(forwards);
        let density = grid.network.density * node.weight;
        for (rate, opening) in rates.iter_mut().zip(&self.openings[carrier.tier][node.tier]) {
            *rate *= density * opening;
        }
    }
}

/// Of a uniform law. Ignoring the variance would lose the flow between nodes of one kind.
#[inline]
fn mean_positive_part(mean: f64, variance: f64) -> f64 {
    let half = (3.0 * variance).sqrt();
    let straddle = (half - mean.abs()).max(0.0);
    mean.max(0.0) + straddle * straddle / (4.0 * half + f64::MIN_POSITIVE)
}

/// The mean length of the line on which a node ties with the carrier, shared between the stacks on
/// either side of it. A line along the rear counts, and one along the front does not.
fn level_line(grid: &Grid, carrier: Span, node: Span) -> Vec<f64> {
    let stacks = &grid.mesh.stacks;
    let mut lengths = vec![0.0; stacks.len()];
    // The law of −x, whose `up_to` is the chance that x is at least so much.
    let law = Trapezoid::of_sum(node, Span { low: -carrier.high, high: -carrier.low });
    let support = Span { low: carrier.low - node.high, high: carrier.high - node.low };
    for column in &grid.mesh.columns {
        let middle = column.low + column.width() / 2.0;
        for (low, high) in [(column.low, middle), (middle, column.high)] {
            let chance = law.up_to(-low) - law.up_to(-high);
            if chance > 0.0 {
                let x = ((low.max(support.low) + high.min(support.high)) / 2.0).clamp(low, high);
                let after = stacks.partition_point(|stack| stack.x <= x).clamp(1, stacks.len() - 1);
                let (behind, ahead) = (stacks[after - 1].x, stacks[after].x);
                let share = ((x - behind) / (ahead - behind)).clamp(0.0, 1.0);
                let length = chance * grid.outline.at(x).height();
                lengths[after - 1] += length * (1.0 - share);
                lengths[after] += length * share;
            }
        }
    }
    lengths
}

/// The flows, summed as the balance needs them.
pub(super) struct Passes {
    /// For each kind of carrier, the rates to each tier by each way.
    hops: Matrix,
    /// For each kind of carrier, the rate of hops after which each kind keeps the packet.
    pub kept: Matrix,
    /// r_D, for each kind.
    pub rates: Vec<f64>,
}

impl Passes {
    /// `keeps` is P_E for each tier and site.
    pub fn new(grid: &Grid, flows: &Flows, keeps: &Matrix) -> Self {
        let (mesh, kinds, ways) = (&grid.mesh, &grid.crowd.kinds, grid.ways());
        let mut keeps_by_way = Matrix::zeros(0, ways);
        for keeps in keeps.rows() {
            let (in_stacks, at_gates) = keeps.split_at(mesh.first_gate());
            let means = in_stacks
                .chunks(mesh.rows)
                .map(|stack| stack.iter().sum::<f64>() / mesh.rows as f64);
            keeps_by_way.push_row(at_gates.iter().copied().chain(means));
        }
        let mut hops = Matrix::zeros(kinds.len(), grid.crowd.tiers.len() * ways);
        let mut kept = Matrix::zeros(kinds.len(), kinds.len());
        let mut rates = vec![0.0; ways];
        for from in 0..kinds.len() {
            for (to, node) in kinds.iter().enumerate() {
                flows.rates(grid, [from, to], &mut rates);
                add_scaled(&mut hops[from][node.tier * ways..], 1.0, &rates);
                kept[from][to] = dot(&rates, &keeps_by_way[node.tier]);
            }
        }
        let rates = hops.rows().map(|rates| rates.iter().sum()).collect();
        Self { hops, kept, rates }
    }

    /// Adds the hops from carriers that have these shares of the time.
    pub fn add(&self, grid: &Grid, time_shares: &[f64], hops: &mut Matrix) {
        let rates = self.hops.premultiplied(time_shares);
        for (tier, rates) in rates[0].chunks(grid.ways()).enumerate() {
            add_to_sites(grid, rates, &mut hops[tier]);
        }
    }
}

/// Spreads the rates of the ways over their sites.
pub(super) fn add_to_sites(grid: &Grid, rates: &[f64], sites: &mut [f64]) {
    let mesh = &grid.mesh;
    let (at_gates, in_stacks) = rates.split_at(mesh.gates.len());
    add_scaled(&mut sites[mesh.first_gate()..], 1.0, at_gates);
    for (stack, rate) in sites.chunks_mut(mesh.rows).zip(in_stacks) {
        stack.iter_mut().for_each(|site| *site += rate / mesh.rows as f64);
    }
}
