//! The offsets and the lengths of hops, in bins. All but the tables are in engine units.

use std::f64::consts::{PI, TAU};

use crate::Table;
use crate::model::{Bounds, ConvexSet, Network, Vector};

/// Bins of length, and cells along each axis. A multiple of four, so that doubling merges whole cells.
pub(crate) const CELLS: usize = 48;
/// The arcs of the region's edge, and the chords by which each is measured.
const ARCS: usize = 72;
const CHORDS: usize = 64;
/// A hop within this share of the way to the edge is on it. The simulator's margins are far smaller.
const ON_EDGE: f64 = 1e-6;
/// Where the bins must grow to fit the hops, they first cover less than this length.
const FIRST_LENGTH: f64 = 1e-6;

/// The region's edge, by the angle under which it is seen from within. The angle is taken after
/// squeezing the region into a square, so that the arcs of a thin region are of similar lengths.
pub(crate) struct RegionEdge<'a> {
    region: &'a ConvexSet,
    centre: Vector,
    extent: Vector,
}

impl<'a> RegionEdge<'a> {
    pub fn new(region: &'a ConvexSet) -> Self {
        Self { region, centre: region.interior_point(), extent: region.bounds().half_extent() }
    }

    pub fn contains(&self, point: Vector) -> bool {
        let chord = self.region.chord(self.centre, point - self.centre);
        chord.is_some_and(|(_, exit)| exit < 1.0 + ON_EDGE)
    }

    /// The middle and the length of each of many short chords, anticlockwise from the rear.
    pub fn chords(&self) -> Vec<(Vector, f64)> {
        let at = |chord: f64| self.at(TAU * chord / (ARCS * CHORDS) as f64 - PI);
        let chords = (0..ARCS * CHORDS).map(|chord| chord as f64);
        chords.map(|chord| (at(chord + 0.5), (at(chord + 1.0) - at(chord)).length())).collect()
    }

    /// From 0 to 1, anticlockwise from the rear.
    pub fn position_of(&self, point: Vector) -> f64 {
        let squeeze = Vector::new(1.0 / self.extent.x, 1.0 / self.extent.y);
        ((point - self.centre).stretched(squeeze).angle() + PI) / TAU
    }

    fn at(&self, angle: f64) -> Vector {
        let direction = Vector::polar(1.0, angle).stretched(self.extent);
        self.centre
            + direction * self.region.chord(self.centre, direction).map_or(0.0, |ends| ends.1)
    }
}

/// What the bins cover.
#[derive(Clone, Copy, Debug)]
pub(crate) struct HopBins {
    pub frame: Bounds,
    pub longest: f64,
    /// Whether the frame is a square about the sender, which doubles until it holds every hop.
    grows: bool,
}

impl HopBins {
    /// The bins cover the region, unless the rule is priced: its hops may use only a speck of that.
    pub fn new(network: &Network) -> Self {
        let region = &network.rule.region;
        let longest = match region {
            ConvexSet::Ellipse { centre, semi_major, .. } => centre.abs() + semi_major,
            ConvexSet::Polygon(polygon) => {
                polygon.vertices().iter().map(|vertex| vertex.length()).fold(0.0, f64::max)
            }
        };
        if network.rule.is_priced() {
            return Self::square(longest / (longest / FIRST_LENGTH).log2().ceil().exp2());
        }
        Self { frame: region.bounds(), longest, grows: false }
    }

    /// The point at these coordinates, which count cells from the lower left corner.
    pub fn point(&self, column: f64, row: f64) -> Vector {
        self.frame.low + self.cell().stretched(Vector::new(column, row))
    }

    /// The inverse of [`Self::point`].
    pub fn coordinates(&self, point: Vector) -> [f64; 2] {
        let (from_corner, cell) = (point - self.frame.low, self.cell());
        [from_corner.x / cell.x, from_corner.y / cell.y]
    }

    fn cell(&self) -> Vector {
        self.frame.half_extent() * (2.0 / CELLS as f64)
    }

    fn square(longest: f64) -> Self {
        let corner = Vector::new(longest, longest);
        Self { frame: Bounds::around([-corner, corner]), longest, grows: true }
    }
}

/// The hops in each bin, up to a common factor.
#[derive(Clone, Debug)]
pub(crate) struct HopShares {
    pub bins: HopBins,
    /// The hops that end inside the region, by offset and by length.
    pub cells: Vec<f64>,
    pub lengths: Vec<f64>,
    /// Those that end on its edge, by arc and by length.
    arcs: Vec<f64>,
    edge_lengths: Vec<f64>,
}

