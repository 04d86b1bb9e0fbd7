//! What a node draws when it turns.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use rand::RngExt;
use rand_distr::Exp1;

use crate::case::Case;

/// Merits are rounded to this, so that cos(π/2) ties with zero.
const TIE: f64 = 1e-12;
/// Stands for −∞, so that two nodes with that merit still differ by the pull.
const WORST_MERIT: f64 = -1e3;

pub type Random = rand_xoshiro::Xoshiro256PlusPlus;

pub fn uniform(low: f64, high: f64, random: &mut Random) -> f64 {
    low + (high - low) * random.random::<f64>()
}

/// The wait for the next event of a Poisson process.
pub fn wait(rate: f64, random: &mut Random) -> f64 {
    random.sample::<f64, _>(Exp1) / rate
}

/// Counts the events of a unit-rate process up to the time `mean`.
pub fn poisson(mean: f64, random: &mut Random) -> usize {
    let mut time = 0.0;
    let in_time = |_: &usize| {
        time += wait(1.0, random);
        time < mean
    };
    (0..).take_while(in_time).count()
}

fn weighted_index(weights: &[f64], random: &mut Random) -> usize {
    let mut left = uniform(0.0, weights.iter().sum(), random);
    let used_up = |weight: &f64| {
        left -= weight;
        left < 0.0
    };
    weights.iter().position(used_up).unwrap_or(weights.len() - 1)
}

/// The mean of the second members of the pairs, weighted by the first.
fn weighted_mean(pairs: impl Iterator<Item = (f64, f64)>) -> f64 {
    let (sum, total) = pairs.fold((0.0, 0.0), |(sum, total), (w, x)| (sum + w * x, total + w));
    sum / total
}

#[derive(Clone)]
pub enum Headings {
    Uniform,
    Cross { width: f64 },
    VonMises { mean: f64, concentration: f64 },
    Histogram { weights: Vec<f64> },
}

impl Headings {
    /// An angle from −π to π.
    fn draw(&self, random: &mut Random) -> f64 {
        match self {
            Self::Uniform => uniform(-PI, PI, random),
            Self::Cross { width } => {
                let axis = f64::from(random.random_range(-2..2)) * FRAC_PI_2;
                let theta = axis + width * uniform(-0.5, 0.5, random);
                if theta <= -PI { theta + TAU } else { theta }
            }
            Self::VonMises { mean, concentration } => loop {
                let theta = uniform(-PI, PI, random);
                if random.random_bool((concentration * ((theta - mean).cos() - 1.0)).exp()) {
                    break theta;
                }
            },
            Self::Histogram { weights } => {
                let bins = weighted_index(weights, random) as f64 + uniform(0.0, 1.0, random);
                -PI + TAU * bins / weights.len() as f64
            }
        }
    }

    fn mean_cosine(&self) -> f64 {
        match self {
            Self::Uniform | Self::Cross { .. } => 0.0,
            Self::VonMises { mean, concentration } => weighted_mean((0..3600).map(|step| {
                let theta = TAU * f64::from(step) / 3600.0;
                ((concentration * ((theta - mean).cos() - 1.0)).exp(), theta.cos())
            })),
            Self::Histogram { weights } => {
                let width = TAU / weights.len() as f64;
                weighted_mean(weights.iter().enumerate().map(|(bin, &weight)| {
                    let start = -PI + width * bin as f64;
                    (weight, ((start + width).sin() - start.sin()) / width)
                }))
            }
        }
    }

    pub fn settings(&self) -> Vec<String> {
        let (kind, keys) = match self {
            Self::Uniform => ("uniform", vec![]),
            Self::Cross { width } => ("cross", vec![format!("width={width:?}")]),
            Self::VonMises { mean, concentration } => (
                "von-mises",
                vec![format!("mean={mean:?}"), format!("concentration={concentration:?}")],
            ),
            Self::Histogram { weights } => ("histogram", vec![format!("weights={weights:?}")]),
        };
        let keys = [format!("kind={kind}")].into_iter().chain(keys);
        keys.map(|key| format!("headings.{key}")).collect()
    }
}

#[derive(Clone)]
pub enum Speeds {
    Fixed(f64),
    Range { min: f64, max: f64 },
    Weighted { values: Vec<f64>, weights: Vec<f64> },
}

impl Speeds {
    fn draw(&self, random: &mut Random) -> f64 {
        match self {
            Self::Fixed(speed) => *speed,
            Self::Range { min, max } => uniform(*min, *max, random),
            Self::Weighted { values, weights } => values[weighted_index(weights, random)],
        }
    }

    fn mean(&self) -> f64 {
        match self {
            Self::Fixed(speed) => *speed,
            Self::Range { min, max } => (min + max) / 2.0,
            Self::Weighted { values, weights } => {
                weighted_mean(weights.iter().copied().zip(values.iter().copied()))
            }
        }
    }

    pub fn fastest(&self) -> f64 {
        match self {
            Self::Fixed(max) | Self::Range { max, .. } => *max,
            Self::Weighted { values, .. } => values.iter().copied().fold(0.0, f64::max),
        }
    }

    pub fn setting(&self) -> String {
        match self {
            Self::Fixed(speed) => format!("nodes.speed={speed:?}"),
            Self::Range { min, max } => format!("nodes.speed={{min={min:?},max={max:?}}}"),
            Self::Weighted { values, weights } => {
                format!("nodes.speed={{values={values:?},weights={weights:?}}}")
            }
        }
    }
}

/// All that a node keeps from one turn to the next.
#[derive(Clone, Copy)]
pub struct Kind {
    pub velocity: [f64; 2],
    pub merit: f64,
    /// Orders nodes of equal potential.
    pub tie_break: f64,
}

impl Kind {
    pub fn draw(case: &Case, random: &mut Random) -> Self {
        let theta = case.headings.draw(random);
        let speed = case.speeds.draw(random);
        let (sin, cos) = theta.sin_cos();
        Self {
            velocity: [speed * cos, speed * sin],
            merit: (case.merit.at([theta, speed]).max(WORST_MERIT) / TIE).round() * TIE,
            tie_break: random.random(),
        }
    }

    pub fn velocity_from(&self, observer: &Self) -> [f64; 2] {
        [0, 1].map(|axis| self.velocity[axis] - observer.velocity[axis])
    }
}

/// The mean velocity of the nodes along x.
pub fn drift(case: &Case) -> f64 {
    case.speeds.mean() * case.headings.mean_cosine()
}
