//! The one best rule under a constraint.

use super::descent::Descent;
use super::goal::{Goal, LENIENT, Reading, STRICT};
use super::lab::{Lab, Verdict};
use super::model::{Model, Vicinity};
use super::runner::Effort;
use super::space::Point;
use super::{Constraint, OptimizeOptions};

/// The swings at which rival starts are compared, and at which the winner ends.
const ROUGH_SWING: f64 = 0.25;
const FINE_SWING: f64 = 0.08;
/// The model's slopes are trusted to correct a miss of this size without another look.
const SMALL_MISS: f64 = 0.015;
const MOST_CORRECTIONS: usize = 5;
/// The standard errors to keep between the aim and the end of the tolerance.
const SAFETY: f64 = 3.0;
/// The aim is never farther inside the constraint than this, as a margin costs in the objective.
const WIDEST_MARGIN: f64 = 0.005;
const MOST_FRESH_RUNS: usize = 3;

pub(super) fn best_rule(
    lab: &mut Lab,
    constraint: Constraint,
    options: &OptimizeOptions,
) -> Vec<Verdict> {
    let goal = Goal::under(constraint);
    let descent = search(lab, goal);
    let effort = options.final_effort();
    if lab.stop().is_some() {
        return lab.confirm(&[lab.best(goal, STRICT).0], effort);
    }
    let Descent { vicinity, model, .. } = descent;
    let mut landing = Landing { goal, vicinity, model, tolerance: options.tolerance() };
    lab.set_fraction(0.5);
    landing.approach(lab, effort);
    lab.set_fraction(0.75);
    let mut verdicts = lab.confirm(&[landing.point()], effort);
    for _ in 1..MOST_FRESH_RUNS {
        // A run that is used to move the rule has helped to choose it, so it is not reported.
        let reading = verdicts.first().and_then(|verdict| Reading::of(&verdict.metrics));
        let missed = reading.filter(|reading| landing.is_missed(goal.miss(reading.levels)));
        let Some(reading) = missed.filter(|_| lab.stop().is_none()) else { break };
        let expected_miss = landing.correct(lab, reading);
        if landing.is_missed(expected_miss) {
            break;
        }
        verdicts = lab.confirm(&[landing.point()], effort);
    }
    verdicts
}

/// Descends from the best sample that meets the constraint, and from the best near miss.
fn search(lab: &mut Lab, goal: Goal) -> Descent {
    let [sure, near] = [STRICT, LENIENT].map(|penalty| lab.best(goal, penalty));
    let rival = (near.0 != sure.0).then_some(near);
    lab.set_fraction(0.1);
    let mut best = Descent::new(lab, goal, sure).narrow_to(lab, ROUGH_SWING);
    if let Some(start) = rival {
        lab.set_fraction(0.2);
        best = best.or_better(Descent::new(lab, goal, start).narrow_to(lab, ROUGH_SWING));
    }
    lab.set_fraction(0.3);
    best.look_afar(lab);
    best.or_restart(lab, ROUGH_SWING).narrow_to(lab, FINE_SWING).or_restart(lab, FINE_SWING)
}

/// Puts a rule on its constraint, more precisely than the runs of the descent could.
///
/// At an optimum, every small move trades speed for cost at the same rate, so it costs nothing to
/// take the direction from the model and only the length from a precise run.
struct Landing {
    goal: Goal,
    vicinity: Vicinity,
    model: Model,
    tolerance: f64,
}

impl Landing {
    fn point(&self) -> Point {
        self.vicinity.centre.clone()
    }

    fn is_missed(&self, miss: f64) -> bool {
        miss.exp_m1() > self.tolerance
    }

    /// Corrects the rule by rough runs while it is far off, and then by a precise one.
    fn approach(&mut self, lab: &mut Lab, last: Effort) {
        let rough = Effort { precision: (4.0 * last.precision).min(0.5), rounds: 14, ..last };
        let mut is_close = false;
        for _ in 0..MOST_CORRECTIONS {
            let effort = if is_close { last } else { rough };
            let Some(reading) = lab.measure(vec![self.point()], effort) else {
                self.vicinity.centre = lab.best(self.goal, STRICT).0;
                return;
            };
            let (miss, left) = (self.goal.miss(reading.levels), self.correct(lab, reading));
            let doubt = SMALL_MISS + SAFETY * self.goal.constrained(reading.noise);
            if (miss - left).abs() < doubt {
                // Precision is wasted on a constraint that does not bind, or is out of reach.
                if is_close || left.abs() > doubt {
                    return;
                }
                is_close = true;
            }
        }
    }

    /// Moves as a run at the present point suggests, and returns the miss to expect then.
    fn correct(&mut self, lab: &mut Lab, reading: Reading) -> f64 {
        // This run's noise and the fresh run's both count.
        let noise = self.goal.constrained(reading.noise) * std::f64::consts::SQRT_2;
        let aim = self.goal.tightened((SAFETY * noise - self.tolerance).clamp(0.0, WIDEST_MARGIN));
        self.model.pin(&self.vicinity.centre, reading.levels);
        // No farther than needed, since a move along the constraint only adds the model's error.
        let room = (2.0 * aim.miss(reading.levels).abs() / FINE_SWING).min(2.0);
        let best = self.model.best(aim, &self.vicinity.scaled(room), lab.fresh_seed());
        if lab.space.scenario(&best).is_ok() {
            self.vicinity.centre = best;
        }
        self.goal.miss(self.model.at(&self.vicinity.centre))
    }
}
