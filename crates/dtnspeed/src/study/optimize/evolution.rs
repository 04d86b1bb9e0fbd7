//! Minimises a cheap function in a box, by differential evolution.
//!
//! Each member of a population is in turn replaced by the mutant
//!
//! ```text
//! a + F (b − c),      with members a, b and c drawn at random, and F from 0.4 to 0.9,
//! ```
//!
//! if that scores lower. The steps take the shape of the population, so they follow the narrow
//! valley that a penalty function has along its constraint, and need no gradient at its kink.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::trust_region::{CubePoint, TrustRegion};

const POPULATION: usize = 32;
const GENERATIONS_PER_DIMENSION: usize = 50;
/// A coordinate that is within this many radii of 0 or 1 is rounded to it.
const FACE_TOLERANCE: f64 = 1e-3;

pub(super) fn minimise(
    score: impl Fn(&[f64]) -> f64,
    within: &TrustRegion,
    seed: u64,
) -> CubePoint {
    let dimensions = within.centre.len();
    let mut random = Xoshiro256PlusPlus::seed_from_u64(seed);
    let scored = |point: CubePoint| (score(&point), point);
    let mut population = vec![scored(within.centre.clone())];
    population
        .resize_with(POPULATION, || scored(within.point((0..dimensions).map(|_| random.random()))));
    let mutations = POPULATION * GENERATIONS_PER_DIMENSION * dimensions;
    for member in (0..POPULATION).cycle().take(mutations) {
        let [a, b, c] = [(); 3].map(|()| &population[random.random_range(0..POPULATION)].1);
        let weight = random.random_range(0.4..0.9);
        let mutate = |axis: usize| {
            let [low, high] = within.bounds(axis);
            (a[axis] + weight * (b[axis] - c[axis])).clamp(low, high)
        };
        let mutant = scored((0..dimensions).map(mutate).collect());
        if mutant.0 < population[member].0 {
            population[member] = mutant;
        }
    }
    let best = population.into_iter().min_by(|a, b| a.0.total_cmp(&b.0)).expect("a population");
    // A minimum on a face of the cube may only be approached, and 0 reads better than 1e-11.
    let round_to_face = |(x, radius): (f64, &f64)| {
        if (x - x.round()).abs() < FACE_TOLERANCE * radius { x.round() } else { x }
    };
    best.1.into_iter().zip(&within.radii).map(round_to_face).collect()
}
