//! A trust-region method for noisy objectives.
//!
//! Each step evaluates points in a box, fits a [`Surrogate`], and moves the box to the surrogate's
//! best point. The box is sized by effect and not by distance: its radius r along each axis e is
//! adjusted until
//!
//! ```text
//! max |f(centre ± r e) − f(centre)| = δ,      over f = ln V_p and f = ln C_p,
//! ```
//!
//! so that keys of any scale and importance are searched alike. δ is the *effect size*. It shrinks
//! as the gains do, and the evaluations get more precise in proportion.

use super::kronecker::kronecker_point;
use super::log::{EvaluationLog, SCREENING_BUDGET};
use super::objective::{HARD_PENALTY, Measurement, Objectives, SOFT_PENALTY, Subproblem};
use super::quadratic::Quadratic;
use super::surrogate::Surrogate;
use super::trust_region::{CubePoint, TrustRegion};
use crate::study::evaluator::Budget;

/// δ and the radii of a search that starts from a rough guess.
const INITIAL_EFFECT_SIZE: f64 = 0.5;
const INITIAL_RADIUS: f64 = 0.2;
/// A radius changes by no more than these factors in one step.
const RESIZE_LIMITS: [f64; 2] = [0.35, 1.8];
/// The precision of the evaluations, as a share of δ.
const PRECISION_PER_EFFECT_SIZE: f64 = 0.15;
/// Packets below this share of the top node speed take long to simulate, so get less precision.
const SPEED_FLOOR: f64 = 0.6;
/// The radii of the inner box, as a share of the whole one's. What the whole box gains over the
/// inner one, as a share of δ, says how far the search still has to go.
const INNER_BOX: f64 = 0.5;
/// Below this gain the optimum is inside the inner box, and δ shrinks fast.
const NEGLIGIBLE_GAIN: f64 = 0.02;
/// Above this gain the optimum is still far off, and δ hardly shrinks.
const LARGE_GAIN: f64 = 0.25;
const MOST_STEPS: usize = 24;
/// The coordinates that a scan along an axis tries. They are closer together near zero, since a key
/// whose range starts at zero often has all its effect at small values.
const SCAN_COORDINATES: [f64; 7] = [0.0, 0.03, 0.1, 0.25, 0.5, 0.75, 1.0];
/// A logged point must promise a score that is lower by this much to get a search of its own.
const RESTART_GAIN: f64 = 0.02;

#[derive(Clone, Debug)]
pub(super) struct LocalSearch {
    problem: Subproblem,
    pub region: TrustRegion,
    /// δ.
    effect_size: f64,
    /// The last centre that was accepted, to which the search returns if a step is rejected.
    incumbent: (CubePoint, Measurement),
    pub surrogate: Surrogate,
}

impl LocalSearch {
    /// Starts at a logged point.
    pub fn new(log: &EvaluationLog, problem: Subproblem, start: (CubePoint, Measurement)) -> Self {
        let radii = vec![INITIAL_RADIUS; log.space.dimensions()];
        let region = TrustRegion { centre: start.0.clone(), radii };
        let surrogate = Surrogate::fit(&log.points, &region, start.1.values);
        Self { problem, region, effect_size: INITIAL_EFFECT_SIZE, incumbent: start, surrogate }
    }

    /// Starts midway between two finished searches, with a box of the same proportions as theirs.
    /// `None` if the packet makes no headway there.
    pub fn between(
        log: &mut EvaluationLog,
        problem: Subproblem,
        ends: [&Self; 2],
        effect_size: f64,
    ) -> Option<Self> {
        let axes = 0..log.space.dimensions();
        let centre = |axis: usize| ends[0].centre()[axis].midpoint(ends[1].centre()[axis]);
        let radius = |axis: usize| {
            let [a, b] = ends.map(|end| end.region.radii[axis] / end.effect_size);
            (effect_size * a.midpoint(b)).min(largest_radius(effect_size))
        };
        let centre: CubePoint = axes.clone().map(centre).collect();
        let measurement = log.evaluate(vec![centre.clone()], budget_for(effect_size))?;
        let region = TrustRegion { centre: centre.clone(), radii: axes.map(radius).collect() };
        Some(Self { region, effect_size, ..Self::new(log, problem, (centre, measurement)) })
    }

    pub fn centre(&self) -> &CubePoint {
        &self.region.centre
    }

    /// What the surrogate expects at the centre.
    pub fn predicted(&self) -> Objectives {
        self.surrogate.at(self.centre())
    }

    /// Takes steps until δ is below `effect_size`, or the search must stop.
    pub fn refine_to(mut self, log: &mut EvaluationLog, effect_size: f64) -> Self {
        for _ in 0..MOST_STEPS {
            if self.effect_size < effect_size || log.stop_reason().is_some() {
                break;
            }
            self.step(log);
        }
        self
    }

    /// Logs points along each whole axis through the centre, for [`Self::restart_if_promising`].
    /// On a plateau, nearby points cannot show the way to a better rule.
    pub fn scan_axes(&self, log: &mut EvaluationLog) {
        let along = |axis: usize| {
            SCAN_COORDINATES.map(|coordinate| {
                let mut point = self.centre().clone();
                point[axis] = coordinate;
                point
            })
        };
        log.evaluate((0..log.space.dimensions()).flat_map(along).collect(), SCREENING_BUDGET);
    }

