//! The result of a search, with a warning for whatever limits it.

use std::collections::BTreeMap;

use serde::Serialize;

use super::lab::Verdict;
use super::space::Space;
use super::{Constraint, OptimizeOptions};
use crate::{Metrics, Status};

/// The result of [`optimize`](super::optimize).
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Optimization {
    /// From the slowest and cheapest rule to the fastest. Under a constraint, the one best rule, or
    /// the closest if none meets it. It is never empty.
    pub front: Vec<Rule>,
    /// The constraint that was asked for.
    pub constraint: Option<Constraint>,
    /// Whether the rule's fresh run meets the constraint, if there is one.
    pub constraint_met: Option<bool>,
    /// `ReducedAccuracy` also stands for a constraint that is not met, and for no headway.
    pub status: Status,
    /// What to know before relying on the rules.
    pub warnings: Vec<String>,
    /// The seed that gives this result again.
    pub seed: u64,
}

/// A choice of values, and what a fresh simulation of it showed.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Rule {
    /// The value of each key that was searched, by its full name.
    pub parameters: BTreeMap<String, f64>,
    /// The estimates, and the whole scenario.
    #[serde(flatten)]
    pub metrics: Metrics,
    /// The seed of the fresh simulation.
    pub seed: u64,
}

pub(super) fn optimization(
    space: &Space,
    verdicts: Vec<Verdict>,
    options: &OptimizeOptions,
    stop: Option<Status>,
) -> Optimization {
    let mut warnings: Vec<String> = space.trimmings().collect();
    if let (Some(_), None, [only]) = (options.constraint, stop, verdicts.as_slice()) {
        warnings.extend(space.hemmed_in(&only.point).map(|key| {
            format!("{key} is at an end of its range; a wider range may hold a better rule")
        }));
    }
    let front: Vec<Rule> = verdicts.into_iter().map(|verdict| rule(space, verdict)).collect();
    for warning in front.iter().flat_map(|rule| &rule.metrics.warnings) {
        if !warnings.contains(warning) {
            warnings.push(warning.clone());
        }
    }
    let fastest = &front.last().expect("a search ends with a rule").metrics;
    let constraint_met =
        options.constraint.map(|limit| is_met(limit, fastest, options.tolerance()));
    let is_imprecise = front.iter().any(|rule| rule.metrics.status != Status::Converged);
    let shortfall = match stop {
        Some(Status::Cancelled) => Some("interrupted; this is the best so far, from short runs"),
        Some(_) => Some("stopped by --max-seconds; this is the best so far, from short runs"),
        None if fastest.cost.is_none() => {
            Some("no rule in these ranges makes headway, so this is the closest; widen them")
        }
        None if constraint_met == Some(false) => Some(
            "no rule was found that meets the constraint, so this is the closest; relax it, or \
             widen the ranges",
        ),
        None if is_imprecise && options.precision.is_some() => {
            Some("not every rule reached the precision; ask for a looser --precision")
        }
        None => None,
    };
    let status = stop.or(shortfall.map(|_| Status::ReducedAccuracy)).unwrap_or(Status::Converged);
    warnings.extend(shortfall.map(String::from));
    let OptimizeOptions { constraint, seed, .. } = *options;
    Optimization { front, constraint, constraint_met, status, warnings, seed }
}

fn rule(space: &Space, Verdict { point, mut metrics, seed }: Verdict) -> Rule {
    // It was the search that ended this run, so the simulator's advice to the user does not apply.
    if metrics.status == Status::Cancelled {
        metrics.status = Status::ReducedAccuracy;
        metrics.warnings = metrics.scenario.notes();
        metrics.warnings.push(String::from(if metrics.speed.lower_bound {
            "a rule keeps the packet in the air, so its speed is only a lower bound"
        } else {
            "a rule's final run was cut short, so its interval is wider; --precision P runs in full"
        }));
    }
    let parameters = space.values(&point).map(|(key, value)| (key.to_owned(), value)).collect();
    Rule { parameters, metrics, seed }
}

fn is_met(constraint: Constraint, metrics: &Metrics, tolerance: f64) -> bool {
    metrics.cost.is_some_and(|cost| match constraint {
        Constraint::MinSpeed(speed) => metrics.speed.value >= speed * (1.0 - tolerance),
        Constraint::MaxCost(limit) => cost.value <= limit * (1.0 + tolerance),
    })
}
