//! Proposes the nodes in the carrier's region, in order of falling potential.
//!
//! Give each node a *mass* m, the expected number of nodes before it in that order. Where only the
//! rank of its merit matters,
//!
//! ```text
//! m = λ |F| · rank.
//! ```
//!
//! By the mapping theorem the masses are a Poisson process of unit rate, with exponential gaps. A
//! search can therefore stop at the first node that it accepts, and a hop takes no longer in a
//! dense network than in a sparse one. Where the potential also depends on position, ranks and
//! positions are cut into strata, which are ordered by an upper bound on the potential in each.

use super::inverse_cdf::InverseCdf;
use super::kinds::KindTable;
use super::level_index::LevelIndex;
use super::proposal::Proposal;
use super::stream::RandomStream;
use crate::model::Eligibility;
use crate::model::{Bounds, ConvexSet, Network, Vector};

/// Strata cut the ranks, and the region's length, into slices no wider than this share.
const WIDEST_SLICE: f64 = 1.0 / 32.0;
/// Towards the best end, each slice is at most this many times its distance from that end.
const SLICE_GROWTH: f64 = 0.5;

/// Maps a mass to a node in the region.
#[derive(Clone, Debug)]
pub struct NeighbourSampler {
    region: ConvexSet,
    /// The total mass: the expected number of proposals.
    mass: f64,
    per_mass: f64,
    order: ProposalOrder,
}

#[derive(Clone, Debug)]
enum ProposalOrder {
    /// By rank alone, at a uniform position. A polygon is sampled through a fan of triangles from
    /// its first vertex, chosen by area.
    Rank { fan: Option<InverseCdf> },
    /// Stratum by stratum, highest bound on the potential first.
    Strata { strata: Vec<Stratum>, inverse_cdf: InverseCdf, max_potentials: LevelIndex },
}

/// An interval of ranks, and a box that covers a part of the region.
#[derive(Clone, Copy, Debug)]
struct Stratum {
    ranks: [f64; 2],
    bounds: Bounds,
    /// An upper bound on the potential in the stratum.
    max_potential: f64,
}

impl NeighbourSampler {
    pub fn new(network: &Network, rule: &Eligibility, kinds: &KindTable) -> Self {
        let region = rule.region.clone();
        if rule.is_by_rank() {
            let (mass, order) = (network.neighbours(), ProposalOrder::Rank { fan: fan(&region) });
            return Self { region, mass, per_mass: 1.0 / mass, order };
        }
        let strata = strata(rule, kinds, network.neighbours());
        let mass = |stratum: &Stratum| {
            let half = stratum.bounds.half_extent();
            network.density * (stratum.ranks[1] - stratum.ranks[0]) * 4.0 * half.x * half.y
        };
        let inverse_cdf = InverseCdf::new(strata.iter().map(mass));
        let max_potentials = strata.iter().map(|stratum| stratum.max_potential).collect();
        let max_potentials = LevelIndex::new(max_potentials, |count| inverse_cdf.before(count));
        let mass: f64 = strata.iter().map(mass).sum();
        Self {
            region,
            mass,
            per_mass: 1.0 / mass,
            order: ProposalOrder::Strata { strata, inverse_cdf, max_potentials },
        }
    }

    /// A mass after which no node has a potential above `level`.
    #[inline(always)]
    pub fn end_of(&self, level: f64) -> f64 {
        match &self.order {
            ProposalOrder::Rank { .. } => -level * self.mass,
            ProposalOrder::Strata { inverse_cdf, max_potentials, .. } => {
                self.mass * inverse_cdf.before(max_potentials.above(level))
            }
        }
    }

    /// A mass before which every node has a potential above `level`.
    #[inline(always)]
    pub fn start_of(&self, level: f64) -> f64 {
        match self.order {
            ProposalOrder::Rank { .. } => (-level * self.mass).max(0.0),
            ProposalOrder::Strata { .. } => 0.0,
        }
    }

    /// The node with this mass, unless it falls outside the region or its offset is not `wanted`.
    /// The offset is drawn first, since it is the cheaper.
    #[inline(always)]
    pub fn draw(
        &self,
        mass: f64,
        kinds: &KindTable,
        stream: &mut RandomStream,
        wanted: impl FnOnce(Vector) -> bool,
    ) -> Option<Proposal> {
        let share = mass * self.per_mass;
        let (offset, rank) = match &self.order {
            ProposalOrder::Rank { fan } => (self.uniform_offset(fan.as_ref(), stream), share),
            ProposalOrder::Strata { strata, inverse_cdf, .. } => {
                let Stratum { ranks: [from, to], bounds, .. } = &strata[inverse_cdf.find(share)];
                let offset = within(bounds, stream);
                if !self.region.contains(offset) {
                    return None;
                }
                (offset, from + (to - from) * stream.uniform())
            }
        };
        if !wanted(offset) {
            return None;
        }
        Some(Proposal { kind: kinds.at_rank(rank, stream.signed()), offset })
    }

    /// A uniform point of the region.
    #[inline(always)]
    fn uniform_offset(&self, fan: Option<&InverseCdf>, stream: &mut RandomStream) -> Vector {
        if let (ConvexSet::Polygon(polygon), Some(fan)) = (&self.region, fan) {
            let (vertices, triangle) = (polygon.vertices(), fan.find(stream.uniform()));
            let [a, b, c] = [0, triangle + 1, triangle + 2].map(|index| vertices[index]);
            let (s, t) = (stream.uniform(), stream.uniform());
            return a + (b - a) * s.max(t) + (c - b) * s.min(t);
        }
        let bounds = self.region.bounds();
        bounds.centre() + stream.in_disk().stretched(bounds.half_extent())
    }
}

#[inline(always)]
fn within(bounds: &Bounds, stream: &mut RandomStream) -> Vector {
    bounds.low
        + (bounds.high - bounds.low).stretched(Vector::new(stream.uniform(), stream.uniform()))
}

fn fan(region: &ConvexSet) -> Option<InverseCdf> {
    let ConvexSet::Polygon(polygon) = region else { return None };
    let (&apex, others) = polygon.vertices().split_first()?;
    Some(InverseCdf::new(
        others.windows(2).map(|side| (side[0] - apex).cross(side[1] - apex).abs()),
    ))
}

/// Every pair of a slice of ranks and a box, best first.
fn strata(rule: &Eligibility, kinds: &KindTable, neighbours: f64) -> Vec<Stratum> {
    let slices = slices(0.25 / neighbours);
    let mut strata = Vec::new();
    for (bounds, best) in rule.cover(&slices) {
        let stratum = |&ranks: &[f64; 2]| Stratum {
            ranks,
            bounds,
            max_potential: kinds.max_level_from(ranks[0]) + best,
        };
        strata.extend(slices.iter().map(stratum));
    }
    strata.sort_by(|a, b| b.max_potential.total_cmp(&a.max_potential));
    strata
}

/// Slices of [0, 1] that start as narrow as `finest` and widen.
fn slices(finest: f64) -> Vec<[f64; 2]> {
    let next = |from: f64| {
        let width = (from * SLICE_GROWTH).max(finest).min(WIDEST_SLICE);
        [from, (from + width).min(1.0)]
    };
    std::iter::successors(Some(next(0.0)), |&[_, to]| (to < 1.0).then(|| next(to))).collect()
}
