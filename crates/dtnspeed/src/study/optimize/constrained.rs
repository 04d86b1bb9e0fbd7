//! The one best rule under a constraint.
//!
//! A [`LocalSearch`] finds the optimum to within the noise of its rough evaluations, which is more
//! than the constraint's tolerance. Precise evaluations then correct the point. After one at x, the
//! surrogate m is shifted to agree with it,
//!
//! ```text
//! m'(y) = m(y) + f(x) − m(x),      for f = ln V_p and f = ln C_p,
//! ```
//!
//! and the rule moves to the best nearby point of m'. At a constrained optimum the gradients of the
//! two objectives are parallel, so an error in the direction of that move costs nothing to first
//! order. Only its length needs the precise evaluation.

use super::local_search::LocalSearch;
use super::log::{Evaluation, EvaluationLog};
use super::objective::{HARD_PENALTY, Measurement, SOFT_PENALTY, Subproblem};
use super::options::{Constraint, OptimizeOptions};
use super::surrogate::Surrogate;
use super::trust_region::{CubePoint, TrustRegion};
use crate::study::evaluator::Budget;

/// The effect size at which searches from different starts are compared.
const COARSE_EFFECT_SIZE: f64 = 0.25;
/// The effect size at which the best of them ends.
const FINAL_EFFECT_SIZE: f64 = 0.08;
/// The surrogate's slopes are trusted to make a correction of this size without a further check.
const SMALL_CORRECTION: f64 = 0.015;
const MOST_CORRECTIONS: usize = 5;
/// The most batches for an evaluation while the rule is still far from the constraint.
const ROUGH_BATCHES: u64 = 14;
/// The standard errors to keep between the value aimed at and the end of the tolerance.
const SAFETY_FACTOR: f64 = 3.0;
/// The aim is never farther inside the constraint than this, since slack worsens the objective.
const MOST_SLACK: f64 = 0.005;
const MOST_REPORT_ATTEMPTS: usize = 3;

pub(super) fn best_rule(
    log: &mut EvaluationLog,
    constraint: Constraint,
    options: &OptimizeOptions,
) -> Vec<Evaluation> {
    let problem = Subproblem::under(constraint);
    let LocalSearch { region, surrogate, .. } = multistart(log, problem);
    let budget = options.report_budget();
    if log.stop_reason().is_some() {
        return log.evaluate_for_report(&[log.best(problem, HARD_PENALTY).0], budget);
    }
    let mut corrector =
        ConstraintCorrector { problem, region, surrogate, tolerance: options.tolerance() };
    log.set_progress(0.5);
    corrector.converge(log, options);
    log.set_progress(0.75);
    let mut reported = log.evaluate_for_report(&[corrector.point()], budget);
    for _ in 1..MOST_REPORT_ATTEMPTS {
        let measurement = reported.first().and_then(Evaluation::measurement);
        let violated =
            measurement.filter(|it| corrector.is_too_large(problem.violation(it.values)));
        let Some(measurement) = violated.filter(|_| log.stop_reason().is_none()) else { break };
        let expected_violation = corrector.correct(log, measurement);
        if corrector.is_too_large(expected_violation) {
            break;
        }
        // The last evaluation has now helped to choose the rule, so a new one is reported.
        reported = log.evaluate_for_report(&[corrector.point()], budget);
    }
    reported
}

/// Searches from the best logged point that meets the constraint, and from the best that nearly
/// does, and refines the better result.
fn multistart(log: &mut EvaluationLog, problem: Subproblem) -> LocalSearch {
    let [feasible, nearly] = [HARD_PENALTY, SOFT_PENALTY].map(|penalty| log.best(problem, penalty));
    let second_start = (nearly.0 != feasible.0).then_some(nearly);
    log.set_progress(0.1);
    let mut best = LocalSearch::new(log, problem, feasible).refine_to(log, COARSE_EFFECT_SIZE);
    if let Some(start) = second_start {
        log.set_progress(0.2);
        best = best
            .or_better(LocalSearch::new(log, problem, start).refine_to(log, COARSE_EFFECT_SIZE));
    }
    log.set_progress(0.3);
    best.scan_axes(log);
    best.restart_if_promising(log, COARSE_EFFECT_SIZE)
        .refine_to(log, FINAL_EFFECT_SIZE)
        .restart_if_promising(log, FINAL_EFFECT_SIZE)
}

/// Moves the centre of a finished local search onto its constraint.
struct ConstraintCorrector {
    problem: Subproblem,
    region: TrustRegion,
    surrogate: Surrogate,
    /// The share by which the constraint may be violated.
    tolerance: f64,
}

impl ConstraintCorrector {
    fn point(&self) -> CubePoint {
        self.region.centre.clone()
    }

    fn is_too_large(&self, violation: f64) -> bool {
        violation.exp_m1() > self.tolerance
    }

    /// Corrects the rule by rough evaluations while the corrections are large, and then by one as
    /// precise as the report's.
    fn converge(&mut self, log: &mut EvaluationLog, options: &OptimizeOptions) {
        let rough = Budget::new((4.0 * options.report_precision()).min(0.5), ROUGH_BATCHES);
        let mut is_close = false;
        for _ in 0..MOST_CORRECTIONS {
            let budget = if is_close { options.report_budget() } else { rough };
            let Some(measurement) = log.evaluate(vec![self.point()], budget) else {
                self.region.centre = log.best(self.problem, HARD_PENALTY).0;
                return;
            };
            let before = self.problem.violation(measurement.values);
            let after = self.correct(log, measurement);
            let small =
                SMALL_CORRECTION + SAFETY_FACTOR * self.problem.constrained(measurement.errors);
            if (before - after).abs() < small {
                // Precision is wasted on a constraint that does not bind, or is out of reach.
                if is_close || after.abs() > small {
                    return;
                }
                is_close = true;
            }
        }
    }

    /// Makes one correction from an evaluation at the centre. Returns the violation to expect then.
    fn correct(&mut self, log: &mut EvaluationLog, at_centre: Measurement) -> f64 {
        // The errors of this evaluation and of the reported one add in quadrature.
        let error = self.problem.constrained(at_centre.errors) * std::f64::consts::SQRT_2;
        let slack = (SAFETY_FACTOR * error - self.tolerance).clamp(0.0, MOST_SLACK);
        let aim = self.problem.tightened(slack);
        self.surrogate.shift_through(&self.region.centre, at_centre.values);
        // The box is no larger than the correction needs, since a move along the constraint would
        // only add the surrogate's error.
        let scale = (2.0 * aim.violation(at_centre.values).abs() / FINAL_EFFECT_SIZE).min(2.0);
        let best = self.surrogate.best(aim, &self.region.scaled(scale), log.next_seed());
        if log.space.scenario(&best).is_ok() {
            self.region.centre = best;
        }
        self.problem.violation(self.surrogate.at(&self.region.centre))
    }
}
