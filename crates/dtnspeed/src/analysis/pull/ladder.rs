//! Who beats whom. Potentials are cut into slabs, within which nodes are in random order.
//!
//! Rung i is the top of slab i, counting from the highest potential. A neighbour lies in a slab and
//! a carrier stands on a rung, so that it is beaten by exactly the slabs of lower index.

use super::crowd::Tier;
use super::mesh::Mesh;
use super::{Shares, Span, Trapezoid};
use crate::analysis::matrix::Matrix;

/// Slabs across all potentials, for each unit of fineness, besides those that the tiers need.
const SLABS: f64 = 16.0;
/// The share of them that a factor of e in the number of better nodes adds.
const GRADING: f64 = 0.2;
/// The share that each better node adds, up to the number beyond which no ride matters. The chance
/// of a ride falls as the exponential of that number.
const PER_NODE: f64 = 0.06;
const MOST_NODES: f64 = 40.0;

pub(super) struct Ladder {
    pub slabs: usize,
    /// The rungs on which a carrier of each tier stands.
    pub stands: Vec<Shares>,
    /// For each column and tier, the slabs in which a neighbour lies.
    pub lies: Vec<Vec<Shares>>,
    /// Entry `[column][slab]` is the share of the column's nodes that lie in the slab.
    pub filling: Matrix,
}

impl Ladder {
    pub fn new(tiers: &[Tier], mesh: &Mesh, density: f64, fineness: usize) -> Self {
        let rungs = rungs(tiers, mesh, density, fineness);
        let slabs = rungs.len() - 1;
        let lies: Vec<Vec<Shares>> = (mesh.columns.iter())
            .map(|&column| tiers.iter().map(|tier| lying(&rungs, tier.levels, column)).collect())
            .collect();
        let mut filling = Matrix::zeros(lies.len(), slabs);
        for (column, lies) in lies.iter().enumerate() {
            for (tier, lie) in tiers.iter().zip(lies) {
                lie.add_to(&mut filling[column], tier.weight);
            }
        }
        let stands = tiers.iter().map(|tier| standing(&rungs, tier.levels)).collect();
        Self { slabs, stands, lies, filling }
    }

    /// Entry `[tier][column]` is the chance that such a neighbour beats a carrier of the given tier.
    pub fn eligibility(&self, carrier: usize) -> Matrix {
        let (stand, mut beaten) = (&self.stands[carrier], vec![0.0; self.slabs + 1]);
        for (rung, share) in stand.iter() {
            beaten[..rung].iter_mut().for_each(|chance| *chance += share);
        }
        let mut chances = Matrix::zeros(self.stands.len(), self.lies.len());
        for (column, lies) in self.lies.iter().enumerate() {
            for (tier, lie) in lies.iter().enumerate() {
                if lie.range().end <= stand.first {
                    chances[tier][column] = 1.0;
                } else if lie.first < stand.range().end {
                    chances[tier][column] = lie.mean_of(&beaten);
                }
            }
        }
        chances
    }

    /// The terms in the sum over all of [`Self::lies`].
    pub fn terms(&self) -> usize {
        self.lies.iter().flatten().map(|lie| lie.values.len()).sum()
    }
}

/// Descending. The ends of every tier are among them.
fn rungs(tiers: &[Tier], mesh: &Mesh, density: f64, fineness: usize) -> Vec<f64> {
    let mut marks = Vec::new();
    for (column, cells) in mesh.cells() {
        let (span, area) = (mesh.columns[column], mesh.area(cells));
        for Tier { levels, weight, .. } in tiers {
            let ends = [levels.low + span.low, levels.high + span.high];
            marks.extend(ends.map(|potential| (potential, density * area * weight / 2.0)));
        }
    }
    marks.sort_by(|a, b| b.0.total_cmp(&a.0));
    let all: f64 = marks.iter().map(|mark| mark.1).sum();
    let measure = |nodes: f64| {
        let extra = GRADING * nodes.ln_1p() + PER_NODE * nodes.min(MOST_NODES);
        SLABS * fineness as f64 * ((nodes / all).cbrt() + extra)
    };
    let mut rungs = vec![f64::MAX, f64::MIN];
    rungs.extend(tiers.iter().flat_map(|tier| [tier.levels.low, tier.levels.high]));
    let (mut nodes, mut last) = (0.0, f64::NEG_INFINITY);
    for (potential, more) in marks {
        nodes += more;
        if measure(nodes) >= last + 1.0 {
            rungs.push(potential);
            last = measure(nodes);
        }
    }
    rungs.sort_by(|a, b| b.total_cmp(a));
    rungs.dedup();
    rungs
}

/// A slab includes its top, so a neighbour that only ties with the carrier is not eligible.
fn lying(rungs: &[f64], levels: Span, column: Span) -> Shares {
    let law = Trapezoid::of_sum(levels, column);
    let first = rungs.partition_point(|&rung| law.up_to(rung) == 1.0) - 1;
    let slabs = rungs[first..].windows(2).take_while(|ends| law.up_to(ends[0]) > 0.0);
    Shares { first, values: slabs.map(|ends| law.up_to(ends[0]) - law.up_to(ends[1])).collect() }
}

/// The part of a tier that is in a slab stands half on its top and half on its bottom.
fn standing(rungs: &[f64], levels: Span) -> Shares {
    let [first, last] =
        [levels.high, levels.low].map(|end| rungs.partition_point(|&rung| rung > end));
    if first == last {
        return Shares { first, values: vec![1.0] };
    }
    let reach = |rung: usize| rungs[rung.max(first + 1) - 1] - rungs[(rung + 1).min(last)];
    Shares {
        first,
        values: (first..=last).map(|rung| reach(rung) / levels.width() / 2.0).collect(),
    }
}
