//! The nodes, pooled into classes of similar merit, and within a class into kinds of similar
//! velocity.
//!
//! Who beats whom depends on the class alone. The kinds are there for family D, whose rate depends
//! on relative velocities.

use std::collections::BTreeMap;
use std::f64::consts::TAU;
use std::ops::Range;

use super::classes;
use super::sample::{self, KindSample};
use crate::model::{Network, Vector};
use crate::numerics::uniform::UniformLaw;

/// Sectors of heading in a full turn, for each unit of fineness.
const SECTORS: f64 = 4.0;
/// Up to this many single speeds are never pooled.
const FEW_SPEEDS: usize = 4;
/// Spreads of direction or speed below this are not resolved.
const NARROWEST: f64 = 1e-4;
/// For [`Population::critical_offsets`]: the least share of the nodes in a tie that counts, and the
/// most offsets.
const SMALLEST_TIE: f64 = 0.03;
const MOST_OFFSETS: usize = 6;
/// A range of scaled merits below this share of the region's depth is a narrow strip.
const NARROW_STRIP: f64 = 0.1;

/// Nodes of similar merit. Their scaled merits count as uniform over an interval, which is a point
/// where merits tie.
#[derive(Clone, Debug)]
pub(super) struct MeritClass {
    pub scaled_merits: UniformLaw,
    pub weight: f64,
    /// Their mean turn rate, over r0.
    pub relative_rate: f64,
    pub kinds: Range<usize>,
}

/// Nodes of one class with similar velocities.
#[derive(Clone, Copy, Debug)]
pub(super) struct PooledKind {
    pub class: usize,
    pub weight: f64,
    /// Their mean turn rate, over r0.
    pub relative_rate: f64,
    pub heading: f64,
    pub speed: f64,
    /// The mean, mirrored as the profile is.
    pub velocity: Vector,
    /// The xx, xy and yy covariances of the velocity, less the part that is explained by the merit.
    scatter: [f64; 3],
}

impl PooledKind {
    fn new(class: usize, samples: &[KindSample], pull_sign: f64) -> Self {
        let weight: f64 = samples.iter().map(|sample| sample.weight).sum();
        let point = |sample: &KindSample| {
            let velocity = sample.direction * sample.speed;
            let scaled_merit = sample.scaled_merit - samples[0].scaled_merit;
            (
                [pull_sign * velocity.x, velocity.y, scaled_merit, sample.heading, sample.speed],
                sample.weight,
            )
        };
        let points: Vec<([f64; 5], f64)> = samples.iter().map(point).collect();
        let mean: [f64; 5] = std::array::from_fn(|i| {
            points.iter().map(|(point, weight)| weight * point[i]).sum::<f64>() / weight
        });
        let covariance = |i: usize, j: usize| {
            let terms = points.iter().map(|(p, w)| w * (p[i] - mean[i]) * (p[j] - mean[j]));
            terms.sum::<f64>() / weight
        };
        let of_merit = covariance(2, 2).sqrt();
        let explained =
            [0, 1].map(|i| if of_merit > 1e-100 { covariance(i, 2) / of_merit } else { 0.0 });
        let scatter =
            [(0, 0), (0, 1), (1, 1)].map(|(i, j)| covariance(i, j) - explained[i] * explained[j]);
        let [x, y, _, heading, speed] = mean;
        let relative_rate = mean_rate(samples, weight);
        Self { class, weight, relative_rate, heading, speed, velocity: Vector::new(x, y), scatter }
    }

    /// The variance of the velocity's dot product with `normal`.
    pub fn variance_along(&self, Vector { x, y }: Vector) -> f64 {
        let [xx, xy, yy] = self.scatter;
        (xx * x * x + 2.0 * xy * x * y + yy * y * y).max(0.0)
    }
}

/// Both lists run from the best to the worst.
pub(super) struct Population {
    pub classes: Vec<MeritClass>,
    pub kinds: Vec<PooledKind>,
}

impl Population {
    /// `depth` is the region's extent in x.
    pub fn new(network: &Network, pull: f64, depth: f64, fineness: usize) -> Self {
        let samples = sample::take(network, pull, depth, fineness);
        let top_share = classes::top_share(network, &samples, depth);
        let mut population = Self { classes: Vec::new(), kinds: Vec::new() };
        // The velocities that matter to a carrier are those of the better nodes and of the top
        // share. Their spread sets how finely its class is cut into kinds.
        let (mut relevant, mut counted, mut rank) = (VelocityMoments::default(), 0, 0.0);
        for members in classes::cut(network, &samples, top_share, depth, fineness) {
            let (end, members) = (members.end, &samples[members]);
            let weight: f64 = members.iter().map(|sample| sample.weight).sum();
            rank += weight;
            while counted < samples.len()
                && (counted < end || relevant.weight < rank + 3.0 * top_share)
            {
                relevant.add(&samples[counted]);
                counted += 1;
            }
            let (class, first) = (population.classes.len(), population.kinds.len());
            let pools = relevant.pools(network, members, fineness);
            population.kinds.extend(pools.map(|pool| PooledKind::new(class, &pool, pull.signum())));
            let kinds = first..population.kinds.len();
            population.classes.push(MeritClass {
                scaled_merits: scaled_merits(members, weight),
                weight,
                relative_rate: mean_rate(members, weight),
                kinds,
            });
        }
        population
    }

