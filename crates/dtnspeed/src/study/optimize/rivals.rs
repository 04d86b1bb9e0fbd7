//! Several families searched in turn, and set side by side.

use std::ops::ControlFlow;
use std::time::Instant;

use super::{Constraint, Family, Optimization, OptimizeOptions, Rule, search};
use crate::{Error, Progress, Scenario, Status};

/// Like [`optimize`](super::optimize), with keys and ranges that follow from the scenario's scales.
///
/// The scenario's region is the radio's range, which no rule hops out of, and its potential is
/// replaced. A family's rules do not depend on which others are searched with it.
///
/// A range with more nodes than a scenario may hold is valid under a price, such as `price=1`.
///
/// ```
/// use std::ops::ControlFlow;
/// use dtnspeed::{Constraint, Family, OptimizeOptions, Scenario, optimize_families};
///
/// let radio = Scenario::default().with(["shape=disk", "radius=5"])?;
/// let mut options = OptimizeOptions::default();
/// options.constraint = Some(Constraint::MinSpeed(1.433));
/// options.precision = Some(0.01);
/// let best = optimize_families(&radio, &[Family::Paper], &options, |_| ControlFlow::Continue(()))?;
/// assert!(best.front[0].metrics.cost.unwrap().value < 0.74);
/// # Ok::<(), dtnspeed::Error>(())
/// ```
pub fn optimize_families(
    scenario: &Scenario,
    families: &[Family],
    options: &OptimizeOptions,
    mut observer: impl FnMut(&Progress) -> ControlFlow<()> + Send,
) -> Result<Optimization, Error> {
    options.validate()?;
    if families.is_empty() {
        let (value, allowed) = ("empty".to_owned(), "paper, pull or priced".to_owned());
        return Err(Error::option("--family", value, allowed));
    }
    let distinct = families.iter().enumerate().filter(|&(at, it)| !families[..at].contains(it));
    let spaces = distinct.map(|(_, family)| family.space(scenario, options.constraint));
    let spaces: Vec<_> = spaces.collect::<Result<_, _>>()?;

    let (started, mut results) = (Instant::now(), Vec::new());
    for (done, space) in spaces.iter().enumerate() {
        let share_of_time =
            |all: f64| (all - started.elapsed().as_secs_f64()) / (spaces.len() - done) as f64;
        let max_seconds = options.max_seconds.map(share_of_time);
        let observer = |progress: &Progress| {
            let fraction = (done as f64 + progress.fraction) / spaces.len() as f64;
            observer(&Progress { fraction, precision: progress.precision })
        };
        results.push(search(&**space, &OptimizeOptions { max_seconds, ..*options }, observer));
        if results[done].status == Status::Cancelled {
            let skipped = spaces[done + 1..].iter().filter_map(|space| space.family());
            results[done]
                .warnings
                .extend(skipped.map(|it| format!("the {it} family was not searched")));
            break;
        }
    }
    Ok(merged(results, options.constraint))
}

fn merged(mut results: Vec<Optimization>, constraint: Option<Constraint>) -> Optimization {
    if let Some(constraint) = constraint {
        let rank = |result: &Optimization| rank(&result.front[0], constraint);
        results.sort_by(|a, b| rank(a).0.cmp(&rank(b).0).then(rank(a).1.total_cmp(&rank(b).1)));
    }
    let mut results = results.into_iter();
    let mut all = results.next().expect("a family was searched");
    for result in results {
        // That one family cannot do what another can is an answer, not a shortfall.
        let is_outdone = result.constraint_met == Some(false);
        all.status = match (all.status, result.status) {
            (_, Status::Cancelled) => Status::Cancelled,
            (Status::Converged | Status::ReducedAccuracy, Status::BudgetSpent) => result.status,
            (Status::Converged, Status::ReducedAccuracy) if !is_outdone => result.status,
            _ => all.status,
        };
        all.front.extend(result.front);
        for warning in result.warnings {
            if !all.warnings.contains(&warning) {
                all.warnings.push(warning);
            }
        }
    }
    all
}

/// Lower is better: rules that meet the constraint by their objective, then others by their miss.
fn rank(rule: &Rule, constraint: Constraint) -> (bool, f64) {
    let slowness = -rule.metrics.speed.value;
    let cost = rule.metrics.cost.map_or(f64::INFINITY, |cost| cost.value);
    let misses = rule.constraint_met == Some(false);
    match (constraint, misses) {
        (Constraint::MinSpeed(_), false) | (Constraint::MaxCost(_), true) => (misses, cost),
        _ => (misses, slowness),
    }
}
