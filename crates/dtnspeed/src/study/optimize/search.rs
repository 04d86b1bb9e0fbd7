//! One search from start to end: the initial design, the local searches, and the report.

use std::ops::ControlFlow;

use super::log::{EvaluationLog, FALLBACK_BUDGET, SCREENING_BUDGET};
use super::options::OptimizeOptions;
use super::result::Optimization;
use super::scheduler::Scheduler;
use super::space::SearchSpace;
use super::{constrained, front, report};
use crate::study::evaluator::Evaluator;
use crate::{Error, Progress};

const DESIGN_POINTS_PER_DIMENSION: usize = 20;
/// An initial design in which no rule makes headway is extended, up to this many times its size.
const MOST_DESIGNS: usize = 4;

/// # Errors
/// If the evaluator refuses the rule that would be reported. Other points that it refuses are
/// avoided, as invalid ones are.
pub(super) fn search(
    space: &dyn SearchSpace,
    evaluator: &dyn Evaluator,
    options: &OptimizeOptions,
    mut observer: impl FnMut(&Progress) -> ControlFlow<()> + Send,
) -> Result<Optimization, Error> {
    let scheduler = Scheduler::start(evaluator, options.max_seconds, &mut observer);
    let mut log = EvaluationLog::new(space, scheduler, options.seed);
    evaluate_initial_design(&mut log);
    let chosen = match options.constraint {
        _ if !log.has_headway() => log.evaluate_for_report(&[log.fastest_point()], FALLBACK_BUDGET),
        Some(constraint) => constrained::best_rule(&mut log, constraint, options),
        None => front::pareto_rules(&mut log, options),
    };
    let stop = log.stop_reason();
    match log.into_last_refusal() {
        Some(error) if chosen.is_empty() => Err(error),
        _ => Ok(report::optimization(space, evaluator.engine(), chosen, options, stop)),
    }
}

/// Rough evaluations that are spread over the whole space, from which local searches can start.
fn evaluate_initial_design(log: &mut EvaluationLog) {
    let space = log.space;
    let size = DESIGN_POINTS_PER_DIMENSION * space.dimensions();
    log.evaluate(vec![space.valid_point()], SCREENING_BUDGET);
    for design in 0..MOST_DESIGNS {
        let indices = design * size + 1..=(design + 1) * size;
        log.evaluate(indices.map(|index| space.design_point(index)).collect(), SCREENING_BUDGET);
        if log.has_headway() {
            break;
        }
    }
}