    /// This search may be at a local optimum only. If a logged point promises a clearly lower score,
    /// searches from there too, and returns the better of the two.
    pub fn restart_if_promising(self, log: &mut EvaluationLog, effect_size: f64) -> Self {
        let multiplier = self.lagrange_multiplier(log);
        let expected = |values| self.problem.augmented_lagrangian(values, multiplier);
        let upper_bound = |it: &Measurement| expected(it.values) + 3.0 * it.score_error();
        let threshold = expected(self.predicted()) - RESTART_GAIN;
        let promising = log.measurements().filter(|(_, it)| upper_bound(it) < threshold);
        let Some((point, measurement)) =
            promising.min_by(|a, b| upper_bound(&a.1).total_cmp(&upper_bound(&b.1)))
        else {
            return self;
        };
        let restart = Self::new(log, self.problem, (point.clone(), measurement));
        self.or_better(restart.refine_to(log, effect_size))
    }

    /// Whichever of two searches of one problem has the lower score.
    pub fn or_better(self, other: Self) -> Self {
        let score = |search: &Self| search.problem.score(search.predicted(), HARD_PENALTY);
        if score(&other) < score(&self) { other } else { self }
    }

    /// What the objective gains for each unit by which the constraint is relaxed, as a finite
    /// difference on the surrogate.
    fn lagrange_multiplier(&self, log: &mut EvaluationLog) -> f64 {
        let (relaxation, seed) = (self.effect_size / 4.0, log.next_seed());
        let [as_set, relaxed] =
            [self.problem, self.problem.tightened(-relaxation)].map(|problem| {
                let best = self.surrogate.best(problem, &self.region, seed);
                problem.score(self.surrogate.at(&best), SOFT_PENALTY)
            });
        ((as_set - relaxed) / relaxation).max(0.0)
    }

    fn step(&mut self, log: &mut EvaluationLog) {
        let dimensions = log.space.dimensions();
        let indices = (log.points.len()..).take(Quadratic::term_count(dimensions) + 1);
        let around = indices.map(|index| self.region.point(kronecker_point(dimensions, index)));
        let points = [self.centre().clone()].into_iter().chain(around).collect();
        let at_centre = log.evaluate(points, budget_for(self.effect_size));
        match at_centre.filter(|measurement| !self.is_rejected(measurement)) {
            Some(measurement) => self.incumbent = (self.centre().clone(), measurement),
            None => {
                self.region.centre.clone_from(&self.incumbent.0);
                self.region = self.region.scaled(0.6);
            }
        }
        self.surrogate = Surrogate::fit(&log.points, &self.region, self.incumbent.1.values);
        let is_still_too_wide = self.resize();

        let best = self.surrogate.best(self.problem, &self.region, log.next_seed());
        let inner =
            self.surrogate.best(self.problem, &self.region.scaled(INNER_BOX), log.next_seed());
        let score = |point: &CubePoint| self.problem.score(self.surrogate.at(point), SOFT_PENALTY);
        let gain = (score(&inner) - score(&best)).abs() / self.effect_size;
        let shrinkage = match gain {
            _ if is_still_too_wide => 1.0,
            ..NEGLIGIBLE_GAIN => 0.6,
            ..LARGE_GAIN => 0.85,
            _ => 0.97,
        };
        if log.space.scenario(&best).is_ok() {
            self.region.centre = best;
        }
        self.effect_size *= shrinkage;
        self.region = self.region.scaled(shrinkage);
    }

    /// Whether the new centre is much worse than the incumbent, so that the surrogate was wrong.
    fn is_rejected(&self, at_centre: &Measurement) -> bool {
        let before = &self.incumbent.1;
        let allowance =
            self.effect_size / 2.0 + 3.0 * at_centre.score_error().hypot(before.score_error());
        let is_worse = |penalty| {
            self.problem.score(at_centre.values, penalty)
                > self.problem.score(before.values, penalty) + allowance
        };
        is_worse(SOFT_PENALTY) && is_worse(HARD_PENALTY)
    }

    /// Moves each radius towards the one whose effect is δ. Returns whether any had to shrink by
    /// more than one step allows.
    fn resize(&mut self) -> bool {
        let ([least, most], mut is_still_too_wide) = (RESIZE_LIMITS, false);
        for (axis, radius) in self.region.radii.iter_mut().enumerate() {
            let factor = self.effect_size / self.surrogate.effect_size(axis).max(f64::MIN_POSITIVE);
            is_still_too_wide |= factor < least;
            *radius = (*radius * factor.clamp(least, most)).min(largest_radius(self.effect_size));
        }
        is_still_too_wide
    }
}

/// Radii have a limit, since even a key with little effect is not quadratic over its whole range.
fn largest_radius(effect_size: f64) -> f64 {
    0.1 + 0.6 * effect_size
}

fn budget_for(effect_size: f64) -> Budget {
    let batches = 5 + (0.6 / effect_size).min(6.0) as u64;
    let budget = Budget::new(PRECISION_PER_EFFECT_SIZE * effect_size, batches);
    Budget { speed_floor: Some(SPEED_FLOOR), ..budget }
}
