//! The nodes, pooled into tiers of similar merit, and within a tier into kinds of similar velocity.

use std::collections::BTreeMap;
use std::f64::consts::TAU;
use std::ops::Range;

use super::census::{self, Sample};
use super::{Span, tiers};
use crate::model::{Network, Vector};

/// Sectors round the compass, for each unit of fineness.
const SECTORS: f64 = 4.0;
/// Up to this many single speeds are never pooled.
const FEW_SPEEDS: usize = 4;
/// Spreads of direction or speed below this are not resolved.
const NARROWEST: f64 = 1e-4;
/// The least share of the nodes in a tie that gives a lead, and the most leads.
const LIGHTEST_TIE: f64 = 0.03;
const MOST_LEADS: usize = 6;
/// A range of levels below this share of the region's depth is a narrow strip.
const NARROW_STRIP: f64 = 0.1;

/// Its levels count as evenly spread over a span, which is a point where merits tie.
#[derive(Clone, Debug)]
pub(super) struct Tier {
    pub levels: Span,
    pub weight: f64,
    pub kinds: Range<usize>,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Kind {
    pub tier: usize,
    pub weight: f64,
    pub heading: f64,
    pub speed: f64,
    /// The mean, mirrored as the outline is.
    pub velocity: Vector,
    /// The xx, xy and yy covariances of the velocity among nodes of one level.
    scatter: [f64; 3],
}

impl Kind {
    fn new(tier: usize, samples: &[Sample], facing: f64) -> Self {
        let weight: f64 = samples.iter().map(|sample| sample.weight).sum();
        let point = |sample: &Sample| {
            let velocity = sample.direction * sample.speed;
            let level = sample.level - samples[0].level;
            ([facing * velocity.x, velocity.y, level, sample.heading, sample.speed], sample.weight)
        };
        let points: Vec<([f64; 5], f64)> = samples.iter().map(point).collect();
        let mean: [f64; 5] = std::array::from_fn(|i| {
            points.iter().map(|(point, weight)| weight * point[i]).sum::<f64>() / weight
        });
        let covariance = |i: usize, j: usize| {
            let terms = points.iter().map(|(p, w)| w * (p[i] - mean[i]) * (p[j] - mean[j]));
            terms.sum::<f64>() / weight
        };
        let of_level = covariance(2, 2).sqrt();
        let explained =
            [0, 1].map(|i| if of_level > 1e-100 { covariance(i, 2) / of_level } else { 0.0 });
        let scatter =
            [(0, 0), (0, 1), (1, 1)].map(|(i, j)| covariance(i, j) - explained[i] * explained[j]);
        let [x, y, _, heading, speed] = mean;
        Self { tier, weight, heading, speed, velocity: Vector::new(x, y), scatter }
    }

    /// The variance of the velocity's dot product with `normal`.
    pub fn variance_along(&self, Vector { x, y }: Vector) -> f64 {
        let [xx, xy, yy] = self.scatter;
        (xx * x * x + 2.0 * xy * x * y + yy * y * y).max(0.0)
    }
}

/// Both lists run from the best to the worst.
pub(super) struct Crowd {
    pub tiers: Vec<Tier>,
    pub kinds: Vec<Kind>,
}

impl Crowd {
    /// `depth` is the region's extent in x.
    pub fn new(network: &Network, pull: f64, depth: f64, fineness: usize) -> Self {
        let samples = census::take(network, pull, depth, fineness);
        let elite = tiers::elite(network, &samples, depth);
        let mut crowd = Self { tiers: Vec::new(), kinds: Vec::new() };
        // A carrier's rivals are the better nodes and the elite. Their spread sets the kinds' size.
        let (mut rivals, mut counted, mut rank) = (Spread::default(), 0, 0.0);
        for members in tiers::cut(network, &samples, elite, depth, fineness) {
            let (end, members) = (members.end, &samples[members]);
            let weight: f64 = members.iter().map(|sample| sample.weight).sum();
            rank += weight;
            while counted < samples.len() && (counted < end || rivals.weight < rank + 3.0 * elite) {
                rivals.add(&samples[counted]);
                counted += 1;
            }
            let (tier, first) = (crowd.tiers.len(), crowd.kinds.len());
            let pools = rivals.pools(network, members, fineness);
            crowd.kinds.extend(pools.map(|pool| Kind::new(tier, &pool, pull.signum())));
            let kinds = first..crowd.kinds.len();
            crowd.tiers.push(Tier { levels: levels(members, weight), weight, kinds });
        }
        crowd
    }