impl HopShares {
    pub fn new(bins: HopBins) -> Self {
        let [cells, lengths, arcs, edge_lengths] =
            [CELLS * CELLS, CELLS, ARCS, CELLS].map(|count| vec![0.0; count]);
        Self { bins, cells, lengths, arcs, edge_lengths }
    }

    pub fn add_inside(&mut self, offset: Vector) {
        let length = self.length_bin(offset);
        self.lengths[length] += 1.0;
        let [column, row] = self.bins.coordinates(offset).map(|at| (at as usize).min(CELLS - 1));
        self.cells[row * CELLS + column] += 1.0;
    }

    pub fn add_on_edge(&mut self, edge: &RegionEdge, offset: Vector, hops: f64) {
        let length = self.length_bin(offset);
        self.edge_lengths[length] += hops;
        self.arcs[((edge.position_of(offset) * ARCS as f64) as usize).min(ARCS - 1)] += hops;
    }

    pub fn merge(&mut self, mut other: Self) {
        self.cover(other.bins.longest);
        other.cover(self.bins.longest);
        let own = [&mut self.cells, &mut self.lengths, &mut self.arcs, &mut self.edge_lengths];
        for (sums, more) in
            own.into_iter().zip([other.cells, other.lengths, other.arcs, other.edge_lengths])
        {
            sums.iter_mut().zip(more).for_each(|(sum, more)| *sum += more);
        }
    }

    fn length_bin(&mut self, offset: Vector) -> usize {
        let length = offset.length();
        self.cover(length);
        ((length / self.bins.longest * CELLS as f64) as usize).min(CELLS - 1)
    }

    /// Doubles bins that can grow, until they reach this length.
    fn cover(&mut self, length: f64) {
        while self.bins.grows && length > self.bins.longest * (1.0 + ON_EDGE) {
            let mut wider = Self::new(HopBins::square(2.0 * self.bins.longest));
            for (cell, hops) in self.cells.iter().enumerate() {
                let [row, column] = [cell / CELLS, cell % CELLS].map(|at| CELLS / 4 + at / 2);
                wider.cells[row * CELLS + column] += hops;
            }
            for bin in 0..CELLS {
                wider.lengths[bin / 2] += self.lengths[bin];
                wider.edge_lengths[bin / 2] += self.edge_lengths[bin];
            }
            wider.arcs = std::mem::take(&mut self.arcs);
            *self = wider;
        }
    }

    /// By length, by offset and along the edge.
    pub(super) fn tables(&self, network: &Network) -> [Table; 3] {
        let (unit, on_edge) = (network.rule.units.length, self.arcs.iter().sum::<f64>());
        let total = on_edge + self.cells.iter().sum::<f64>();
        let width = self.bins.longest * unit / CELLS as f64;
        let lengths = (0..CELLS).filter(|_| total > 0.0).map(|bin| {
            let [inside, edge] =
                [self.lengths[bin], self.edge_lengths[bin]].map(|hops| hops / total);
            [
                (bin as f64 + 0.5) * width,
                width,
                inside + edge,
                (inside + edge) / width,
                edge / width,
            ]
        });
        let area = self.bins.cell().x * self.bins.cell().y * unit * unit;
        let cells = self.cells.iter().enumerate().filter(|_| total > 0.0).map(|(cell, hops)| {
            let centre =
                self.bins.point((cell % CELLS) as f64 + 0.5, (cell / CELLS) as f64 + 0.5) * unit;
            [centre.x, centre.y, area, hops / total, hops / (total * area)]
        });
        let chords =
            if on_edge > 0.0 { RegionEdge::new(&network.rule.region).chords() } else { Vec::new() };
        let length_of = |chords: &[(Vector, f64)]| unit * chords.iter().map(|it| it.1).sum::<f64>();
        let mut passed = -length_of(&chords[..chords.len() / 2]);
        let arcs = chords.chunks(CHORDS).zip(&self.arcs).map(|(arc, hops)| {
            let (middle, length) =
                ((arc[CHORDS / 2 - 1].0 + arc[CHORDS / 2].0) * (unit / 2.0), length_of(arc));
            let along = passed + length_of(&arc[..CHORDS / 2]);
            passed += length;
            [middle.x, middle.y, along, length, hops / total, hops / (total * length)]
        });
        [
            Table::new(["length", "width", "share", "density", "edge_density"], lengths),
            Table::new(["x", "y", "area", "share", "density"], cells),
            Table::new(["x", "y", "along", "length", "share", "density"], arcs),
        ]
    }
}
