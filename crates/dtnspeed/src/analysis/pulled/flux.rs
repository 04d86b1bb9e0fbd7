//! Family D for each pair of kinds: a better node enters the region, or one inside overtakes the
//! carrier.
//!
//! Let n be the inward normal of a line, scaled by its length. Nodes of density λ and velocity v′
//! cross the line at the rate
//!
//! ```text
//! λ E max(0, (v′ − v) · n),
//! ```
//!
//! where v is the carrier's velocity, and the mean is over the velocities that the two kinds pool.
//! The lines are the segments of the boundary, and the *tie line*: the vertical line on which the
//! node's potential equals the carrier's.

use super::mesh::SiteMesh;
use super::scheme::Discretisation;
use crate::model::Vector;
use crate::numerics::kernels::add_scaled;
use crate::numerics::matrix::Matrix;
use crate::numerics::sparse::SparseWeights;
use crate::numerics::uniform::{TrapezoidalLaw, UniformLaw};

const FORWARDS: Vector = Vector::new(1.0, 0.0);

/// The flux of each kind past a carrier of each kind.
pub(super) struct PairFlux {
    /// For each kind, the mean of velocity · normal, for each segment and then for +x.
    means: Matrix,
    /// Three times its variance, which is the squared half width of a uniform law.
    spreads: Matrix,
    /// For each class of carrier, [`super::bins::PotentialBins::eligibility`].
    pub eligibility: Vec<Matrix>,
    /// Entry `[carrier's class][class]` is their [`tie_line`].
    pub tie_lines: Vec<Vec<SparseWeights>>,
}

impl PairFlux {
    pub fn new(scheme: &Discretisation) -> Self {
        let (classes, mut normals) = (&scheme.population.classes, scheme.mesh.segments.concat());
        normals.push(FORWARDS);
        let [mut means, mut spreads] = [(); 2].map(|()| Matrix::zeros(0, normals.len()));
        for kind in &scheme.population.kinds {
            means.push_row(normals.iter().map(|&normal| kind.velocity.dot(normal)));
            spreads.push_row(normals.iter().map(|&normal| 3.0 * kind.variance_along(normal)));
        }
        let eligibility = (0..classes.len()).map(|class| scheme.bins.eligibility(class)).collect();
        let tie_lines = classes.iter().map(|carrier| {
            classes
                .iter()
                .map(|class| tie_line(scheme, carrier.scaled_merits, class.scaled_merits))
                .collect()
        });
        Self { means, spreads, eligibility, tie_lines: tie_lines.collect() }
    }

    /// Sets the rate of hops from kind `from` to entering nodes of kind `to`, at each boundary
    /// site.
    pub fn set_entries(&self, scheme: &Discretisation, [from, to]: [usize; 2], rates: &mut [f64]) {
        let (carrier, node) = (&scheme.population.kinds[from], &scheme.population.kinds[to]);
        let chances = &self.eligibility[carrier.class][node.class];
        let (density, columns) = (scheme.network.density * node.weight, chances.len());
        // Columns run from the rear, where a node is least often eligible.
        let first = chances.partition_point(|&chance| chance == 0.0);
        rates.fill(0.0);
        // In a folded mesh, the upper boundary shares the sites of the lower one.
        for (segments, sites) in [(0, 0), (columns, rates.len() - columns)] {
            let segments = segments + first..segments + columns;
            let [means, spreads] = [&self.means, &self.spreads]
                .map(|flux| flux[to][segments.clone()].iter().zip(&flux[from][segments.clone()]));
            let open = rates[sites + first..].iter_mut().zip(&chances[first..]);
            for (((rate, chance), (own, carriers)), (a, b)) in open.zip(means).zip(spreads) {
                *rate += density * chance * mean_positive_part(own - carriers, a + b);
            }
        }
    }

    /// The rate at which kind `to` overtakes a carrier of kind `from`, per unit length of their tie
    /// line.
    pub fn overtakes(&self, scheme: &Discretisation, [from, to]: [usize; 2]) -> f64 {
        let forwards = |flux: &[f64]| flux[flux.len() - 1];
        let mean = forwards(&self.means[to]) - forwards(&self.means[from]);
        let spread = forwards(&self.spreads[to]) + forwards(&self.spreads[from]);
        scheme.network.density
            * scheme.population.kinds[to].weight
            * mean_positive_part(mean, spread)
    }

    /// Adds the hops to one kind at each site, from carriers that have these shares of the time.
    pub fn add_hops_to(
        &self,
        scheme: &Discretisation,
        to: usize,
        time_shares: &[f64],
        hops: &mut [f64],
    ) {
        let (mesh, kinds) = (&scheme.mesh, &scheme.population.kinds);
        let (mut entries, mut in_stacks) =
            (vec![0.0; mesh.boundary_sites()], vec![0.0; mesh.stacks.len()]);
        for (from, &time) in time_shares.iter().enumerate() {
            self.set_entries(scheme, [from, to], &mut entries);
            add_scaled(&mut hops[mesh.first_boundary_site()..], time, &entries);
            let line = &self.tie_lines[kinds[from].class][kinds[to].class];
            line.add_to(&mut in_stacks, time * self.overtakes(scheme, [from, to]));
        }
        spread_over_stacks(mesh, &in_stacks, hops);
    }
}

/// Adds a rate for each stack to its sites, evenly.
pub(super) fn spread_over_stacks(mesh: &SiteMesh, rates: &[f64], hops: &mut [f64]) {
    for (stack, rate) in hops.chunks_mut(mesh.rows).zip(rates) {
        let share = rate / mesh.rows as f64;
        stack.iter_mut().for_each(|hops| *hops += share);
    }
}

/// E max(0, X) for a uniform X, given its mean and its squared half width. Ignoring the width would
/// lose the flux between nodes of one kind.
#[inline]
fn mean_positive_part(mean: f64, spread: f64) -> f64 {
    let half = spread.sqrt();
    let overlap = (half - mean.abs()).max(0.0);
    mean.max(0.0) + overlap * overlap / (4.0 * half + f64::MIN_POSITIVE)
}

/// The mean length of the line on which a node ties with the carrier, shared between the stacks on
/// either side of it. A line along the rear counts, and one along the front does not.
fn tie_line(scheme: &Discretisation, carrier: UniformLaw, node: UniformLaw) -> SparseWeights {
    let SiteMesh { stacks, columns, .. } = &scheme.mesh;
    // The law of −x, whose `cdf` is the chance that x is at least so much.
    let law = TrapezoidalLaw::of_sum(node, UniformLaw { low: -carrier.high, high: -carrier.low });
    let support = UniformLaw { low: carrier.low - node.high, high: carrier.high - node.low };
    let mut lengths = SparseWeights::default();
    let ahead = &columns[columns.partition_point(|column| column.high < support.low)..];
    for column in ahead.iter().take_while(|column| column.low <= support.high) {
        let middle = column.low + column.width() / 2.0;
        for (low, high) in [(column.low, middle), (middle, column.high)] {
            let chance = law.cdf(-low) - law.cdf(-high);
            if chance > 0.0 {
                let x = ((low.max(support.low) + high.min(support.high)) / 2.0).clamp(low, high);
                let after = stacks.partition_point(|stack| stack.x <= x).clamp(1, stacks.len() - 1);
                let (behind, ahead) = (stacks[after - 1].x, stacks[after].x);
                let share = ((x - behind) / (ahead - behind)).clamp(0.0, 1.0);
                let length = chance * scheme.profile.at(x).height();
                lengths.add(after - 1, length * (1.0 - share));
                lengths.add(after, length * share);
            }
        }
    }
    lengths
}
