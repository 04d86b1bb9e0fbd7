//! A fine, even sample of the law of heading and speed, in the order of merit.

use std::f64::consts::TAU;

use crate::model::{Network, Piece, Vector};

/// Samples along a single line of kinds, for each unit of fineness squared.
const ALONG_A_LINE: usize = 512;
/// Headings and speeds where both vary, for each unit of fineness.
const ACROSS_A_SHEET: [usize; 2] = [128, 16];
/// Bounds the time and the memory where both laws have very many pieces.
const MOST: usize = 600_000;
/// The best of this many samples are split, again and again, where the best ranks matter.
const ELITE: usize = 8;
const MAX_ROUNDS: usize = 18;
/// Samples above the rank that the packet climbs to, for each unit of fineness squared.
const IN_THE_BEST_RANKS: usize = 80;
/// A gap between levels that is this many depths of the region acts as an infinite one. Closing
/// such gaps keeps levels finite for a tiny pull, or a merit of −∞.
const WIDEST_GAP: f64 = 1e3;
const GOLDEN_RATIO: f64 = 0.618_033_988_749_895;

#[derive(Clone, Copy, Debug)]
pub(super) struct Sample {
    pub heading: f64,
    pub speed: f64,
    /// The heading as a unit vector.
    pub direction: Vector,
    pub weight: f64,
    /// The merit over the size of the pull, which is a length. The best is 0.
    pub level: f64,
}

/// A small box of kinds.
#[derive(Clone, Copy)]
struct Patch {
    /// Of heading and speed. Their weights multiply.
    sides: [Piece; 2],
    /// Where in the box the merit is taken. Staggering it keeps a merit that ignores the heading or
    /// the speed from making false ties.
    probe: [f64; 2],
    merit: f64,
}

impl Patch {
    fn new(network: &Network, sides: [Piece; 2], probe: [f64; 2]) -> Self {
        let merit = network.merit(sides[0].at(probe[0]), sides[1].at(probe[1]));
        // Adding zero turns −0 into 0, and `max` turns −∞ and NaN into the worst finite merit.
        Self { sides, probe, merit: (merit + 0.0).max(f64::MIN) }
    }

    fn weight(&self) -> f64 {
        self.sides[0].weight * self.sides[1].weight
    }

    fn quarters(self, network: &Network) -> impl Iterator<Item = Self> {
        let [headings, speeds] = self.sides;
        let count = if headings.is_atom() || speeds.is_atom() { 4 } else { 2 };
        divided(headings, count).flat_map(move |heading| {
            divided(speeds, count)
                .map(move |speed| Self::new(network, [heading, speed], self.probe))
        })
    }
}

/// From the best to the worst. `depth` is the region's extent in x.
pub(super) fn take(network: &Network, pull: f64, depth: f64, fineness: usize) -> Vec<Sample> {
    let mut patches = patches(network, fineness);
    split_the_best(network, &mut patches, fineness);
    let total: f64 = patches.iter().map(Patch::weight).sum();
    let (mut level, mut above) = (0.0, patches[patches.len() - 1].merit);
    let sample = |patch: &Patch| {
        level -= ((above - patch.merit) / pull.abs()).min(WIDEST_GAP * depth);
        above = patch.merit;
        let [heading, speed] = patch.sides.map(|side| side.at(0.5));
        let direction = Vector::polar(1.0, heading);
        Sample { heading, speed, direction, weight: patch.weight() / total, level }
    };
    patches.retain(|patch| patch.weight() > 0.0);
    patches.iter().rev().map(sample).collect()
}

fn patches(network: &Network, fineness: usize) -> Vec<Patch> {
    let (pieces, line) = (network.headings.pieces(), ALONG_A_LINE * fineness * fineness);
    let [across, along] = if pieces.iter().all(Piece::is_atom) {
        [1, line]
    } else if network.speeds.iter().all(Piece::is_atom) {
        [(4 * line / network.speeds.len()).clamp(ACROSS_A_SHEET[0], line), 1]
    } else {
        ACROSS_A_SHEET.map(|count| count * fineness)
    };
    let mut headings = Vec::new();
    for piece in pieces {
        let share = piece.weight.max((piece.to - piece.from) / TAU);
        let start = headings.len();
        headings.extend(divided(piece, (share * across as f64).ceil() as usize));
        let shape = |part: &Piece| network.headings.shape(part.at(0.5));
        let total: f64 = headings[start..].iter().map(shape).sum();
        headings[start..]
            .iter_mut()
            .for_each(|part| part.weight = piece.weight * shape(part) / total);
    }
    let speeds: Vec<Piece> =
        network.speeds.iter().flat_map(|&piece| divided(piece, along)).collect();

    let stride = (headings.len() * speeds.len()).div_ceil(MOST);
    let stagger = |index: usize| (0.5 + GOLDEN_RATIO * index as f64).fract();
    let mut patches = Vec::new();
    for (row, &speed) in speeds.iter().enumerate() {
        let taken = headings.iter().enumerate().skip(row % stride).step_by(stride);
        patches.extend(taken.map(|(column, &heading)| {
            Patch::new(network, [heading, speed], [stagger(row), stagger(column)])
        }));
    }
    patches
}

/// The packet climbs to ranks near 1/m, and further if nodes seldom turn. This leaves the patches
/// in order, the best last.
fn split_the_best(network: &Network, patches: &mut Vec<Patch>, fineness: usize) {
    let rank = 1.0 / (1.0 + network.neighbours() * (1.0 + 1.0 / network.turn_rate));
    let count = patches.len() / ELITE;
    let light = rank / (IN_THE_BEST_RANKS * fineness * fineness) as f64;
    for round in 0..=MAX_ROUNDS {
        // Merits come in long monotone runs, which this sort only has to merge.
        patches.sort_by(|a, b| a.merit.total_cmp(&b.merit));
        let cut = patches.len() - count.max(1);
        let best = &patches[cut..];
        let is_fine = best.iter().map(Patch::weight).sum::<f64>() < light * count as f64;
        if is_fine || best[0].merit == best[best.len() - 1].merit || round == MAX_ROUNDS {
            return;
        }
        let best = patches.split_off(cut);
        patches.extend(best.into_iter().flat_map(|patch| patch.quarters(network)));
    }
}

/// Equal parts. An atom stays whole.
fn divided(piece: Piece, count: usize) -> impl Iterator<Item = Piece> {
    let count = if piece.is_atom() { 1 } else { count };
    let at = move |i: usize| piece.at(i as f64 / count as f64);
    (0..count).map(move |i| Piece {
        from: at(i),
        to: at(i + 1),
        weight: piece.weight / count as f64,
    })
}
