//! A fine, stratified sample of the law of heading and speed, in the order of merit.
//!
//! The law is cut into small boxes, with one sample in each. The best boxes, where the packet
//! spends its time, are split again and again. No random numbers are used.

use std::f64::consts::TAU;

use crate::model::{Network, Piece, Vector};
use crate::numerics::stratified::GOLDEN_RATIO;

/// Samples where only the heading or only the speed varies, for each unit of fineness squared.
const SAMPLES_IN_1D: usize = 512;
/// Headings and speeds where both vary, for each unit of fineness.
const SAMPLES_IN_2D: [usize; 2] = [128, 16];
/// Bounds the time and the memory where both laws have very many pieces.
const MOST_SAMPLES: usize = 600_000;
/// Each round of splitting takes the best boxes: one in this many.
const SPLIT_ONE_IN: usize = 8;
const MAX_ROUNDS: usize = 18;
/// The samples wanted among the ranks that the packet mostly rides, for each unit of fineness
/// squared.
const IN_THE_BEST_RANKS: usize = 80;
/// A gap between scaled merits that is this many depths of the region acts as an infinite one.
/// Capping the gaps keeps scaled merits finite for a tiny pull, or a merit of −∞.
const WIDEST_GAP: f64 = 1e3;

#[derive(Clone, Copy, Debug)]
pub(super) struct KindSample {
    pub heading: f64,
    pub speed: f64,
    /// The heading as a unit vector.
    pub direction: Vector,
    /// The share of the nodes that are met.
    pub weight: f64,
    /// Its turn rate over the mean rate r0.
    pub relative_rate: f64,
    /// The merit over the size of the pull, which is a length, shifted so that the best is 0.
    pub scaled_merit: f64,
}

/// A small box of kinds.
#[derive(Clone, Copy)]
struct KindBox {
    /// Of heading and speed. Their weights multiply.
    sides: [Piece; 2],
    /// Where in the box the merit is taken. Staggering it keeps a merit that ignores the heading or
    /// the speed from making false ties.
    probe: [f64; 2],
    merit: f64,
    /// At its centre.
    relative_rate: f64,
}

impl KindBox {
    fn new(network: &Network, sides: [Piece; 2], probe: [f64; 2]) -> Self {
        let merit = network.rule.merit(sides[0].at(probe[0]), sides[1].at(probe[1]));
        // Adding zero turns −0 into 0, and `max` turns −∞ and NaN into the worst finite merit.
        let merit = (merit + 0.0).max(f64::MIN);
        let relative_rate = network.relative_turn_rate(sides[0].at(0.5), sides[1].at(0.5));
        Self { sides, probe, merit, relative_rate }
    }

    fn weight(&self) -> f64 {
        self.sides[0].weight * self.sides[1].weight / self.relative_rate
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
pub(super) fn take(network: &Network, pull: f64, depth: f64, fineness: usize) -> Vec<KindSample> {
    let mut boxes = boxes(network, fineness);
    split_the_best(network, &mut boxes, fineness);
    let total: f64 = boxes.iter().map(KindBox::weight).sum();
    // This makes the samples' own mean rate r0 exactly, so that no turn is lost.
    let mean_rate = boxes.iter().map(|it| it.weight() * it.relative_rate).sum::<f64>() / total;
    let (mut scaled_merit, mut above) = (0.0, boxes[boxes.len() - 1].merit);
    let sample = |kind_box: &KindBox| {
        scaled_merit -= ((above - kind_box.merit) / pull.abs()).min(WIDEST_GAP * depth);
        above = kind_box.merit;
        let [heading, speed] = kind_box.sides.map(|side| side.at(0.5));
        let direction = Vector::polar(1.0, heading);
        let (weight, relative_rate) =
            (kind_box.weight() / total, kind_box.relative_rate / mean_rate);
        KindSample { heading, speed, direction, weight, relative_rate, scaled_merit }
    };
    boxes.retain(|kind_box| kind_box.weight() > 0.0);
    boxes.iter().rev().map(sample).collect()
}

fn boxes(network: &Network, fineness: usize) -> Vec<KindBox> {
    let (pieces, line) = (network.headings.pieces(), SAMPLES_IN_1D * fineness * fineness);
    let [across, along] = if pieces.iter().all(Piece::is_atom) {
        [1, line]
    } else if network.speeds.iter().all(Piece::is_atom) {
        [(4 * line / network.speeds.len()).clamp(SAMPLES_IN_2D[0], line), 1]
    } else {
        SAMPLES_IN_2D.map(|count| count * fineness)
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

    let stride = (headings.len() * speeds.len()).div_ceil(MOST_SAMPLES);
    let stagger = |index: usize| (0.5 + GOLDEN_RATIO * index as f64).fract();
    let mut boxes = Vec::new();
    for (row, &speed) in speeds.iter().enumerate() {
        let taken = headings.iter().enumerate().skip(row % stride).step_by(stride);
        boxes.extend(taken.map(|(column, &heading)| {
            KindBox::new(network, [heading, speed], [stagger(row), stagger(column)])
        }));
    }
    boxes
}

/// Splits the best boxes until they resolve the ranks that the packet mostly rides: about 1/m, or
/// better if nodes seldom turn. It leaves the boxes in order, the best last.
fn split_the_best(network: &Network, boxes: &mut Vec<KindBox>, fineness: usize) {
    let rank = 1.0 / (1.0 + network.neighbours() * (1.0 + 1.0 / network.turn_rate));
    let count = boxes.len() / SPLIT_ONE_IN;
    let goal_weight = rank / (IN_THE_BEST_RANKS * fineness * fineness) as f64;
    for round in 0..=MAX_ROUNDS {
        // Merits come in long monotone runs, which this sort only has to merge.
        boxes.sort_by(|a, b| a.merit.total_cmp(&b.merit));
        let cut = boxes.len() - count.max(1);
        let best = &boxes[cut..];
        let is_fine = best.iter().map(KindBox::weight).sum::<f64>() < goal_weight * count as f64;
        if is_fine || best[0].merit == best[best.len() - 1].merit || round == MAX_ROUNDS {
            return;
        }
        let best = boxes.split_off(cut);
        boxes.extend(best.into_iter().flat_map(|kind_box| kind_box.quarters(network)));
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
