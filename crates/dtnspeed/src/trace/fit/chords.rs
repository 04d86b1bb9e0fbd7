//! The chords that the model draws between fixes, and the speed laws that make them match a trace's.

use rand::{RngExt, SeedableRng};
use rand_distr::Exp1;
use rand_xoshiro::Xoshiro256PlusPlus;

use super::bisect::bisect;
use super::jackknife::mean;
use crate::model::{Speeds, Vector};
use crate::trace::quantile::quantile;

pub(super) const CHORDS: usize = 40_000;
/// The classes of speed, besides that of parked nodes.
const CLASSES: usize = 24;
/// A class with less than this share of the time is dropped.
const RAREST: f64 = 0.003;

/// Equal classes of speed, after class 0 for parked nodes. The last has no upper end.
pub(super) struct Classes {
    width: f64,
}

impl Classes {
    pub fn over(speeds: &[f64]) -> Self {
        let top = quantile(speeds.iter().copied().filter(|&speed| speed > 0.0), 0.995);
        // The odd margin keeps round speeds off the edges of the classes.
        Self { width: 1.0137 * top / CLASSES as f64 }
    }

    fn of(&self, speed: f64) -> usize {
        ((speed / self.width).ceil() as usize).min(CLASSES)
    }

    pub fn shares(&self, speeds: &[f64]) -> [f64; CLASSES + 1] {
        let mut shares = [0.0; CLASSES + 1];
        speeds.iter().for_each(|&speed| shares[self.of(speed)] += 1.0 / speeds.len() as f64);
        shares
    }

    pub fn line(&self, speeds: &[f64]) -> Vec<[f64; 2]> {
        let middle = |class: usize| (class as f64 - 0.5).max(0.0) * self.width;
        self.shares(speeds).iter().enumerate().map(|(c, &share)| [middle(c), share]).collect()
    }
}

/// The part of a step between turns.
struct Leg {
    /// Its share of the step's time.
    share: f64,
    direction: Vector,
    /// Where its speed lies in the law, from 0 to 1.
    rank: f64,
}

/// Steps of the model, drawn once so that every law meets the same luck.
pub(super) struct Chords {
    steps: Vec<Vec<Leg>>,
    standstill: f64,
}

impl Chords {
    pub fn draw(turns: &[f64], directions: &[Vector], standstill: f64) -> Self {
        let mut random = Xoshiro256PlusPlus::seed_from_u64(0);
        let step = |index: usize| {
            let turns = turns[random.random_range(0..turns.len())];
            // First legs cover the law evenly, so steps with no turn add next to no noise.
            let mut rank = (index as f64 + 0.5) / CHORDS as f64;
            let (mut legs, mut left) = (Vec::new(), 1.0);
            while left > 0.0 {
                let share = (random.sample::<f64, _>(Exp1) / turns).min(left);
                let direction = directions[random.random_range(0..directions.len())];
                legs.push(Leg { share, direction, rank });
                (left, rank) = (left - share, random.random());
            }
            legs
        };
        Self { steps: (0..CHORDS).map(step).collect(), standstill }
    }

    /// The speeds along the chords, if the legs have the given law.
    pub fn speeds(&self, law: &Speeds) -> Vec<f64> {
        let speed = |rank: f64| match law {
            Speeds::Fixed(speed) => *speed,
            Speeds::Range { min, max } => min + rank * (max - min),
            Speeds::Weighted { values, weights } => values[pick(weights, rank)],
        };
        let chord = |legs: &Vec<Leg>| {
            let moves = legs.iter().map(|leg| leg.direction * (leg.share * speed(leg.rank)));
            let speed = moves.fold(Vector::ZERO, |sum, part| sum + part).length();
            if speed > self.standstill { speed } else { 0.0 }
        };
        self.steps.iter().map(chord).collect()
    }

    /// The law in proportion, so that its chords have the given mean.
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
        let spread = |speeds: &[f64]| {
            mean(speeds.iter().map(|speed| speed * speed)) / mean(speeds.iter().copied()).powi(2)
        };
        let law =
            |half: f64| Speeds::Range { min: centre * (1.0 - half), max: centre * (1.0 + half) };
        let target = spread(seen);
        let half = bisect([1e-3, 1.0], |h| spread(&self.speeds(&law(h))) > target);
        self.scaled(law(if half > 0.999 { 1.0 } else { half }), centre)
    }

    /// A weight for each class, by expectation and maximisation: the time in each class of chords
    /// goes back to the speeds of the legs that make such chords.
    pub fn weighted(&self, seen: &[f64], classes: &Classes) -> Speeds {
        let members = seen.chunk_by(|&a, &b| classes.of(a) == classes.of(b));
        // The median finds a speed that many nodes share, among the chords that fall near it.
        let (mut values, mut weights): (Vec<f64>, Vec<f64>) = members
            .map(|class| (class[class.len() / 2], class.len() as f64 / seen.len() as f64))
            .unzip();
        let target = classes.shares(seen);
        let has_turns = self.steps.iter().any(|legs| legs.len() > 1);
        for _ in 0..if has_turns { 40 } else { 0 } {
            let drawn =
                self.speeds(&Speeds::Weighted { values: values.clone(), weights: weights.clone() });
            let shares = classes.shares(&drawn);
            let (mut credit, mut time) = (vec![0.0; values.len()], vec![0.0; values.len()]);
            for (legs, class) in self.steps.iter().zip(drawn.iter().map(|&v| classes.of(v))) {
                for leg in legs {
                    let index = pick(&weights, leg.rank);
                    credit[index] += leg.share * target[class] / shares[class];
                    time[index] += leg.share;
                }
            }
            for index in (0..weights.len()).filter(|&index| time[index] > 0.0) {
                weights[index] *= credit[index] / time[index];
            }
            normalise(&mut weights);
        }
        let moving: f64 = values.iter().zip(&weights).filter(|p| *p.0 > 0.0).map(|p| p.1).sum();
        let kept = values.into_iter().zip(weights).filter(|&(_, weight)| weight > RAREST * moving);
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
