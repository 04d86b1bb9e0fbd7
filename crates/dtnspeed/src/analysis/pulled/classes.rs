//! Where to cut the order of merit into classes.
//!
//! The classes are of equal size in a measure that adds the share of the nodes, magnified among the
//! best, to a term for the range of scaled merits. A large tie or a wide gap ends a class.

use std::ops::Range;

use super::sample::KindSample;
use super::subdivision::parts;
use crate::model::{Network, Piece};

/// For each unit of fineness, the classes that are spread by rank, and the most that are added
/// where scaled merits lie far apart.
const BY_RANK: f64 = 3.0;
const BY_MERIT: f64 = 2.0;
/// How many times more are added where speeds are single values. The density of scaled merits then
/// has jumps and poles, and a class holds few kinds.
const DISCRETE_SPEED_FACTOR: f64 = 3.0;
/// The share of all ranks that counts as much as a factor of e among the best ones.
const GRADING: f64 = 0.35;
/// Ties that fill this share of a class get a class of their own.
const LARGE_TIE: f64 = 0.125;
/// A gap between scaled merits ends a class if it is wider than this many others on both sides
/// together, and than [`LEAST_GAP`] times the region's depth over the fineness.
const GAP_WINDOW: usize = 12;
const LEAST_GAP: f64 = 0.1;

/// The share of the best nodes within which the packet hardly tells better from worse: either there
/// are too few of them, or their merits differ too little to outweigh the pull.
pub(super) fn top_share(network: &Network, samples: &[KindSample], depth: f64) -> f64 {
    let mut rank = 0.0;
    for sample in samples {
        rank += sample.weight;
        let merit_weight = (-sample.scaled_merit / depth).min(1.0);
        if network.neighbours() * rank * merit_weight * (1.0 + merit_weight / network.turn_rate)
            >= 1.0
        {
            break;
        }
    }
    rank
}

/// The range of `samples` that each class holds.
pub(super) fn cut(
    network: &Network,
    samples: &[KindSample],
    top_share: f64,
    depth: f64,
    fineness: usize,
) -> Vec<Range<usize>> {
    let ties = TiedSamples::new(samples, top_share);
    let (count, least_gap) = (ties.scaled_merits.len(), LEAST_GAP * depth / fineness as f64);
    let is_large = |tie: usize| BY_RANK * ties.ranks[tie] * fineness as f64 > LARGE_TIE;
    let is_break: Vec<bool> = (0..count)
        .map(|tie| {
            tie == 0 || is_large(tie - 1) || is_large(tie) || ties.follows_gap(tie, least_gap)
        })
        .collect();

    // These powers minimise the mean square of a class's width.
    let merit_term = |tie: usize| {
        let gap = if is_break[tie] { 0.0 } else { ties.gap_before(tie).min(least_gap) / depth };
        (ties.ranks[tie] * gap * gap).cbrt()
    };
    let merit_terms: Vec<f64> = (0..count).map(merit_term).collect();
    let factor =
        if network.speeds.iter().all(Piece::is_atom) { DISCRETE_SPEED_FACTOR } else { 1.0 };
    let merit_scale = factor * BY_MERIT / merit_terms.iter().sum::<f64>().max(1.0);
    let mut measures = vec![0.0];
    for (tie, (rank, merit_term)) in ties.ranks.iter().zip(merit_terms).enumerate() {
        measures.push(measures[tie] + BY_RANK * rank + merit_scale * merit_term);
    }

    let mut borders = vec![0];
    for end in (1..count).filter(|&tie| is_break[tie]).chain([count]) {
        let start = borders[borders.len() - 1];
        let length = measures[end] - measures[start];
        let parts = parts(length, fineness);
        borders.extend((1..parts).map(|i| {
            let goal = measures[start] + length * i as f64 / parts as f64;
            start + measures[start..end].partition_point(|&measure| measure < goal)
        }));
        borders.push(end);
    }
    borders.dedup();
    borders.windows(2).map(|pair| ties.starts[pair[0]]..ties.starts[pair[1]]).collect()
}

/// The runs of samples that have equal scaled merits. Most have one or two.
struct TiedSamples {
    scaled_merits: Vec<f64>,
    /// The share of the ranks that each takes, with the best ones magnified.
    ranks: Vec<f64>,
    /// The first sample of each, and then the number of samples.
    starts: Vec<usize>,
}

impl TiedSamples {
    fn new(samples: &[KindSample], top_share: f64) -> Self {
        let (mut scaled_merits, mut ranks, mut starts, mut better) = (vec![], vec![], vec![0], 0.0);
        for tie in samples.chunk_by(|a, b| a.scaled_merit == b.scaled_merit) {
            let weight: f64 = tie.iter().map(|sample| sample.weight).sum();
            starts.push(starts[scaled_merits.len()] + tie.len());
            ranks.push(weight + GRADING * (weight / (top_share + better)).ln_1p());
            scaled_merits.push(tie[0].scaled_merit);
            better += weight;
        }
        Self { scaled_merits, ranks, starts }
    }

    fn gap_before(&self, tie: usize) -> f64 {
        self.scaled_merits[tie - 1] - self.scaled_merits[tie]
    }

    fn follows_gap(&self, tie: usize, least_gap: f64) -> bool {
        let first = tie.saturating_sub(GAP_WINDOW + 1);
        let last = (tie + GAP_WINDOW).min(self.scaled_merits.len() - 1);
        self.gap_before(tie)
            > least_gap.max((self.scaled_merits[first] - self.scaled_merits[last]) / 2.0)
    }
}