    /// A kind's share of the turns that lead to its class, less its share of the class's nodes.
    pub fn extra_turn_share(&self, kind: usize) -> f64 {
        let (own, class) = (&self.kinds[kind], &self.classes[self.kinds[kind].class]);
        own.weight / class.weight * (own.relative_rate / class.relative_rate - 1.0)
    }

    /// The distances along x at which eligibility changes abruptly. They are the gaps in scaled
    /// merit between the largest ties, or else the middle and the end of the narrow strip in which
    /// merit can outweigh a strong pull.
    pub fn critical_offsets(&self, depth: f64) -> Vec<f64> {
        let is_tie =
            |class: &&MeritClass| class.scaled_merits.width() == 0.0 && class.weight > SMALLEST_TIE;
        let ties: Vec<&MeritClass> = self.classes.iter().filter(is_tie).collect();
        let mut gaps = Vec::new();
        for (i, better) in ties.iter().enumerate() {
            let gap = |tie: &&MeritClass| {
                (better.scaled_merits.low - tie.scaled_merits.low, better.weight * tie.weight)
            };
            gaps.extend(ties[i + 1..].iter().map(gap).filter(|(gap, _)| *gap < depth));
        }
        gaps.sort_by(|a, b| b.1.total_cmp(&a.1));
        let strip = -self.classes[self.classes.len() - 1].scaled_merits.low;
        if gaps.is_empty() && strip < NARROW_STRIP * depth {
            return vec![strip / 2.0, strip];
        }
        gaps.into_iter().take(MOST_OFFSETS).map(|(gap, _)| gap).collect()
    }
}

fn mean_rate(samples: &[KindSample], weight: f64) -> f64 {
    samples.iter().map(|sample| sample.weight * sample.relative_rate).sum::<f64>() / weight
}

/// The uniform law that has the mean and variance of the samples' scaled merits, as far as it can
/// without leaving their range.
fn scaled_merits(samples: &[KindSample], weight: f64) -> UniformLaw {
    let (best, worst) = (samples[0].scaled_merit, samples[samples.len() - 1].scaled_merit);
    let moment = |about: f64, power: i32| {
        samples.iter().map(|s| s.weight * (s.scaled_merit - about).powi(power)).sum::<f64>()
            / weight
    };
    let mean = (best + moment(best, 1)).clamp(worst, best);
    let half = (3.0 * moment(mean, 2)).sqrt().min(best - mean).min(mean - worst);
    UniformLaw { low: mean - half, high: mean + half }
}

/// Weighted sums over a set of samples, which give the spread of their directions and speeds.
#[derive(Default)]
struct VelocityMoments {
    weight: f64,
    direction: Vector,
    speed: f64,
    speed_squared: f64,
}

impl VelocityMoments {
    fn add(&mut self, &KindSample { direction, speed, weight, .. }: &KindSample) {
        self.weight += weight;
        self.direction += direction * weight;
        self.speed += weight * speed;
        self.speed_squared += weight * speed * speed;
    }

    /// Sorts `samples` into boxes of heading and speed that are small against this spread.
    fn pools(
        &self,
        network: &Network,
        samples: &[KindSample],
        fineness: usize,
    ) -> impl Iterator<Item = Vec<KindSample>> {
        let deviation = |variance: f64| variance.max(NARROWEST * NARROWEST).sqrt();
        let (direction, mean) = (self.direction * (1.0 / self.weight), self.speed / self.weight);
        let arc = TAU * (2.0 * deviation(1.0 - direction.dot(direction))).min(1.0);
        let range = 12f64.sqrt() * deviation(self.speed_squared / self.weight - mean * mean);
        let are_few = network.speeds.len() <= FEW_SPEEDS
            && network.speeds.iter().all(|piece| piece.is_atom());
        let mut pools: BTreeMap<[i64; 2], Vec<KindSample>> = BTreeMap::new();
        for &sample in samples {
            let heading = if sample.speed > 0.0 || network.turn_rates.is_some() {
                sample.heading
            } else {
                0.0
            };
            let sector = heading / arc * SECTORS * fineness as f64;
            let band = ((sample.speed - mean) / range + 0.5) * fineness as f64;
            let band = if are_few { sample.speed.to_bits() as i64 } else { band.floor() as i64 };
            pools.entry([sector.floor() as i64, band]).or_default().push(sample);
        }
        pools.into_values()
    }
}
