//! An evolutionary search for the Pareto front of benefit and cost.
//!
//! A design covers the cube evenly. In each generation after it, the parents are the points of the
//! front so far: all of them, or those nearest to the constraint. A child is
//!
//! ```text
//! a + F (b − c) + σ ξ,      with parents a, b and c, F up to 0.7, and ξ uniform on [−1, 1],
//! ```
//!
//! where σ shrinks from one generation to the next. The figures are step functions of the
//! parameters, which rules out gradients and makes a fitted model no better.

use std::ops::Range;

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use super::clock::SearchClock;
use super::engine::{TraceEngine, Trial};
use super::parts::Part;
use super::space::TraceSpace;
use crate::Error;
use crate::study::optimize::kronecker::kronecker_point;
use crate::study::optimize::trust_region::CubePoint;
use crate::study::optimize::{Constraint, OptimizeOptions};

/// For each dimension: the generations of the design, and those that follow it.
const GENERATIONS: [usize; 2] = [2, 7];
/// σ in the first and in the last of those.
const MUTATIONS: [f64; 2] = [0.2, 0.01];
/// Under a constraint, this many points breed.
const PARENTS: usize = 6;
/// A front is reported by at most this many rules.
const FRONT_RULES: usize = 12;

/// A point that was tried on the search's part of the trace.
#[derive(Clone)]
pub(super) struct Tried {
    pub point: CubePoint,
    pub trial: Trial,
}

/// The one best rule under a constraint, or else the front from cheap to dear. `progress` is the share
/// of the whole work that is done before and after.
///
/// # Errors
/// If the engine refuses every candidate. Otherwise those that it refuses are passed over.
pub(super) fn best_rules(
    space: &TraceSpace,
    engine: &dyn TraceEngine,
    options: &OptimizeOptions,
    clock: &mut SearchClock,
    progress: [f64; 2],
) -> Result<Vec<Tried>, Error> {
    let [design, breeding] = GENERATIONS.map(|count| count * space.dimensions());
    let size = engine.generation_size();
    let mut random = Xoshiro256PlusPlus::seed_from_u64(options.seed);
    let (mut front, mut seen, mut refusal) = (Vec::new(), Vec::new(), None);
    for generation in 0..design + breeding {
        let mut points = match generation.checked_sub(design).filter(|_| !front.is_empty()) {
            None => design_points(space.dimensions(), generation * size..(generation + 1) * size),
            Some(bred) => {
                let shrinkage = (MUTATIONS[1] / MUTATIONS[0]).powf(bred as f64 / breeding as f64);
                let parents = parents(&front, options.constraint);
                (0..size).map(|_| child(parents, MUTATIONS[0] * shrinkage, &mut random)).collect()
            }
        };
        points.retain(|point| {
            !seen.contains(point) && {
                seen.push(point.clone());
                true
            }
        });
        for tried in try_points(space, engine, points) {
            match tried {
                Ok(tried) => front.push(tried),
                Err(error) => drop(refusal.get_or_insert(error)),
            }
        }
        keep_pareto_front(&mut front);
        let done = (generation + 1) as f64 / (design + breeding) as f64;
        let is_up = clock.is_up(progress[0] + done * (progress[1] - progress[0]));
        if is_up || (front.is_empty() && generation + 1 >= design) {
            break;
        }
    }
    match (refusal, options.constraint) {
        (Some(error), _) if front.is_empty() => Err(error),
        (_, Some(constraint)) => Ok(vec![front.swap_remove(best_index(&front, constraint))]),
        (_, None) => Ok(evenly_spread(front)),
    }
}

/// The design starts with the two far corners, where the ends of a front often lie.
fn design_points(dimensions: usize, indices: Range<usize>) -> Vec<CubePoint> {
    let point = |index: usize| match index {
        1 | 2 => vec![(index - 1) as f64; dimensions],
        _ => kronecker_point(dimensions, index).collect(),
    };
    indices.map(point).collect()
}