    /// The leads in x at which eligibility changes abruptly: the gaps between the heaviest ties,
    /// or else the narrow strip in which merit has any say against a strong pull.
    pub fn leads(&self, depth: f64) -> Vec<f64> {
        let is_tie = |tier: &&Tier| tier.levels.width() == 0.0 && tier.weight > LIGHTEST_TIE;
        let ties: Vec<&Tier> = self.tiers.iter().filter(is_tie).collect();
        let mut gaps = Vec::new();
        for (i, better) in ties.iter().enumerate() {
            let gap =
                |tie: &&Tier| (better.levels.low - tie.levels.low, better.weight * tie.weight);
            gaps.extend(ties[i + 1..].iter().map(gap).filter(|(gap, _)| *gap < depth));
        }
        gaps.sort_by(|a, b| b.1.total_cmp(&a.1));
        let strip = -self.tiers[self.tiers.len() - 1].levels.low;
        if gaps.is_empty() && strip < NARROW_STRIP * depth {
            return vec![strip / 2.0, strip];
        }
        gaps.into_iter().take(MOST_LEADS).map(|(gap, _)| gap).collect()
    }
}

/// The span that has the samples' mean and variance, as far as it can without leaving their range.
fn levels(samples: &[Sample], weight: f64) -> Span {
    let (best, worst) = (samples[0].level, samples[samples.len() - 1].level);
    let moment = |about: f64, power: i32| {
        samples.iter().map(|s| s.weight * (s.level - about).powi(power)).sum::<f64>() / weight
    };
    let mean = (best + moment(best, 1)).clamp(worst, best);
    let half = (3.0 * moment(mean, 2)).sqrt().min(best - mean).min(mean - worst);
    Span { low: mean - half, high: mean + half }
}

/// Weighted sums over a set of samples.
#[derive(Default)]
struct Spread {
    weight: f64,
    direction: Vector,
    speed: f64,
    speed_squared: f64,
}

impl Spread {
    fn add(&mut self, &Sample { direction, speed, weight, .. }: &Sample) {
        self.weight += weight;
        self.direction += direction * weight;
        self.speed += weight * speed;
        self.speed_squared += weight * speed * speed;
    }

    /// Sorts `samples` into boxes of heading and speed that are small against this spread.
    fn pools(
        &self,
        network: &Network,
        samples: &[Sample],
        fineness: usize,
    ) -> impl Iterator<Item = Vec<Sample>> {
        let deviation = |variance: f64| variance.max(NARROWEST * NARROWEST).sqrt();
        let (direction, mean) = (self.direction * (1.0 / self.weight), self.speed / self.weight);
        let arc = TAU * (2.0 * deviation(1.0 - direction.dot(direction))).min(1.0);
        let range = 12f64.sqrt() * deviation(self.speed_squared / self.weight - mean * mean);
        let are_few = network.speeds.len() <= FEW_SPEEDS
            && network.speeds.iter().all(|piece| piece.is_atom());
        let mut pools: BTreeMap<[i64; 2], Vec<Sample>> = BTreeMap::new();
        for &sample in samples {
            let heading = if sample.speed > 0.0 { sample.heading } else { 0.0 };
            let sector = heading / arc * SECTORS * fineness as f64;
            let band = ((sample.speed - mean) / range + 0.5) * fineness as f64;
            let band = if are_few { sample.speed.to_bits() as i64 } else { band.floor() as i64 };
            pools.entry([sector.floor() as i64, band]).or_default().push(sample);
        }
        pools.into_values()
    }
}
