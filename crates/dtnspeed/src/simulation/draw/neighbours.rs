//! The nodes in the holder's region, drawn best first.
//!
//! They form a Poisson process. Laid out on a line in order of potential, by expected count or
//! *mass*, that process has exponential gaps. A search can therefore stop at its first survivor,
//! and a hop takes no longer in a dense network than in a sparse one.

use super::lottery::Lottery;
use super::staircase::Staircase;
use super::{Kinds, Proposal, Stream};
use crate::model::{Bounds, ConvexSet, Network, Vector};
use crate::simulation::rule::{Pricing, Rule};

/// With a pull, ranks and the region's length are each cut in slices no wider than this share.
const WIDEST_SLICE: f64 = 1.0 / 32.0;
/// Towards the best end, each slice is at most this many times its distance from that end.
const SLICE_GROWTH: f64 = 0.5;

#[derive(Clone, Debug)]
pub struct Neighbours {
    region: ConvexSet,
    /// The mass of the whole line.
    mass: f64,
    per_mass: f64,
    order: Order,
}

#[derive(Clone, Debug)]
enum Order {
    /// Without a pull, by rank alone. A polygon has a lottery of the triangles that fan out from
    /// its first vertex.
    Rank { fan: Option<Lottery> },
    /// Otherwise, in lots by their ceilings.
    Lots { lots: Vec<Lot>, lottery: Lottery, ceilings: Staircase },
}

/// A slice of the ranks, in a box that covers a part of the region.
#[derive(Clone, Copy, Debug)]
struct Lot {
    ranks: [f64; 2],
    place: Bounds,
    /// The highest potential in the lot.
    ceiling: f64,
}

impl Neighbours {
    pub fn new(network: &Network, rule: &Rule, kinds: &Kinds) -> Self {
        let region = rule.region.clone();
        if rule.is_by_rank() {
            let (mass, order) = (network.neighbours(), Order::Rank { fan: fan(&region) });
            return Self { region, mass, per_mass: 1.0 / mass, order };
        }
        let lots = lots(rule, kinds, network.neighbours());
        let mass = |lot: &Lot| {
            let half = lot.place.half_extent();
            network.density * (lot.ranks[1] - lot.ranks[0]) * 4.0 * half.x * half.y
        };
        let lottery = Lottery::new(lots.iter().map(mass));
        let ceilings = lots.iter().map(|lot| lot.ceiling).collect();
        let ceilings = Staircase::new(ceilings, |count| lottery.before(count));
        let mass: f64 = lots.iter().map(mass).sum();
        Self { region, mass, per_mass: 1.0 / mass, order: Order::Lots { lots, lottery, ceilings } }
    }

    /// A mass after which no node has a potential above `level`.
    #[inline(always)]
    pub fn end_of(&self, level: f64) -> f64 {
        match &self.order {
            Order::Rank { .. } => -level * self.mass,
            Order::Lots { lottery, ceilings, .. } => {
                self.mass * lottery.before(ceilings.above(level))
            }
        }
    }

    /// A mass before which every node has a potential above `level`.
    #[inline(always)]
    pub fn start_of(&self, level: f64) -> f64 {
        match self.order {
            Order::Rank { .. } => (-level * self.mass).max(0.0),
            Order::Lots { .. } => 0.0,
        }
    }

    /// The node at this point of the line, unless it falls outside the region.
    #[inline(always)]
    pub fn draw(&self, mass: f64, kinds: &Kinds, stream: &mut Stream) -> Option<Proposal> {
        let share = mass * self.per_mass;
        match &self.order {
            Order::Rank { fan } => Some(Proposal {
                kind: kinds.draw_at(share, stream),
                offset: self.anywhere(fan.as_ref(), stream),
            }),
            Order::Lots { lots, lottery, .. } => {
                let Lot { ranks: [from, to], place, .. } = lots[lottery.find(share)];
                let offset = within(&place, stream);
                let kind = kinds.draw_at(from + (to - from) * stream.uniform(), stream);
                self.region.contains(offset).then_some(Proposal { kind, offset })
            }
        }
    }

