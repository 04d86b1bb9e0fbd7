//! Tries the chosen rules on the held-out part, and says how far they can be trusted.

use super::clock::SearchClock;
use super::engine::TraceEngine;
use super::parts::Part;
use super::result::{TraceOptimization, TraceRule};
use super::search::Tried;
use super::space::TraceSpace;
use crate::message::{Plain, message, option};
use crate::study::optimize::space::split_values;
use crate::study::optimize::{Constraint, OptimizeOptions};
use crate::{Error, Estimate, Status, Warning, Worded};

/// `found` has the rules of each space, or of the first few if the search was stopped.
pub(super) fn optimization(
    spaces: &[TraceSpace],
    found: Vec<Vec<Tried>>,
    engine: &dyn TraceEngine,
    options: &OptimizeOptions,
    clock: &mut SearchClock,
) -> Result<TraceOptimization, Error> {
    let in_space = |(space, rules): (_, Vec<_>)| rules.into_iter().map(move |it| (space, it));
    let mut chosen: Vec<(&TraceSpace, Tried)> =
        spaces.iter().zip(found).flat_map(in_space).collect();
    if let Some(constraint) = options.constraint {
        let rank = |it: &Tried| match (constraint, it.meets(constraint)) {
            (Constraint::MaxCost(_), true) => (false, -it.benefit()),
            (Constraint::MaxCost(_), false) => (true, it.cost()),
            (_, true) => (false, it.cost()),
            (_, false) => (true, -it.benefit()),
        };
        chosen.sort_by(|a, b| rank(&a.1).partial_cmp(&rank(&b.1)).expect("no figure is NaN"));
    }
    let mut result = TraceOptimization::empty(options);
    let settings: Vec<_> = chosen.iter().map(|(_, tried)| tried.trial.settings.clone()).collect();
    for ((space, tried), held_out) in chosen.iter().zip(engine.try_rules(Part::HeldOut, &settings))
    {
        let (values, held_out) = (space.candidate(&tried.point)?.0, held_out?.metrics);
        let keys = values.iter().map(|(key, _)| (*key).to_owned());
        result.keys.extend(keys.filter(|key| !result.keys.contains(key)).collect::<Vec<_>>());
        let (parameters, choices) = split_values(values);
        let is_met = |limit| tried.meets(limit) && shortfall(&held_out, limit) <= 1.0;
        result.front.push(TraceRule {
            family: space.family,
            parameters,
            choices,
            protocol: tried.trial.settings.potential()?.protocol(),
            held_out,
            search: tried.trial.metrics,
            constraint_met: options.constraint.map(is_met),
            settings: tried.trial.settings.clone(),
        });
    }
    result.constraint_met = result.front[0].constraint_met;
    engine.complete(&mut result, clock)?;

    let (space, best) = &chosen[0];
    let at_an_end = space.keys_at_an_end(&best.point).filter(|_| options.constraint.is_some());
    result.warn(at_an_end.map(crate::study::optimize::space::at_an_end));
    result.warn(parts_differ(&result));
    let miss = missed_constraint(&result, best).or_else(|| no_headway(&result));
    let status = if miss.is_some() { Status::ReducedAccuracy } else { Status::Converged };
    result.status = clock.stop.unwrap_or(status);
    result.warn(miss.into_iter().chain(clock.stop.map(stopped)));
    let is_short = |limit| shortfall(&result.front[0].held_out, limit) > 0.0;
    if result.constraint_met == Some(true) && options.constraint.is_some_and(is_short) {
        let note = "on the held-out part the rule misses the constraint, but by less than its \
                    error; ask for a little more to be safe";
        result.note_values.insert(0, note.into());
    }
    Ok(result.worded(&Plain))
}

/// By how many half-widths of their 95% interval the figures miss the constraint.
fn shortfall(metrics: &super::TraceMetrics, constraint: Constraint) -> f64 {
    let in_margins = |miss: f64, it: Estimate| if miss > 0.0 { miss / it.margin() } else { 0.0 };
    match (constraint, metrics.cost()) {
        (_, None) => f64::INFINITY,
        (Constraint::MaxCost(limit), Some(cost)) => in_margins(cost.value - limit, cost),
        (Constraint::MinSpeed(least) | Constraint::MinDelivered(least), _) => {
            in_margins(least - metrics.benefit().value, metrics.benefit())
        }
    }
}

fn parts_differ(result: &TraceOptimization) -> Option<Warning> {
    let differ = |a: Estimate, b: Estimate| {
        (a.value - b.value).abs() > a.margin().hypot(b.margin()) + 1e-9 * a.value.abs()
    };
    let differs = |rule: &&TraceRule| {
        let costs = rule.held_out.cost().zip(rule.search.cost());
        differ(rule.held_out.benefit(), rule.search.benefit())
            || costs.is_some_and(|(a, b)| differ(a, b))
    };
    let rules = match (result.front.iter().filter(differs).count(), result.front.len()) {
        (0, _) => return None,
        (_, 1) => "the rule".to_owned(),
        (count, all) => format!("{count} of the {all} rules"),
    };
    let sentence = format!(
        "the search's and the held-out figures of {rules} differ by more than their errors; the \
         traffic changes over time, or the search fitted its accidents, so trust neither alone"
    );
    Some(Warning::new("parts-differ", sentence))
}

fn missed_constraint(result: &TraceOptimization, best: &Tried) -> Option<Warning> {
    let constraint = result.constraint.filter(|_| result.constraint_met == Some(false))?;
    let mut sentence = match best.meets(constraint) {
        true => "the rule meets the constraint on the search's part, but not on the held-out one",
        false => "no rule was found that meets the constraint, so this is the closest",
    }
    .to_owned();
    let epidemic = result.baselines.iter().find(|baseline| baseline.name == "epidemic");
    if let (Constraint::MinDelivered(_), Some(epidemic)) = (constraint, epidemic) {
        let shares = [result.front[0].held_out.benefit(), epidemic.metrics.delivered];
        let [own, most] = shares.map(|share| 100.0 * share.value);
        sentence += &format!(
            "; it delivers {own:.1}%, and epidemic, which no protocol beats, delivers {most:.1}%"
        );
    }
    let remedy = match constraint {
        Constraint::MinDelivered(_) => {
            message!["; relax it, widen the range, or lengthen the ", option("deadline")]
        }
        _ => "; relax it, or search more widely".into(),
    };
    Some(Warning::new("constraint-not-met", message![sentence, remedy]))
}

fn no_headway(result: &TraceOptimization) -> Option<Warning> {
    let is_stuck = |rule: &TraceRule| rule.held_out.cost().is_none();
    let sentence = "no rule makes headway, so this is the closest; widen the range";
    result.front.iter().all(is_stuck).then(|| Warning::new("no-rule-with-headway", sentence))
}

fn stopped(reason: Status) -> Warning {
    const SO_FAR: &str = "; this is the best so far";
    match reason {
        Status::Cancelled => Warning::new("interrupted", message!["interrupted", SO_FAR]),
        _ => Warning::new("out-of-time", message!["stopped by ", option("max_seconds"), SO_FAR]),
    }
}
