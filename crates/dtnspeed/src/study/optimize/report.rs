//! Turns the final evaluations of a search into its result, with a warning for whatever limits it.

use super::family::Family;
use super::log::Evaluation;
use super::options::{Constraint, OptimizeOptions};
use super::result::{Optimization, Rule};
use super::space::{SearchSpace, split_values};
use crate::message::{message, option, option_with};
use crate::study::evaluator::Engine;
use crate::{Metrics, Status, Warning};

/// `stop` says why the search ended early, if it did.
pub(super) fn optimization(
    space: &dyn SearchSpace,
    engine: Engine,
    chosen: Vec<Evaluation>,
    options: &OptimizeOptions,
    stop: Option<Status>,
) -> Optimization {
    // After a stop, a rule at a bound of the space does not show that the bound matters.
    let optima = chosen.iter().filter(|_| stop.is_none()).map(|evaluation| &evaluation.point);
    let mut warnings = space.warnings(&optima.collect::<Vec<_>>(), options.constraint.is_some());
    let first = &chosen.first().expect("a search ends with a rule").point;
    let keys = space.key_values(first).into_iter().map(|(key, _)| key.to_owned()).collect();
    let front: Vec<Rule> = chosen.into_iter().map(|it| rule(space, it, options)).collect();
    warnings.extend(front.iter().flat_map(|rule| rule.metrics.warning_values().to_vec()));
    let shortfall = stop.map(stopped).or_else(|| shortfall(&front, space.family(), options));
    let status = if shortfall.is_some() { Status::ReducedAccuracy } else { Status::Converged };
    let mut result = Optimization {
        constraint: options.constraint,
        constraint_met: front[0].constraint_met,
        front,
        status: stop.unwrap_or(status),
        warnings: Vec::new(),
        seed: options.seed,
        warning_values: Vec::new(),
        keys,
        engine,
    };
    result.warn(warnings.into_iter().chain(shortfall));
    result
}

fn stopped(reason: Status) -> Warning {
    const SO_FAR: &str = "; this is the best so far, from short runs";
    match reason {
        Status::Cancelled => Warning::new("interrupted", message!["interrupted", SO_FAR]),
        _ => Warning::new("out-of-time", message!["stopped by ", option("max_seconds"), SO_FAR]),
    }
}

/// How a search that ran to its end fell short of what was asked, if it did.
fn shortfall(front: &[Rule], family: Option<Family>, options: &OptimizeOptions) -> Option<Warning> {
    let is_imprecise = front.iter().any(|rule| rule.metrics.status != Status::Converged);
    let (code, text) = if front.last()?.metrics.cost.is_none() {
        let text = match family {
            Some(_) => "no rule makes headway, so this is the closest; widen the region",
            None => "no rule in these ranges makes headway, so this is the closest; widen them",
        };
        ("no-rule-with-headway", message![text])
    } else if front[0].constraint_met == Some(false) {
        let problem = "no rule was found that meets the constraint, so this is the closest";
        let bounds = family.map_or("ranges", |_| "region, which is the radio's range");
        ("constraint-not-met", message![problem, "; relax it, or widen the ", bounds])
    } else if is_imprecise && options.precision.is_some() {
        let problem = "not every rule reached the precision; ask for a looser ";
        ("imprecise-rules", message![problem, option("precision")])
    } else {
        return None;
    };
    let context = family.map(|family| format!("in the {family} family, ")).unwrap_or_default();
    Some(Warning::new(code, message![context, text]))
}

fn rule(space: &dyn SearchSpace, evaluation: Evaluation, options: &OptimizeOptions) -> Rule {
    let Evaluation { point, mut metrics, seed } = evaluation;
    let (family, notes) = (space.family(), metrics.scenario.notes());
    metrics.limit_advice_to(&["precision", "max_seconds"]);
    // The search ended this evaluation, so the engine's advice about its own options does not apply.
    if matches!(metrics.status, Status::Cancelled | Status::BudgetSpent) {
        metrics.status = Status::ReducedAccuracy;
        metrics.retain_warnings(|warning| notes.contains(warning));
        metrics.warn([cut_short(&metrics)]);
    }
    let (parameters, choices) = split_values(space.key_values(&point));
    let constraint_met =
        options.constraint.map(|limit| is_met(limit, &metrics, options.tolerance()));
    let protocol = metrics.scenario.rule().potential().protocol();
    Rule { family, parameters, choices, protocol, metrics, constraint_met, seed }
}

fn cut_short(metrics: &Metrics) -> Warning {
    if metrics.speed.lower_bound {
        let text = "a rule keeps the packet in the air, so its speed is only a lower bound";
        return Warning::new("lower-bound", text);
    }
    let problem = "a rule's final run was cut short, so its interval is wider; ";
    Warning::new("cut-short", message![problem, option_with("precision", "P"), " runs in full"])
}

fn is_met(constraint: Constraint, metrics: &Metrics, tolerance: f64) -> bool {
    metrics.cost.is_some_and(|cost| match constraint {
        Constraint::MinSpeed(speed) => metrics.speed.value >= speed * (1.0 - tolerance),
        Constraint::MaxCost(limit) => cost.value <= limit * (1.0 + tolerance),
        Constraint::MinDelivered(_) => unreachable!("the options were validated"),
    })
}
