//! Puts a finished run in the user's units, with a warning for whatever limits it.

use super::ensemble::Ensemble;
use super::summary::Summary;
use crate::simulation::{SimulateOptions, Simulation};
use crate::{Metrics, Scenario, Status};

/// A run of a set length with fewer hops than this draws a warning.
const FEWEST_TIMED_HOPS: u64 = 100;

pub(super) fn simulation(
    scenario: &Scenario,
    options: &SimulateOptions,
    ensemble: &Ensemble,
    status: Status,
    is_warm: bool,
) -> Simulation {
    let summary = ensemble.summary();
    let doubts = doubts(ensemble, &summary, status, is_warm);
    let is_doubted = status == Status::Converged && !doubts.is_empty();
    let Summary { speed, cost, hop_rate, time, .. } = summary;
    let mut metrics = Metrics::from_engine_units(scenario, speed, cost, hop_rate, status);
    metrics.warnings.extend(shortfall(status, options, &summary));
    metrics.warnings.extend(doubts);
    if is_doubted {
        metrics.status = Status::ReducedAccuracy;
    }
    if ensemble.never_hops() {
        let warning = "no hop can gain more than it is charged, so the packet stays on its first \
                       carrier; lower potential.price or potential.toll";
        metrics.warnings.push(warning.to_owned());
    } else if status == Status::Converged && summary.hops < FEWEST_TIMED_HOPS {
        metrics.warnings.push(format!(
            "the run saw too few hops ({}) for its intervals to be trusted; raise --time",
            summary.hops
        ));
    }
    Simulation {
        metrics,
        breakdown: summary.breakdown.in_user_units(scenario.network()),
        seed: options.seed,
        packet_time: time * scenario.network().units.time(),
        trips: None,
        path: Vec::new(),
    }
}

/// Reasons why the estimates may be off by more than their errors say.
fn doubts(ensemble: &Ensemble, summary: &Summary, status: Status, is_warm: bool) -> Vec<String> {
    const SLOW_CAUSE: &str = "this happens where nodes turn many times while they cross the region";
    let mut doubts = Vec::new();
    if !is_warm {
        doubts.push(if matches!(status, Status::Cancelled | Status::BudgetSpent) {
            "the run ended during its warm-up, so the estimates may be off by more than their errors"
                .to_owned()
        } else {
            format!(
                "the packet had not settled when the warm-up met its work limit, so the estimates \
                 may be far off, and the speed is likely too high; {SLOW_CAUSE}"
            )
        });
    }
    let bias = ensemble.bias_of_memory_limit(summary);
    if bias > summary.precision() / 2.0 {
        doubts.push(format!(
            "the packet stays among the same nodes for longer than the simulator can remember \
             them, so the estimates may be off by a share of {} beyond their errors; {SLOW_CAUSE}",
            two_digits(bias.min(1.0))
        ));
    }
    doubts
}

/// Why the run fell short of its goal, if it did.
fn shortfall(status: Status, options: &SimulateOptions, summary: &Summary) -> Option<String> {
    if summary.is_lower_bound() {
        return Some(
            "the packet stays in the air: one hop leads to the next and it all but never rides, so \
             the network is no longer delay-tolerant; the cost holds, but the speed and the hop \
             rate are only lower bounds"
                .to_owned(),
        );
    }
    let reached = match summary.precision() {
        precision if precision < 1.0 => format!("at a precision of {}", two_digits(precision)),
        _ => "with only a rough estimate".to_owned(),
    };
    match status {
        Status::Converged => None,
        Status::Cancelled => Some(format!("interrupted {reached}")),
        Status::BudgetSpent => Some(format!("stopped by --max-seconds {reached}; allow more time")),
        Status::ReducedAccuracy => {
            let cause = if summary.is_airborne() {
                "the packet seldom rides, so its speed is hard to time"
            } else {
                "the packet's progress is slow and erratic"
            };
            let remedy = match options.time {
                Some(_) => "ask for less --time",
                None => "ask for a looser --precision, or set the length of the run with --time",
            };
            Some(format!("stopped at the work limit {reached}, because {cause}; {remedy}"))
        }
    }
}

fn two_digits(share: f64) -> String {
    let decimals = (1.0 - share.max(1e-12).log10().floor()) as usize;
    format!("{share:.decimals$}")
}
