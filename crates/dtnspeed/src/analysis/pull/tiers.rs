//! Where to cut the order of merit into tiers.

use std::ops::Range;

use super::census::Sample;
use super::parts;
use crate::model::{Network, Piece};

/// For each unit of fineness, the tiers that are spread by rank, and the most that are added where
/// levels lie far apart.
const BY_RANK: f64 = 3.0;
const BY_LEVEL: f64 = 2.0;
/// How many times more are added where speeds are single values. The density of levels then has
/// jumps and poles, and a tier holds few kinds.
const ROUGHNESS: f64 = 3.0;
/// The share of all ranks that counts as much as a factor of e among the best ones.
const GRADING: f64 = 0.35;
/// Ties that fill this share of a tier get a tier of their own.
const HEAVY_TIE: f64 = 0.125;
/// A gap between levels ends a tier if it is wider than this many others on both sides together,
/// and than this share of the region's depth over the fineness.
const GAP_WINDOW: usize = 12;
const LEAST_GAP: f64 = 0.1;

/// The rank above which the packet tells no better nodes from worse: either there are too few of
/// them, or their merits differ too little to outweigh the pull.
pub(super) fn elite(network: &Network, samples: &[Sample], depth: f64) -> f64 {
    let mut rank = 0.0;
    for sample in samples {
        rank += sample.weight;
        let say = (-sample.level / depth).min(1.0);
        if network.neighbours() * rank * say * (1.0 + say / network.turn_rate) >= 1.0 {
            break;
        }
    }
    rank
}

/// The samples of each tier. Heavy ties and wide gaps cut the order into stretches, and each
/// stretch is divided evenly in a measure that magnifies the best ranks and the rare levels.
pub(super) fn cut(
    network: &Network,
    samples: &[Sample],
    elite: f64,
    depth: f64,
    fineness: usize,
) -> Vec<Range<usize>> {
    let ties = Ties::new(samples, elite);
    let (count, least_gap) = (ties.levels.len(), LEAST_GAP * depth / fineness as f64);
    let is_heavy = |tie: usize| BY_RANK * ties.ranks[tie] * fineness as f64 > HEAVY_TIE;
    let is_break: Vec<bool> = (0..count)
        .map(|tie| {
            tie == 0 || is_heavy(tie - 1) || is_heavy(tie) || ties.follows_gap(tie, least_gap)
        })
        .collect();

    // These powers minimise the mean square of a tier's width.
    let rarity = |tie: usize| {
        let gap = if is_break[tie] { 0.0 } else { ties.gap_before(tie).min(least_gap) / depth };
        (ties.ranks[tie] * gap * gap).cbrt()
    };
    let rarities: Vec<f64> = (0..count).map(rarity).collect();
    let roughness = if network.speeds.iter().all(Piece::is_atom) { ROUGHNESS } else { 1.0 };
    let per_rarity = roughness * BY_LEVEL / rarities.iter().sum::<f64>().max(1.0);
    let mut measures = vec![0.0];
    for (tie, (rank, rarity)) in ties.ranks.iter().zip(rarities).enumerate() {
        measures.push(measures[tie] + BY_RANK * rank + per_rarity * rarity);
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

/// The runs of samples that have equal levels. Most have one or two.
struct Ties {
    levels: Vec<f64>,
    /// The share of the ranks that each takes, with the best ones magnified.
    ranks: Vec<f64>,
    /// The first sample of each, and then the number of samples.
    starts: Vec<usize>,
}

impl Ties {
    fn new(samples: &[Sample], elite: f64) -> Self {
        let (mut levels, mut ranks, mut starts, mut better) = (vec![], vec![], vec![0], 0.0);
        for tie in samples.chunk_by(|a, b| a.level == b.level) {
            let weight: f64 = tie.iter().map(|sample| sample.weight).sum();
            starts.push(starts[levels.len()] + tie.len());
            ranks.push(weight + GRADING * (weight / (elite + better)).ln_1p());
            levels.push(tie[0].level);
            better += weight;
        }
        Self { levels, ranks, starts }
    }

    fn gap_before(&self, tie: usize) -> f64 {
        self.levels[tie - 1] - self.levels[tie]
    }

    fn follows_gap(&self, tie: usize, least_gap: f64) -> bool {
        let first = tie.saturating_sub(GAP_WINDOW + 1);
        let last = (tie + GAP_WINDOW).min(self.levels.len() - 1);
        self.gap_before(tie) > least_gap.max((self.levels[first] - self.levels[last]) / 2.0)
    }
}
