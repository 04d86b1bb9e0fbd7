//! The rates of family D, tabulated once for each kind of carrier.
//!
//! [`super::flux`] gives them pair by pair. A stage of the chain needs only their sums over each
//! receiving class, and the part after which the receiver keeps the packet.

use super::flux::{PairFlux, spread_over_stacks};
use super::scheme::Discretisation;
use crate::numerics::kernels::{add_product, add_scaled, dot};
use crate::numerics::matrix::Matrix;

/// Each matrix has a row for each kind of carrier.
pub(super) struct EntryTables {
    /// The rate of hops to each class at each boundary site.
    entries: Matrix,
    /// [`PairFlux::overtakes`], for each class.
    overtakes: Matrix,
    /// The rate of hops after which each kind keeps the packet.
    pub kept: Matrix,
    /// r_D, for each kind.
    pub rates: Vec<f64>,
}

impl EntryTables {
    /// `keep_chances` is P_E for each class and site.
    pub fn new(scheme: &Discretisation, flux: &PairFlux, keep_chances: &Matrix) -> Self {
        let (mesh, classes, kinds) =
            (&scheme.mesh, &scheme.population.classes, &scheme.population.kinds);
        let mut stack_keep_chances = Matrix::zeros(0, mesh.stacks.len());
        for keep_chances in keep_chances.rows() {
            let stacks = keep_chances[..mesh.first_boundary_site()].chunks(mesh.rows);
            stack_keep_chances
                .push_row(stacks.map(|stack| stack.iter().sum::<f64>() / mesh.rows as f64));
        }
        let mut entries = Matrix::zeros(kinds.len(), classes.len() * mesh.boundary_sites());
        let mut overtakes = Matrix::zeros(kinds.len(), classes.len());
        let (mut kept, mut rates) =
            (Matrix::zeros(kinds.len(), kinds.len()), vec![0.0; kinds.len()]);
        let mut at_boundary = vec![0.0; mesh.boundary_sites()];
        for (from, carrier) in kinds.iter().enumerate() {
            for (class, line) in flux.tie_lines[carrier.class].iter().enumerate() {
                let entries = &mut entries[from][class * at_boundary.len()..][..at_boundary.len()];
                let kept_on_line = line.mean_of(&stack_keep_chances[class]);
                for to in classes[class].kinds.clone() {
                    flux.set_entries(scheme, [from, to], &mut at_boundary);
                    let overtaking = flux.overtakes(scheme, [from, to]);
                    add_scaled(entries, 1.0, &at_boundary);
                    overtakes[from][class] += overtaking;
                    kept[from][to] =
                        dot(&at_boundary, &keep_chances[class][mesh.first_boundary_site()..])
                            + overtaking * kept_on_line;
                }
                let length: f64 = line.values.iter().sum();
                rates[from] += entries.iter().sum::<f64>() + overtakes[from][class] * length;
            }
        }
        Self { entries, overtakes, kept, rates }
    }

    /// Adds the hops from carriers that have these shares of the time.
    pub fn add(
        &self,
        scheme: &Discretisation,
        flux: &PairFlux,
        time_shares: &[f64],
        hops: &mut Matrix,
    ) {
        let (mesh, classes) = (&scheme.mesh, &scheme.population.classes);
        let mut in_stacks = Matrix::zeros(classes.len(), mesh.stacks.len());
        let mut overtakes = vec![0.0; classes.len()];
        for (carriers, tie_lines) in classes.iter().zip(&flux.tie_lines) {
            let (time_shares, rates) = (
                &time_shares[carriers.kinds.clone()],
                self.overtakes.block(carriers.kinds.clone()),
            );
            overtakes.fill(0.0);
            add_product(&mut overtakes, time_shares, rates, classes.len());
            for ((in_stacks, line), &rate) in in_stacks.rows_mut().zip(tie_lines).zip(&overtakes) {
                line.add_to(in_stacks, rate);
            }
        }
        let entries = self.entries.weighted_sum(time_shares);
        for (class, entries) in entries.chunks(mesh.boundary_sites()).enumerate() {
            add_scaled(&mut hops[class][mesh.first_boundary_site()..], 1.0, entries);
            spread_over_stacks(mesh, &in_stacks[class], &mut hops[class]);
        }
    }
}
