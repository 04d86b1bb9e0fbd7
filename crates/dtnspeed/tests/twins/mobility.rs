//! What a node draws when it turns.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use rand::RngExt;
use rand_distr::Exp1;

use crate::case::{Case, Formula};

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

fn midpoints(low: f64, high: f64, steps: usize) -> impl Iterator<Item = f64> {
    (0..steps).map(move |step| low + (high - low) * (step as f64 + 0.5) / steps as f64)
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

    /// Weights and angles, by the midpoint rule.
    fn quadrature(&self) -> Vec<(f64, f64)> {
        let circle = |steps| midpoints(-PI, PI, steps);
        match self {
            Self::Uniform => circle(3600).map(|theta| (1.0, theta)).collect(),
            Self::Cross { width } => (-2..2)
                .map(|axis| f64::from(axis) * FRAC_PI_2)
                .flat_map(|axis| midpoints(axis - width / 2.0, axis + width / 2.0, 900))
                .map(|theta| (1.0, if theta <= -PI { theta + TAU } else { theta }))
                .collect(),
            Self::VonMises { mean, concentration } => circle(3600)
                .map(|theta| ((concentration * ((theta - mean).cos() - 1.0)).exp(), theta))
                .collect(),
            Self::Histogram { weights } => {
                let steps = circle(900 * weights.len()).enumerate();
                steps.map(|(step, theta)| (weights[step / 900], theta)).collect()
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

    /// Weights and speeds.
    fn quadrature(&self) -> Vec<(f64, f64)> {
        match self {
            Self::Fixed(speed) => vec![(1.0, *speed)],
            Self::Range { min, max } => midpoints(*min, *max, 200).map(|v| (1.0, v)).collect(),
            Self::Weighted { values, weights } => {
                weights.iter().copied().zip(values.iter().copied()).collect()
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

/// How the turn rate depends on the kind.
#[derive(Clone)]
pub struct TurnFactor {
    /// Of `[theta, v]`.
    pub formula: Formula<[f64; 2]>,
    /// The formula stays between these.
    pub bounds: [f64; 2],
}

impl TurnFactor {
    pub fn new(
        text: &str,
        bounds: [f64; 2],
        closure: impl Fn([f64; 2]) -> f64 + Send + Sync + 'static,
    ) -> Self {
        Self { formula: Formula::new(text, closure), bounds }
    }

    fn at(&self, kind: [f64; 2]) -> f64 {
        let (factor, [least, most]) = (self.formula.at(kind), self.bounds);
        assert!((least * (1.0 - TIE)..most * (1.0 + TIE)).contains(&factor), "wrong bounds");
        factor
    }
}

/// All that a node keeps from one turn to the next.
#[derive(Clone, Copy)]
pub struct Kind {
    pub velocity: [f64; 2],
    pub merit: f64,
    pub turn_rate: f64,
    /// Orders nodes of equal potential.
    pub tie_break: f64,
}

impl Kind {
    /// Of a node that has just turned.
    pub fn draw(case: &Case, random: &mut Random) -> Self {
        let theta = case.headings.draw(random);
        let speed = case.speeds.draw(random);
        let (sin, cos) = theta.sin_cos();
        Self {
            velocity: [speed * cos, speed * sin],
            merit: (case.merit.at([theta, speed]).max(WORST_MERIT) / TIE).round() * TIE,
            turn_rate: case.turn_rate
                * case.turn_factor.as_ref().map_or(1.0, |factor| factor.at([theta, speed])),
            tie_break: random.random(),
        }
    }

    /// Of a node that is met: a kind is kept in proportion to how long it lasts.
    pub fn met(case: &Case, random: &mut Random) -> Self {
        let [least, _] = case.turn_rate_bounds();
        loop {
            let kind = Self::draw(case, random);
            if case.turn_factor.is_none() || uniform(0.0, kind.turn_rate, random) < least {
                return kind;
            }
        }
    }

    /// Thins candidate turns, which come at the highest rate, to this kind's own.
    pub fn takes_turn(&self, case: &Case, random: &mut Random) -> bool {
        let [_, most] = case.turn_rate_bounds();
        case.turn_factor.is_none() || uniform(0.0, most, random) < self.turn_rate
    }

    pub fn velocity_from(&self, observer: &Self) -> [f64; 2] {
        [0, 1].map(|axis| self.velocity[axis] - observer.velocity[axis])
    }
}

/// The mean velocity of the nodes along x.
pub fn drift(case: &Case) -> f64 {
    let Some(factor) = &case.turn_factor else {
        return case.speeds.mean() * case.headings.mean_cosine();
    };
    let speeds = case.speeds.quadrature();
    weighted_mean(case.headings.quadrature().into_iter().flat_map(|(share, theta)| {
        let of_speed = move |&(weight, v): &(f64, f64)| {
            (share * weight / factor.at([theta, v]), v * theta.cos())
        };
        speeds.iter().map(of_speed)
    }))
}