    /// A uniform point of the region.
    #[inline(always)]
    fn anywhere(&self, fan: Option<&Lottery>, stream: &mut Stream) -> Vector {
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
fn within(bounds: &Bounds, stream: &mut Stream) -> Vector {
    bounds.low
        + (bounds.high - bounds.low).stretched(Vector::new(stream.uniform(), stream.uniform()))
}

fn fan(region: &ConvexSet) -> Option<Lottery> {
    let ConvexSet::Polygon(polygon) = region else { return None };
    let (&apex, others) = polygon.vertices().split_first()?;
    Some(Lottery::new(others.windows(2).map(|side| (side[0] - apex).cross(side[1] - apex).abs())))
}

fn lots(rule: &Rule, kinds: &Kinds, neighbours: f64) -> Vec<Lot> {
    let slices = slices(0.25 / neighbours);
    let plots = rule.pricing.as_ref().map_or_else(|| strips(rule, &slices), rings);
    let mut lots = Vec::new();
    for (place, best) in plots {
        let lot = |&ranks: &[f64; 2]| Lot { ranks, place, ceiling: kinds.ceiling(ranks[0]) + best };
        lots.extend(slices.iter().map(lot));
    }
    lots.sort_by(|a, b| b.ceiling.total_cmp(&a.ceiling));
    lots
}

/// Boxes round slices of the region's length, each with the most that the pull adds there.
fn strips(rule: &Rule, slices: &[[f64; 2]]) -> Vec<(Bounds, f64)> {
    let bounds = rule.region.bounds();
    let [best, worst] = if rule.slope > 0.0 {
        [bounds.high.x, bounds.low.x]
    } else {
        [bounds.low.x, bounds.high.x]
    };
    let strip = |slice: &[f64; 2]| {
        let [near, far] = slice.map(|share| best + share * (worst - best));
        (around_slice(&rule.region, near.min(far), near.max(far)), rule.slope * near)
    };
    slices.iter().map(strip).collect()
}

/// The innermost terrace, and four boxes for the ring between each other one and the next. Each
/// comes with the highest bonus there.
fn rings(pricing: &Pricing) -> Vec<(Bounds, f64)> {
    let terraces = &pricing.terraces;
    let mut plots = vec![(terraces[terraces.len() - 1].bounds, pricing.catchment.peak)];
    for (outer, inner) in terraces.iter().zip(&terraces[1..]) {
        let (Bounds { low, high }, hole) = (outer.bounds, inner.bounds);
        let sides = [
            [low, Vector::new(hole.low.x, high.y)],
            [Vector::new(hole.high.x, low.y), high],
            [Vector::new(hole.low.x, low.y), Vector::new(hole.high.x, hole.low.y)],
            [Vector::new(hole.low.x, hole.high.y), Vector::new(hole.high.x, high.y)],
        ];
        plots.extend(sides.map(|[low, high]| (Bounds { low, high }, inner.level)));
    }
    plots.retain(|(place, _)| place.area() > 0.0);
    plots
}

/// Slices of [0, 1] that start as narrow as `finest` and widen.
fn slices(finest: f64) -> Vec<[f64; 2]> {
    let next = |from: f64| {
        let width = (from * SLICE_GROWTH).max(finest).min(WIDEST_SLICE);
        [from, (from + width).min(1.0)]
    };
    std::iter::successors(Some(next(0.0)), |&[_, to]| (to < 1.0).then(|| next(to))).collect()
}

/// The smallest box round the part of the region between two values of x.
fn around_slice(region: &ConvexSet, from: f64, to: f64) -> Bounds {
    let chord_ends = |x: f64| {
        let chord = region.chord(Vector::new(x, 0.0), Vector::new(0.0, 1.0));
        chord.into_iter().flat_map(move |(low, high)| [low, high].map(|y| Vector::new(x, y)))
    };
    // Between its ends, a slice can bulge only at a vertex or at the ellipse's waist.
    let bulges: Vec<Vector> = match region {
        ConvexSet::Ellipse { centre, .. } => chord_ends(*centre).collect(),
        ConvexSet::Polygon(polygon) => polygon.vertices().to_vec(),
    };
    let slack = 4.0 * f64::EPSILON;
    let bulges = bulges.into_iter().filter(|point| (from - slack..=to + slack).contains(&point.x));
    let Bounds { low, high } = Bounds::around(chord_ends(from).chain(chord_ends(to)).chain(bulges));
    // Rounding can leave a sliver at the very tip with no point at all.
    let [low, high] = if low.y <= high.y { [low.y, high.y] } else { [0.0; 2] };
    Bounds { low: Vector::new(from, low), high: Vector::new(to, high) }
}
