//! The result of a search, with a warning for whatever limits it.

use std::collections::BTreeMap;

use serde::{Serialize, Serializer};

use super::lab::Verdict;
use super::space::{Settings, Space};
use super::{Constraint, Family, OptimizeOptions};
use crate::{Metrics, Status};

/// The result of [`optimize`](super::optimize).
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Optimization {
    /// From the slowest and cheapest rule to the fastest. Under a constraint, the one best rule, or
    /// the closest if none meets it. It is never empty.
    ///
    /// Several families give one front after another, in the order asked for. Under a constraint
    /// they give one rule each, the best of all first.
    pub front: Vec<Rule>,
    /// The constraint that was asked for.
    pub constraint: Option<Constraint>,
    /// Whether the first rule's fresh run meets the constraint, if there is one.
    pub constraint_met: Option<bool>,
    /// `ReducedAccuracy` also stands for a constraint that is not met, and for no headway.
    pub status: Status,
    /// What to know before relying on the rules.
    pub warnings: Vec<String>,
    /// The seed that gives this result again.
    pub seed: u64,
}

/// A choice of values, and what a fresh simulation of it showed.
///
/// It serialises with its `choices` among its `parameters`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Rule {
    /// The family that it was chosen from, if the search was of families.
    pub family: Option<Family>,
    /// The value of each numeric key that the search set, by its full name.
    pub parameters: BTreeMap<String, f64>,
    /// The keys that its family set to a word or a formula: the shape and the merit.
    pub choices: BTreeMap<String, String>,
    /// The estimates, and the whole scenario.
    pub metrics: Metrics,
    /// Whether its fresh run meets the constraint, if there is one.
    pub constraint_met: Option<bool>,
    /// The seed of the fresh simulation.
    pub seed: u64,
}

impl Serialize for Rule {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct Parameters<'a> {
            #[serde(flatten)]
            choices: &'a BTreeMap<String, String>,
            #[serde(flatten)]
            numbers: &'a BTreeMap<String, f64>,
        }
        #[derive(Serialize)]
        struct Fields<'a> {
            family: Option<Family>,
            parameters: Parameters<'a>,
            #[serde(flatten)]
            metrics: &'a Metrics,
            constraint_met: Option<bool>,
            seed: u64,
        }
        let Self { family, constraint_met, seed, ref metrics, .. } = *self;
        let parameters = Parameters { choices: &self.choices, numbers: &self.parameters };
        Fields { family, parameters, metrics, constraint_met, seed }.serialize(serializer)
    }
}

pub(super) fn optimization(
    space: &dyn Space,
    verdicts: Vec<Verdict>,
    options: &OptimizeOptions,
    stop: Option<Status>,
) -> Optimization {
    let chosen = verdicts.iter().filter(|_| stop.is_none()).map(|verdict| &verdict.point);
    let mut warnings = space.warnings(&chosen.collect::<Vec<_>>(), options.constraint.is_some());
    let front: Vec<Rule> =
        verdicts.into_iter().map(|verdict| rule(space, verdict, options)).collect();
    for warning in front.iter().flat_map(|rule| &rule.metrics.warnings) {
        if !warnings.contains(warning) {
            warnings.push(warning.clone());
        }
    }
    let fastest = &front.last().expect("a search ends with a rule").metrics;
    let constraint_met = front[0].constraint_met;
    let is_imprecise = front.iter().any(|rule| rule.metrics.status != Status::Converged);
    let shortfall = match stop {
        Some(Status::Cancelled) => Some("interrupted; this is the best so far, from short runs"),
        Some(_) => Some("stopped by --max-seconds; this is the best so far, from short runs"),
        None if space.family().is_some() && fastest.cost.is_none() => {
            Some("no rule makes headway, so this is the closest; widen the region")
        }
        None if space.family().is_some() && constraint_met == Some(false) => Some(
            "no rule was found that meets the constraint, so this is the closest; relax it, or \
             widen the region, which is the radio's range",
        ),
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
    warnings.extend(shortfall.map(|text| match space.family() {
        Some(family) if stop.is_none() => format!("in the {family} family, {text}"),
        _ => text.to_owned(),
    }));
    let OptimizeOptions { constraint, seed, .. } = *options;
    Optimization { front, constraint, constraint_met, status, warnings, seed }
}

fn rule(space: &dyn Space, verdict: Verdict, options: &OptimizeOptions) -> Rule {
    let Verdict { point, mut metrics, seed } = verdict;
    // It was the search that ended this run, so the simulator's advice to the user does not apply.
    if metrics.status == Status::Cancelled {
        metrics.status = Status::ReducedAccuracy;
        metrics.warnings =
            metrics.scenario.notes().iter().map(ToString::to_string).collect::<Vec<_>>();
        metrics.warnings.push(String::from(if metrics.speed.lower_bound {
            "a rule keeps the packet in the air, so its speed is only a lower bound"
        } else {
            "a rule's final run was cut short, so its interval is wider; --precision P runs in full"
        }));
    }
    let family = space.family();
    if family.is_some() {
        // The user did not write the rule, so how it departs from the paper is no news.
        let notes = metrics.scenario.notes().iter().map(ToString::to_string).collect::<Vec<_>>();
        metrics.warnings.retain(|warning| !notes.contains(warning));
    }
    let Settings { choices, numbers: parameters } = space.settings(&point);
    let constraint_met =
        options.constraint.map(|limit| is_met(limit, &metrics, options.tolerance()));
    Rule { family, parameters, choices, metrics, constraint_met, seed }
}

fn is_met(constraint: Constraint, metrics: &Metrics, tolerance: f64) -> bool {
    metrics.cost.is_some_and(|cost| match constraint {
        Constraint::MinSpeed(speed) => metrics.speed.value >= speed * (1.0 - tolerance),
        Constraint::MaxCost(limit) => cost.value <= limit * (1.0 + tolerance),
    })
}