fn try_points(
    space: &TraceSpace,
    engine: &dyn TraceEngine,
    points: Vec<CubePoint>,
) -> Vec<Result<Tried, Error>> {
    let candidates: Vec<_> = points.iter().map(|point| space.candidate(point)).collect();
    let valid: Vec<_> = candidates.iter().flatten().map(|(_, settings)| settings.clone()).collect();
    let mut trials = engine.try_rules(Part::Search, &valid).into_iter();
    let tried = |(point, candidate): (CubePoint, Result<_, Error>)| {
        candidate?;
        Ok(Tried { point, trial: trials.next().expect("each valid candidate was tried")? })
    };
    points.into_iter().zip(candidates).map(tried).collect()
}

impl Tried {
    pub fn benefit(&self) -> f64 {
        self.trial.metrics.benefit().value
    }

    /// Infinite for a packet that makes no headway.
    pub fn cost(&self) -> f64 {
        self.trial.metrics.cost().map_or(f64::INFINITY, |cost| cost.value)
    }

    pub fn meets(&self, constraint: Constraint) -> bool {
        match constraint {
            Constraint::MaxCost(limit) => self.cost() <= limit,
            Constraint::MinSpeed(least) | Constraint::MinDelivered(least) => {
                self.benefit() >= least && self.cost().is_finite()
            }
        }
    }
}

/// Leaves those that no other beats on both counts, in order of cost and so of benefit. Of equals, the
/// one nearest to the origin stays, so that a range or a toll is no larger than it need be.
fn keep_pareto_front(tried: &mut Vec<Tried>) {
    let size = |it: &Tried| it.point.iter().sum::<f64>();
    tried.sort_by(|a, b| {
        let by_figures = a.cost().total_cmp(&b.cost()).then(b.benefit().total_cmp(&a.benefit()));
        by_figures.then(size(a).total_cmp(&size(b)))
    });
    tried.dedup_by(|dearer, cheaper| dearer.benefit() <= cheaper.benefit());
}

/// The best on the front that meets the constraint, or else the closest.
fn best_index(front: &[Tried], constraint: Constraint) -> usize {
    match constraint {
        Constraint::MaxCost(_) => front.iter().rposition(|it| it.meets(constraint)).unwrap_or(0),
        _ => front.iter().position(|it| it.meets(constraint)).unwrap_or(front.len() - 1),
    }
}

fn parents(front: &[Tried], constraint: Option<Constraint>) -> &[Tried] {
    let Some(constraint) = constraint else { return front };
    let end = (best_index(front, constraint) + PARENTS / 2).max(PARENTS).min(front.len());
    &front[end.saturating_sub(PARENTS)..end]
}

fn child(parents: &[Tried], mutation: f64, random: &mut Xoshiro256PlusPlus) -> CubePoint {
    let index = random.random_range(0..parents.len());
    // Neighbours on the front differ along it, and in the ways that matter little.
    let neighbours = index.saturating_sub(PARENTS)..(index + PARENTS).min(parents.len());
    let [b, c] = [(); 2].map(|()| &parents[random.random_range(neighbours.clone())].point);
    let (a, weight) = (&parents[index].point, random.random_range(0.0..0.7));
    let coordinate = |axis: usize| {
        let step = weight * (b[axis] - c[axis]) + mutation * random.random_range(-1.0..1.0);
        (a[axis] + step).clamp(0.0, 1.0)
    };
    (0..a.len()).map(coordinate).collect()
}

/// Some of the front, at about equal steps of benefit.
fn evenly_spread(mut front: Vec<Tried>) -> Vec<Tried> {
    if front.len() > 1 {
        front.retain(|it| it.cost().is_finite());
    }
    let [least, most] = [&front[0], &front[front.len() - 1]].map(Tried::benefit);
    let nearest = |step: usize| {
        let benefit = least + (most - least) * step as f64 / (FRONT_RULES - 1) as f64;
        let miss = |index: &usize| (front[*index].benefit() - benefit).abs();
        (0..front.len()).min_by(|a, b| miss(a).total_cmp(&miss(b)))
    };
    let mut chosen: Vec<usize> = (0..FRONT_RULES).filter_map(nearest).collect();
    chosen.dedup();
    chosen.into_iter().map(|index| front[index].clone()).collect()
}
