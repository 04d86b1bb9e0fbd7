//! Fits a speed law by simulating the chords that it would give.
//!
//! A chord is the straight line between two fixes. If a node turns on the way, the chord is shorter
//! than its path, by an amount that depends on the law. So the model's paths between fixes are
//! simulated once, and each law is tried on the same draws (common random numbers). Its parameters
//! are then matched to the trace's chords: by moments for a range of speeds, and by
//! expectation–maximisation for a list of weighted speeds.

use rand::{RngExt, SeedableRng};
use rand_distr::Exp1;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::log_bisection::log_bisect;
use crate::model::{Speeds, Vector};
use crate::stats::{mean, quantile};

/// How many chords are simulated.
pub(super) const CHORDS: usize = 40_000;
/// How many bins of speed there are, besides that of parked nodes.
const SPEED_BINS: usize = 24;
/// A bin with less than this share of the moving time is dropped.
const LEAST_WEIGHT: f64 = 0.003;
const EM_ITERATIONS: usize = 40;

/// Equal bins of speed, after bin 0 for parked nodes. The last has no upper end.
pub(super) struct SpeedBins {
    width: f64,
}

impl SpeedBins {
    pub fn over(speeds: &[f64]) -> Self {
        let top = quantile(speeds.iter().copied().filter(|&speed| speed > 0.0), 0.995);
        // The factor keeps round speeds, such as a speed limit, off the edges of the bins.
        Self { width: 1.0137 * top / SPEED_BINS as f64 }
    }

    fn of(&self, speed: f64) -> usize {
        ((speed / self.width).ceil() as usize).min(SPEED_BINS)
    }

    pub fn shares(&self, speeds: &[f64]) -> [f64; SPEED_BINS + 1] {
        let mut shares = [0.0; SPEED_BINS + 1];
        speeds.iter().for_each(|&speed| shares[self.of(speed)] += 1.0 / speeds.len() as f64);
        shares
    }

    /// The histogram, as the middle and the share of each bin.
    pub fn histogram(&self, speeds: &[f64]) -> Vec<[f64; 2]> {
        let middle = |bin: usize| (bin as f64 - 0.5).max(0.0) * self.width;
        self.shares(speeds).iter().enumerate().map(|(bin, &share)| [middle(bin), share]).collect()
    }
}

/// The part of a path between two turns.
struct SimulatedLeg {
    /// Its share of the path's time.
    share: f64,
    direction: Vector,
    /// Its speed's quantile in the law, from 0 to 1.
    rank: f64,
}

/// Paths of the model, each from one fix to the next. Their speeds are left open, as quantiles.
pub(super) struct SimulatedChords {
    paths: Vec<Vec<SimulatedLeg>>,
    parked_speed: f64,
}

impl SimulatedChords {
    /// Each path takes its mean number of turns from `turns`, and its legs' headings from
    /// `directions`, both of which were observed.
    pub fn draw(turns: &[f64], directions: &[Vector], parked_speed: f64) -> Self {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
        let path = |index: usize| {
            let turns = turns[random.random_range(0..turns.len())];
            // The first leg's quantile is stratified, so paths with no turn add almost no noise.
            let mut rank = (index as f64 + 0.5) / CHORDS as f64;
            let (mut legs, mut left) = (Vec::new(), 1.0);
            while left > 0.0 {
                let share = (random.sample::<f64, _>(Exp1) / turns).min(left);
                let direction = directions[random.random_range(0..directions.len())];
                legs.push(SimulatedLeg { share, direction, rank });
                (left, rank) = (left - share, random.random());
            }
            legs
        };
        Self { paths: (0..CHORDS).map(path).collect(), parked_speed }
    }

    /// The speeds along the chords, if the legs have the given law.
    pub fn speeds(&self, law: &Speeds) -> Vec<f64> {
        let speed = |rank: f64| match law {
            Speeds::Fixed(speed) => *speed,
            Speeds::Range { min, max } => min + rank * (max - min),
            Speeds::Weighted { values, weights } => values[pick(weights, rank)],
        };
        let chord = |legs: &Vec<SimulatedLeg>| {
            let moves = legs.iter().map(|leg| leg.direction * (leg.share * speed(leg.rank)));
            let speed = moves.fold(Vector::ZERO, |sum, part| sum + part).length();
            if speed > self.parked_speed { speed } else { 0.0 }
        };
        self.paths.iter().map(chord).collect()
    }

