//! Decides who beats whom, by cutting the potential into bins within which nodes are in random
//! order.
//!
//! Bins are counted from the highest potential, and edge i is the top of bin i. A neighbour is in a
//! bin, but a carrier is put on an edge, so that exactly the bins of lower index beat it. A class
//! of merit covers a range of potentials, so it is shared between several bins, or several edges.

use super::mesh::SiteMesh;
use super::population::MeritClass;
use crate::numerics::matrix::Matrix;
use crate::numerics::sparse::SparseWeights;
use crate::numerics::uniform::{TrapezoidalLaw, UniformLaw};

/// Bins across all potentials, for each unit of fineness, besides those that the classes need.
const BINS: f64 = 16.0;
/// The share of them that a factor of e in the number of better nodes adds.
const GRADING: f64 = 0.2;
/// The share that each better node adds, up to the number beyond which no ride matters. The chance
/// of a ride falls as the exponential of that number.
const PER_NODE: f64 = 0.06;
const MOST_NODES: f64 = 40.0;

pub(super) struct PotentialBins {
    pub count: usize,
    /// For each class, the share of its carriers on each edge.
    pub carrier_edges: Vec<SparseWeights>,
    /// For each column and class, the share of its nodes in each bin.
    pub neighbour_bins: Vec<Vec<SparseWeights>>,
    /// Entry `[column][bin]` is the share of the column's nodes that lie in the bin.
    pub column_shares: Matrix,
}

impl PotentialBins {
    pub fn new(classes: &[MeritClass], mesh: &SiteMesh, density: f64, fineness: usize) -> Self {
        let edges = edges(classes, mesh, density, fineness);
        let count = edges.len() - 1;
        let neighbour_bins: Vec<Vec<SparseWeights>> = (mesh.columns.iter())
            .map(|&column| {
                classes
                    .iter()
                    .map(|class| bin_shares(&edges, class.scaled_merits, column))
                    .collect()
            })
            .collect();
        let mut column_shares = Matrix::zeros(neighbour_bins.len(), count);
        for (column, neighbour_bins) in neighbour_bins.iter().enumerate() {
            for (class, in_bins) in classes.iter().zip(neighbour_bins) {
                in_bins.add_to(&mut column_shares[column], class.weight);
            }
        }
        let carrier_edges =
            classes.iter().map(|class| edge_shares(&edges, class.scaled_merits)).collect();
        Self { count, carrier_edges, neighbour_bins, column_shares }
    }

    /// Entry `[class][column]` is the chance that such a neighbour beats a carrier of this class.
    pub fn eligibility(&self, carrier: usize) -> Matrix {
        let (on_edges, mut beaten) = (&self.carrier_edges[carrier], vec![0.0; self.count + 1]);
        for (edge, share) in on_edges.iter() {
            beaten[..edge].iter_mut().for_each(|chance| *chance += share);
        }
        let mut chances = Matrix::zeros(self.carrier_edges.len(), self.neighbour_bins.len());
        for (column, neighbour_bins) in self.neighbour_bins.iter().enumerate() {
            for (class, in_bins) in neighbour_bins.iter().enumerate() {
                if in_bins.range().end <= on_edges.first {
                    chances[class][column] = 1.0;
                } else if in_bins.first < on_edges.range().end {
                    chances[class][column] = in_bins.mean_of(&beaten);
                }
            }
        }
        chances
    }

    /// The number of weights in [`Self::neighbour_bins`], as a measure of work.
    pub fn terms(&self) -> usize {
        self.neighbour_bins.iter().flatten().map(|in_bins| in_bins.values.len()).sum()
    }
}

/// The edges of the bins, descending. They include the ends of every class, and are closest where
/// few nodes are better.
fn edges(classes: &[MeritClass], mesh: &SiteMesh, density: f64, fineness: usize) -> Vec<f64> {
    let mut marks = Vec::new();
    for (column, cells) in mesh.cells() {
        let (span, area) = (mesh.columns[column], mesh.area(cells));
        for MeritClass { scaled_merits, weight, .. } in classes {
            let ends = [scaled_merits.low + span.low, scaled_merits.high + span.high];
            marks.extend(ends.map(|potential| (potential, density * area * weight / 2.0)));
        }
    }
    marks.sort_by(|a, b| b.0.total_cmp(&a.0));
    let all: f64 = marks.iter().map(|mark| mark.1).sum();
    let measure = |nodes: f64| {
        let extra = GRADING * nodes.ln_1p() + PER_NODE * nodes.min(MOST_NODES);
        BINS * fineness as f64 * ((nodes / all).cbrt() + extra)
    };
    let mut edges = vec![f64::MAX, f64::MIN];
    edges.extend(
        classes.iter().flat_map(|class| [class.scaled_merits.low, class.scaled_merits.high]),
    );
    let (mut nodes, mut last) = (0.0, f64::NEG_INFINITY);
    for (potential, more) in marks {
        nodes += more;
        if measure(nodes) >= last + 1.0 {
            edges.push(potential);
            last = measure(nodes);
        }
    }
    edges.sort_by(|a, b| b.total_cmp(a));
    edges.dedup();
    edges
}

/// The share of a class's nodes in a column that is in each bin. A bin includes its top, so a
/// neighbour that only ties with the carrier is not eligible.
fn bin_shares(edges: &[f64], scaled_merits: UniformLaw, column: UniformLaw) -> SparseWeights {
    let law = TrapezoidalLaw::of_sum(scaled_merits, column);
    let first = edges.partition_point(|&edge| law.cdf(edge) == 1.0) - 1;
    let bins = edges[first..].windows(2).take_while(|ends| law.cdf(ends[0]) > 0.0);
    SparseWeights { first, values: bins.map(|ends| law.cdf(ends[0]) - law.cdf(ends[1])).collect() }
}

/// The share of a class's carriers on each edge. The part of the class that is in a bin goes half
/// to its top and half to its bottom.
fn edge_shares(edges: &[f64], scaled_merits: UniformLaw) -> SparseWeights {
    let [first, last] = [scaled_merits.high, scaled_merits.low]
        .map(|end| edges.partition_point(|&edge| edge > end));
    if first == last {
        return SparseWeights { first, values: vec![1.0] };
    }
    let reach = |edge: usize| edges[edge.max(first + 1) - 1] - edges[(edge + 1).min(last)];
    SparseWeights {
        first,
        values: (first..=last).map(|edge| reach(edge) / scaled_merits.width() / 2.0).collect(),
    }
}
