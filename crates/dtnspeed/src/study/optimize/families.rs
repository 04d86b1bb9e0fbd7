//! Searches several families in turn, and ranks their results.

use std::ops::ControlFlow;
use std::time::Instant;

use super::family::Family;
use super::options::{Constraint, OptimizeOptions};
use super::result::{Optimization, Rule};
use super::search::search;
use super::space::{FamilyScales, family_space};
use crate::study::engines::SimulationEvaluator;
use crate::{Error, Progress, Scenario, Settings, Status, Warning};

/// Like [`optimize`](super::optimize), with keys and ranges that follow from the scenario's scales.
///
/// The scenario's region is the radio's range, which no rule hops out of, and its potential is
/// replaced. A family's rules do not depend on which others are searched with it.
///
/// For a range with more nodes than a scenario may hold, use [`optimize_families_from_settings`].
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
    observer: impl FnMut(&Progress) -> ControlFlow<()> + Send,
) -> Result<Optimization, Error> {
    optimize_families_from_settings(&scenario.into(), families, options, observer)
}

/// [`optimize_families`], from settings whose region may hold any number of nodes, since each family
/// limits how far its hops go. Without a region, it is the disk of the radio's range.
pub fn optimize_families_from_settings(
    settings: &Settings,
    families: &[Family],
    options: &OptimizeOptions,
    mut observer: impl FnMut(&Progress) -> ControlFlow<()> + Send,
) -> Result<Optimization, Error> {
    options.validate()?;
    if families.is_empty() {
        let (value, allowed) = ("empty".to_owned(), "paper, pull or priced".to_owned());
        return Err(Error::option("--family", value, allowed));
    }
    let settings = if settings.has_region() { settings.clone() } else { settings.or_disk(None) };
    let (mobility, range, cost) = (settings.mobility()?, settings.region()?, settings.cost()?);
    let radio = settings.radio()?;
    radio.range_for(&range).map_err(|it| settings.locate(it))?;
    let scales = FamilyScales::new(&mobility, &range, &cost, options.constraint)
        .map_err(|it| settings.locate(it))?
        .with_radio(radio);
    let distinct = families.iter().enumerate().filter(|&(at, it)| !families[..at].contains(it));
    let spaces = distinct.map(|(_, &family)| family_space(family, &scales));
    let spaces: Vec<_> = spaces.collect::<Result<_, _>>().map_err(|it| settings.locate(it))?;

    let evaluator = SimulationEvaluator::default();
    let (started, mut results) = (Instant::now(), Vec::new());
    for (done, space) in spaces.iter().enumerate() {
        let share_of_time =
            |all: f64| (all - started.elapsed().as_secs_f64()) / (spaces.len() - done) as f64;
        let options =
            OptimizeOptions { max_seconds: options.max_seconds.map(share_of_time), ..*options };
        let observer = |progress: &Progress| {
            let fraction = (done as f64 + progress.fraction) / spaces.len() as f64;
            observer(&Progress { fraction, precision: progress.precision })
        };
        results.push(search(&**space, &evaluator, &options, observer)?);
        if results[done].status == Status::Cancelled {
            let skipped = spaces[done + 1..].iter().filter_map(|space| space.family());
            results[done].warn(skipped.map(|family| {
                Warning::new("family-skipped", format!("the {family} family was not searched"))
            }));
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
        // Only the best family has to meet the constraint. The others may miss it.
        let misses = result.constraint_met == Some(false);
        all.status = match (all.status, result.status) {
            (_, Status::Cancelled) => Status::Cancelled,
            (Status::Converged | Status::ReducedAccuracy, Status::BudgetSpent) => result.status,
            (Status::Converged, Status::ReducedAccuracy) if !misses => result.status,
            _ => all.status,
        };
        all.append(result);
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
