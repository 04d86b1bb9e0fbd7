//! Family D, summed as the balance needs it.

use super::Grid;
use super::flows::{Flows, spread_over_stacks};
use crate::analysis::kernels::{add_product, add_scaled, dot};
use crate::analysis::matrix::Matrix;

/// Each matrix has a row for each kind of carrier.
pub(super) struct Passes {
    /// The rate of hops to each tier at each gate's site.
    entries: Matrix,
    /// [`Flows::overtakes`], for each tier.
    overtakes: Matrix,
    /// The rate of hops after which each kind keeps the packet.
    pub kept: Matrix,
    /// r_D, for each kind.
    pub rates: Vec<f64>,
}

impl Passes {
    /// `keeps` is P_E for each tier and site.
    pub fn new(grid: &Grid, flows: &Flows, keeps: &Matrix) -> Self {
        let (mesh, tiers, kinds) = (&grid.mesh, &grid.crowd.tiers, &grid.crowd.kinds);
        let mut keeps_in_stacks = Matrix::zeros(0, mesh.stacks.len());
        for keeps in keeps.rows() {
            let stacks = keeps[..mesh.first_gate()].chunks(mesh.rows);
            keeps_in_stacks
                .push_row(stacks.map(|stack| stack.iter().sum::<f64>() / mesh.rows as f64));
        }
        let mut entries = Matrix::zeros(kinds.len(), tiers.len() * mesh.gate_sites());
        let mut overtakes = Matrix::zeros(kinds.len(), tiers.len());
        let (mut kept, mut rates) =
            (Matrix::zeros(kinds.len(), kinds.len()), vec![0.0; kinds.len()]);
        let mut at_gates = vec![0.0; mesh.gate_sites()];
        for (from, carrier) in kinds.iter().enumerate() {
            for (tier, line) in flows.lines[carrier.tier].iter().enumerate() {
                let entries = &mut entries[from][tier * at_gates.len()..][..at_gates.len()];
                let kept_on_line = line.mean_of(&keeps_in_stacks[tier]);
                for to in tiers[tier].kinds.clone() {
                    flows.set_entries(grid, [from, to], &mut at_gates);
                    let overtaking = flows.overtakes(grid, [from, to]);
                    add_scaled(entries, 1.0, &at_gates);
                    overtakes[from][tier] += overtaking;
                    kept[from][to] = dot(&at_gates, &keeps[tier][mesh.first_gate()..])
                        + overtaking * kept_on_line;
                }
                let length: f64 = line.values.iter().sum();
                rates[from] += entries.iter().sum::<f64>() + overtakes[from][tier] * length;
            }
        }
        Self { entries, overtakes, kept, rates }
    }

    /// Adds the hops from carriers that have these shares of the time.
    pub fn add(&self, grid: &Grid, flows: &Flows, time_shares: &[f64], hops: &mut Matrix) {
        let (mesh, tiers) = (&grid.mesh, &grid.crowd.tiers);
        let mut in_stacks = Matrix::zeros(tiers.len(), mesh.stacks.len());
        let mut overtakes = vec![0.0; tiers.len()];
        for (carriers, lines) in tiers.iter().zip(&flows.lines) {
            let (time_shares, rates) = (
                &time_shares[carriers.kinds.clone()],
                self.overtakes.block(carriers.kinds.clone()),
            );
            overtakes.fill(0.0);
            add_product(&mut overtakes, time_shares, rates, tiers.len());
            for ((in_stacks, line), &rate) in in_stacks.rows_mut().zip(lines).zip(&overtakes) {
                line.add_to(in_stacks, rate);
            }
        }
        let entries = self.entries.weighted_sum(time_shares);
        for (tier, entries) in entries.chunks(mesh.gate_sites()).enumerate() {
            add_scaled(&mut hops[tier][mesh.first_gate()..], 1.0, entries);
            spread_over_stacks(mesh, &in_stacks[tier], &mut hops[tier]);
        }
    }
}
