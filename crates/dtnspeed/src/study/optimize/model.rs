//! Speed and cost near one rule, as quadratics fitted to the runs around it.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::goal::{Goal, Levels, STRICT};
use super::lab::Sample;
use super::quadratic::{Observation, Quadratic};
use super::space::Point;

/// The error of a quadratic at the edge of its box. It grows as the cube of the distance.
const MISFIT: f64 = 0.006;
/// Samples more than this many radii away are left out.
const FARTHEST: f64 = 3.0;
/// A key that is within this many radii of an end of its range is put there.
const SNAP: f64 = 1e-3;
/// Differential evolution's settings.
const POPULATION: usize = 32;
const GENERATIONS_PER_KEY: usize = 50;

/// A box within the unit cube.
#[derive(Clone, Debug)]
pub(super) struct Vicinity {
    pub centre: Point,
    pub radii: Vec<f64>,
}

impl Vicinity {
    pub fn scaled(&self, factor: f64) -> Self {
        let radii = self.radii.iter().map(|radius| factor * radius).collect();
        Self { centre: self.centre.clone(), radii }
    }

    /// The point at these shares of the way across the box.
    pub fn point(&self, shares: impl IntoIterator<Item = f64>) -> Point {
        let across = |(key, share): (usize, f64)| {
            let [low, high] = self.ends(key);
            low + share * (high - low)
        };
        shares.into_iter().enumerate().map(across).collect()
    }

    fn ends(&self, key: usize) -> [f64; 2] {
        [-1.0, 1.0].map(|side| (self.centre[key] + side * self.radii[key]).clamp(0.0, 1.0))
    }

    /// From the centre, in radii.
    fn offset(&self, point: &[f64]) -> Vec<f64> {
        (0..point.len()).map(|key| (point[key] - self.centre[key]) / self.radii[key]).collect()
    }
}

#[derive(Clone, Debug)]
pub(super) struct Model {
    home: Vicinity,
    speed: Quadratic,
    cost: Quadratic,
    /// The offsets of the samples nearby that made headway, and of those that did not.
    sound: Vec<Vec<f64>>,
    failed: Vec<Vec<f64>>,
}

impl Model {
    /// `guess` is what a run at the centre showed.
    pub fn fit(samples: &[Sample], home: &Vicinity, guess: Levels) -> Self {
        let (mut sound, mut readings, mut failed) = (Vec::new(), Vec::new(), Vec::new());
        for sample in samples {
            let offset = home.offset(&sample.point);
            match sample.reading {
                _ if extent(&offset) > FARTHEST => {}
                Some(reading) => {
                    sound.push(offset);
                    readings.push(reading);
                }
                None => failed.push(offset),
            }
        }
        let fit = |part: fn(Levels) -> f64| {
            let observations = sound.iter().zip(&readings).map(|(offset, reading)| {
                let value = part(reading.levels);
                // A value far from the centre's lies over a cliff, which no quadratic follows.
                let remoteness =
                    extent(offset).max(0.5).powi(3) + (2.0 * (value - part(guess))).abs().powi(3);
                let variance = part(reading.noise).powi(2) + (MISFIT * remoteness).powi(2);
                Observation { offset, value, variance }
            });
            Quadratic::fit(home.centre.len(), part(guess), observations)
        };
        let (speed, cost) = (fit(|levels| levels.speed), fit(|levels| levels.cost));
        Self { home: home.clone(), speed, cost, sound, failed }
    }

    pub fn at(&self, point: &[f64]) -> Levels {
        self.at_offset(&self.home.offset(point))
    }

    /// Shifts the model so that it agrees with a precise run.
    pub fn pin(&mut self, point: &[f64], levels: Levels) {
        let predicted = self.at(point);
        self.speed.raise(levels.speed - predicted.speed);
        self.cost.raise(levels.cost - predicted.cost);
    }

    /// The most that speed or cost changes when one key moves to either end of the box.
    pub fn swing(&self, key: usize) -> f64 {
        let middle = self.at(&self.home.centre);
        let change = |end: f64| {
            let mut point = self.home.centre.clone();
            point[key] = end;
            let there = self.at(&point);
            (there.speed - middle.speed).abs().max((there.cost - middle.cost).abs())
        };
        self.home.ends(key).map(change).into_iter().fold(0.0, f64::max)
    }

    /// The best point of a box, by differential evolution, which follows a constraint's edge well.
    pub fn best(&self, goal: Goal, within: &Vicinity, seed: u64) -> Point {
        let keys = within.centre.len();
        let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
        let scored = |point: Point| (self.score(goal, &point), point);
        let mut population = vec![scored(within.centre.clone())];
        population
            .resize_with(POPULATION, || scored(within.point((0..keys).map(|_| random.random()))));
        for member in (0..POPULATION).cycle().take(POPULATION * GENERATIONS_PER_KEY * keys) {
            let [a, b, c] = [(); 3].map(|()| &population[random.random_range(0..POPULATION)].1);
            let stride = random.random_range(0.4..0.9);
            let mutate = |key: usize| {
                let [low, high] = within.ends(key);
                (a[key] + stride * (b[key] - c[key])).clamp(low, high)
            };
            let trial = scored((0..keys).map(mutate).collect());
            if trial.0 < population[member].0 {
                population[member] = trial;
            }
        }
        let best = population.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).expect("a population");
        // Evolution only creeps up on an end of a range, and 0 reads better than 1e-11.
        let snap = |(share, radius): (f64, &f64)| {
            if (share - share.round()).abs() < SNAP * radius { share.round() } else { share }
        };
        best.1.into_iter().zip(&within.radii).map(snap).collect()
    }

    /// Infinite where the nearest sample failed, since the quadratics know nothing of that.
    fn score(&self, goal: Goal, point: &[f64]) -> f64 {
        let offset = self.home.offset(point);
        let nearest = |others: &[Vec<f64>]| {
            let distance =
                |other: &Vec<f64>| other.iter().zip(&offset).map(|(a, b)| (a - b).powi(2)).sum();
            others.iter().map(distance).fold(f64::INFINITY, f64::min)
        };
        if !self.failed.is_empty() && nearest(&self.failed) < nearest(&self.sound) {
            return f64::INFINITY;
        }
        goal.score(self.at_offset(&offset), STRICT)
    }

    fn at_offset(&self, offset: &[f64]) -> Levels {
        Levels { speed: self.speed.at(offset), cost: self.cost.at(offset) }
    }
}

fn extent(offset: &[f64]) -> f64 {
    offset.iter().fold(0.0, |most, part| part.abs().max(most))
}
