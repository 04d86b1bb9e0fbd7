//! Every evaluation that a search has made. Each has a seed of its own, so their errors are
//! independent.
//!
//! The best of many noisy values is biased towards looking good (the winner's curse). Evaluations
//! that guide the search are therefore logged but never reported, and each chosen rule is evaluated
//! once more for the report.

use super::objective::{Measurement, Subproblem};
use super::scheduler::Scheduler;
use super::space::SearchSpace;
use super::trust_region::CubePoint;
use crate::study::evaluator::Budget;
use crate::study::seed::seed_for;
use crate::{Error, Metrics, Status};

/// Enough to rank rules that differ widely, and cheap even where the packet crawls or never rides.
pub(super) const SCREENING_BUDGET: Budget = Budget::new(0.1, 6);
/// For the report after a stop, which the user is waiting for, or when no rule makes headway.
pub(super) const FALLBACK_BUDGET: Budget = Budget::new(FALLBACK_PRECISION, 7);
const FALLBACK_PRECISION: f64 = 0.02;

/// A point that was evaluated to guide the search.
#[derive(Clone, Debug)]
pub(super) struct LoggedPoint {
    pub point: CubePoint,
    /// `None` where the scenario is invalid, or the packet makes no headway.
    pub measurement: Option<Measurement>,
    /// In the scenario's units, and known also without headway.
    speed: Option<f64>,
}

/// A point, with all that the evaluator said of it.
pub(super) struct Evaluation {
    pub point: CubePoint,
    pub metrics: Metrics,
    pub seed: u64,
}

impl Evaluation {
    pub fn measurement(&self) -> Option<Measurement> {
        Measurement::new(self.metrics.speed, self.metrics.cost?)
    }
}

pub(super) struct EvaluationLog<'a> {
    pub space: &'a dyn SearchSpace,
    pub points: Vec<LoggedPoint>,
    scheduler: Scheduler<'a>,
    seed: u64,
    seeds_drawn: usize,
    last_refusal: Option<Error>,
}

impl<'a> EvaluationLog<'a> {
    pub fn new(space: &'a dyn SearchSpace, scheduler: Scheduler<'a>, seed: u64) -> Self {
        Self { space, points: Vec::new(), scheduler, seed, seeds_drawn: 0, last_refusal: None }
    }

    pub fn stop_reason(&self) -> Option<Status> {
        self.scheduler.stop_reason()
    }

    pub fn set_progress(&self, fraction: f64) {
        self.scheduler.set_progress(fraction);
    }

    /// The evaluator's most recent error.
    pub fn into_last_refusal(self) -> Option<Error> {
        self.last_refusal
    }

    /// A seed that nothing has used yet. It has 53 bits, so that any reader of JSON keeps it exact.
    pub fn next_seed(&mut self) -> u64 {
        self.seeds_drawn += 1;
        seed_for(self.seed, [&self.seeds_drawn.to_string(), "optimize"]) >> 11
    }

    /// Evaluates the points and logs them. Returns the measurement of the first.
    pub fn evaluate(&mut self, points: Vec<CubePoint>, budget: Budget) -> Option<Measurement> {
        if self.stop_reason().is_some() {
            return None;
        }
        let first = self.points.len();
        let evaluations = self.run(&points, budget);
        self.points.extend(points.into_iter().zip(evaluations).map(|(point, evaluation)| {
            LoggedPoint {
                point,
                measurement: evaluation.as_ref().and_then(Evaluation::measurement),
                speed: evaluation.map(|evaluation| evaluation.metrics.speed.value),
            }
        }));
        self.points[first].measurement
    }

    /// Evaluates chosen rules with new seeds, and does not log them. After a stop, each rule that
    /// has no usable result yet gets the fallback budget.
    pub fn evaluate_for_report(&mut self, points: &[CubePoint], budget: Budget) -> Vec<Evaluation> {
        let mut evaluations = match self.stop_reason() {
            None => self.run(points, budget),
            Some(_) => points.iter().map(|_| None).collect(),
        };
        if self.stop_reason().is_some() {
            let is_usable = |evaluation: &Evaluation| {
                evaluation.measurement().is_some_and(|it| it.score_error() < FALLBACK_PRECISION)
            };
            evaluations.iter_mut().for_each(|slot| *slot = slot.take().filter(is_usable));
            let missing = points.iter().zip(&evaluations).filter(|(_, it)| it.is_none());
            let missing: Vec<CubePoint> = missing.map(|(point, _)| point.clone()).collect();
            evaluations.extend(self.run(&missing, FALLBACK_BUDGET));
        }
        evaluations.into_iter().flatten().collect()
    }

    /// The logged points at which the packet made headway.
    pub fn measurements(&self) -> impl Iterator<Item = (&CubePoint, Measurement)> {
        self.points.iter().filter_map(|logged| Some((&logged.point, logged.measurement?)))
    }

    pub fn has_headway(&self) -> bool {
        self.measurements().next().is_some()
    }

    /// The logged point whose score plus one standard error is least, so that a rough evaluation
    /// does not win by chance. There must be one that made headway.
    pub fn best(&self, problem: Subproblem, penalty: f64) -> (CubePoint, Measurement) {
        let score = |it: &Measurement| problem.score(it.values, penalty) + it.score_error();
        let best = self.measurements().min_by(|a, b| score(&a.1).total_cmp(&score(&b.1)));
        best.map(|(point, measured)| (point.clone(), measured)).expect("a point made headway")
    }

    /// The point with the highest speed, even if that is not above zero.
    pub fn fastest_point(&self) -> CubePoint {
        let speeds = self.points.iter().filter_map(|logged| Some((&logged.point, logged.speed?)));
        speeds
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .map_or_else(|| self.space.valid_point(), |best| best.0.clone())
    }

    /// One evaluation for each point, unless it is invalid or refused, or a stop came first.
    fn run(&mut self, points: &[CubePoint], budget: Budget) -> Vec<Option<Evaluation>> {
        let space = self.space;
        let (valid, tasks): (Vec<_>, Vec<_>) = (points.iter().enumerate())
            .filter_map(|(at, point)| Some((at, (space.scenario(point).ok()?, self.next_seed()))))
            .unzip();
        let results = self.scheduler.run(&tasks, budget);
        let mut evaluations: Vec<_> = points.iter().map(|_| None).collect();
        for ((at, &(_, seed)), result) in valid.into_iter().zip(&tasks).zip(results) {
            match result {
                Some(Ok(metrics)) => {
                    evaluations[at] = Some(Evaluation { point: points[at].clone(), metrics, seed });
                }
                Some(Err(error)) => self.last_refusal = Some(error),
                None => {}
            }
        }
        evaluations
    }
}
