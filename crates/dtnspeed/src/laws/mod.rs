//! The laws of the carrier's heading and of the hops, in one form for both engines.

mod heading_bins;
mod hop_bins;

pub(crate) use heading_bins::{HeadingShares, TimeShare};
pub(crate) use hop_bins::{CELLS, HopBins, HopShares, RegionEdge};

use crate::Table;
use crate::model::Network;

/// The law of the carrier's heading, weighted by time, and the law of a hop, in the scenario's units.
///
/// [`Simulation::laws`](crate::Simulation::laws) has the exact model's, and
/// [`Solution::laws`](crate::Solution::laws) the analysis's, on the same bins. In each table, `share`
/// is the probability of a bin, and `density` is that over the bin's size.
///
/// ```
/// use dtnspeed::{Scenario, SolveOptions, solve};
///
/// let mut options = SolveOptions::default();
/// options.details = true;
/// let laws = solve(&Scenario::default(), &options)?.laws().unwrap();
/// let density = laws.headings.column("density").unwrap();
/// assert!(density[density.len() / 2] > 10.0 * density[0]);
/// # Ok::<(), dtnspeed::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Laws {
    /// Bins of the carrier's heading: the centre `theta`, `width`, the mean speed `v`, the `share` of
    /// the time, and `density` per radian. With those of the `atoms`, the shares sum to one.
    pub headings: Table,
    /// The time that has no density: `theta`, `v` and `share` for each axis of a cross of width 0, and
    /// for parked carriers, whose row has 0 for both `theta` and `v`.
    pub atoms: Table,
    /// Bins of the length of a hop: the centre `length`, `width`, `share`, `density` per unit length,
    /// and `edge_density`, the part of that which ends on the region's edge. Empty without hops.
    pub hop_lengths: Table,
    /// Cells of the offset of a hop that ends inside the region, row by row from the bottom: the centre
    /// `x` and `y`, `area`, `share` and `density` per unit area. With those of the `edge_hops`, the
    /// shares sum to one.
    pub hop_offsets: Table,
    /// Arcs of the region's edge, where entering nodes receive the packet: the middle `x` and `y`, its
    /// distance `along` the edge, anticlockwise from the front, `length`, `share` and `density` per unit
    /// length. Empty if no hop ends there.
    pub edge_hops: Table,
}

impl Laws {
    /// The names of the fields, in the order of [`Self::tables`].
    #[doc(hidden)]
    pub const NAMES: [&str; 5] = ["headings", "atoms", "hop_lengths", "hop_offsets", "edge_hops"];

    /// All the tables.
    #[doc(hidden)]
    pub fn tables(&self) -> [&Table; 5] {
        [&self.headings, &self.atoms, &self.hop_lengths, &self.hop_offsets, &self.edge_hops]
    }

    pub(crate) fn new(network: &Network, headings: &HeadingShares, hops: &HopShares) -> Self {
        let [headings, atoms] = headings.tables(network);
        let [hop_lengths, hop_offsets, edge_hops] = hops.tables(network);
        Self { headings, atoms, hop_lengths, hop_offsets, edge_hops }
    }
}