    /// The law with all its speeds scaled, so that its chords have the given mean.
    pub fn scaled(&self, law: Speeds, chord_mean: f64) -> Speeds {
        let drawn = mean(self.speeds(&law));
        let factor = if drawn > 0.0 { chord_mean / drawn } else { 1.0 };
        match law {
            Speeds::Fixed(speed) => Speeds::Fixed(speed * factor),
            Speeds::Range { min, max } => Speeds::Range { min: min * factor, max: max * factor },
            Speeds::Weighted { values, weights } => {
                Speeds::Weighted { values: values.iter().map(|v| v * factor).collect(), weights }
            }
        }
    }

    /// The range whose chords have the mean and the mean square of those seen.
    pub fn range(&self, seen: &[f64]) -> Speeds {
        let centre = mean(seen.iter().copied());
        let relative_square = |speeds: &[f64]| {
            mean(speeds.iter().map(|speed| speed * speed)) / mean(speeds.iter().copied()).powi(2)
        };
        let law =
            |half: f64| Speeds::Range { min: centre * (1.0 - half), max: centre * (1.0 + half) };
        let target = relative_square(seen);
        let half = log_bisect([1e-3, 1.0], |h| relative_square(&self.speeds(&law(h))) > target);
        self.scaled(law(if half > 0.999 { 1.0 } else { half }), centre)
    }

    /// A weight for each bin, by expectation–maximisation (Richardson–Lucy deconvolution). Each
    /// speed's weight is multiplied by the ratio of observed to simulated chords, averaged over the
    /// chords that its legs fall in. `seen` must be sorted.
    pub fn weighted(&self, seen: &[f64], bins: &SpeedBins) -> Speeds {
        let members = seen.chunk_by(|&a, &b| bins.of(a) == bins.of(b));
        // A bin's speed is its median, which finds a speed that many nodes share exactly.
        let (mut values, mut weights): (Vec<f64>, Vec<f64>) =
            members.map(|bin| (bin[bin.len() / 2], bin.len() as f64 / seen.len() as f64)).unzip();
        let target = bins.shares(seen);
        let has_turns = self.paths.iter().any(|legs| legs.len() > 1);
        for _ in 0..if has_turns { EM_ITERATIONS } else { 0 } {
            let drawn =
                self.speeds(&Speeds::Weighted { values: values.clone(), weights: weights.clone() });
            let shares = bins.shares(&drawn);
            let (mut weighted_ratio, mut time) = (vec![0.0; values.len()], vec![0.0; values.len()]);
            for (legs, bin) in self.paths.iter().zip(drawn.iter().map(|&v| bins.of(v))) {
                for leg in legs {
                    let index = pick(&weights, leg.rank);
                    weighted_ratio[index] += leg.share * target[bin] / shares[bin];
                    time[index] += leg.share;
                }
            }
            for index in (0..weights.len()).filter(|&index| time[index] > 0.0) {
                weights[index] *= weighted_ratio[index] / time[index];
            }
            normalise(&mut weights);
        }
        let moving: f64 = values.iter().zip(&weights).filter(|p| *p.0 > 0.0).map(|p| p.1).sum();
        let kept =
            values.into_iter().zip(weights).filter(|&(_, weight)| weight > LEAST_WEIGHT * moving);
        (values, weights) = kept.unzip();
        normalise(&mut weights);
        Speeds::Weighted { values, weights }
    }
}

fn normalise(weights: &mut [f64]) {
    let total: f64 = weights.iter().sum();
    weights.iter_mut().for_each(|weight| *weight /= total);
}

/// The index at which the running sum of the weights passes `rank`.
fn pick(weights: &[f64], mut rank: f64) -> usize {
    let passes = |weight: &f64| {
        rank -= weight;
        rank < 0.0
    };
    weights.iter().position(passes).unwrap_or(weights.len() - 1)
}
