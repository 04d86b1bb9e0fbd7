//! Builds the result of a finished run, in the user's units and with its warnings.

use super::ensemble::Ensemble;
use super::estimates::RunEstimates;
use crate::message::{message, option};
use crate::simulation::options::SimulateOptions;
use crate::simulation::result::Simulation;
use crate::simulation::stopping::RunMonitor;
use crate::{Metrics, Scenario, Status, Warning};

/// A run of a set length with fewer hops than this draws a warning.
const FEWEST_TIMED_HOPS: u64 = 100;

pub(super) fn simulation(
    scenario: &Scenario,
    options: &SimulateOptions,
    ensemble: &Ensemble,
    monitor: &RunMonitor,
    status: Status,
    is_warm: bool,
) -> Simulation {
    let estimates = ensemble.estimates();
    let bias_warnings = bias_warnings(ensemble, &estimates, status, is_warm);
    let may_be_biased = status == Status::Converged && !bias_warnings.is_empty();
    let RunEstimates { speed, cost, hop_rate, time, .. } = estimates;
    let mut metrics = Metrics::from_engine_units(scenario, speed, cost, hop_rate, status);
    metrics.warn(shortfall(status, options, monitor, &estimates));
    metrics.warn(bias_warnings);
    if may_be_biased {
        metrics.status = Status::ReducedAccuracy;
    }
    if ensemble.never_hops() {
        let text = "no hop can gain more than it is charged, so the packet stays on its first \
                    carrier; lower potential.price or potential.toll";
        metrics.warn([Warning::new("never-hops", text)]);
    } else if estimates.hops == 0 {
        // The packet can hop, so its cost is not zero, and nothing that was seen bounds it.
        metrics.cost = None;
        let text =
            "the run saw too few hops (0) to tell the cost, or for its intervals to be trusted";
        let remedy = match options.time {
            Some(_) => message!["; raise ", option("time")],
            None => message![""],
        };
        metrics.warn([Warning::new("few-hops", message![text, remedy])]);
    } else if status == Status::Converged && estimates.hops < FEWEST_TIMED_HOPS {
        let hops = estimates.hops;
        let problem = format!("the run saw too few hops ({hops}) for its intervals to be trusted");
        metrics.warn([Warning::new("few-hops", message![problem, "; raise ", option("time")])]);
    }
    Simulation {
        metrics,
        breakdown: estimates.breakdown.in_user_units(scenario.network()),
        seed: options.seed,
        packet_time: time * scenario.network().rule.units.time(),
        trips: None,
        path: Vec::new(),
        laws: ensemble.laws(),
    }
}

/// Reasons why the estimates may be off by more than their errors say.
fn bias_warnings(
    ensemble: &Ensemble,
    estimates: &RunEstimates,
    status: Status,
    is_warm: bool,
) -> Vec<Warning> {
    const SLOW_CAUSE: &str = "this happens where nodes turn many times while they cross the region";
    let mut warnings = Vec::new();
    if !is_warm && matches!(status, Status::Cancelled | Status::BudgetSpent) {
        let text = "the run ended during its warm-up, so the estimates may be off by more than \
                    their errors";
        warnings.push(Warning::new("stopped-in-warm-up", text));
    } else if !is_warm {
        let text = format!(
            "the packet had not settled when the warm-up met its work limit, so the estimates may \
             be far off, and the speed is likely too high; {SLOW_CAUSE}"
        );
        warnings.push(Warning::new("warm-up-limit", text));
    }
    let bias = ensemble.bias_of_memory_limit(estimates);
    if bias > estimates.precision() / 2.0 {
        let text = format!(
            "the packet stays among the same nodes for longer than the simulator can remember \
             them, so the estimates may be off by a share of {} beyond their errors; {SLOW_CAUSE}",
            two_digits(bias.min(1.0))
        );
        warnings.push(Warning::new("memory-limit", text));
    }
    warnings
}

/// Why the run fell short of its goal, if it did.
fn shortfall(
    status: Status,
    options: &SimulateOptions,
    monitor: &RunMonitor,
    estimates: &RunEstimates,
) -> Option<Warning> {
    if estimates.is_lower_bound() {
        let text = "the packet stays in the air: one hop leads to the next and it all but never \
                    rides, so the network is no longer delay-tolerant; the cost holds, but the \
                    speed and the hop rate are only lower bounds";
        return Some(Warning::new("lower-bound", text));
    }
    let reached = match estimates.precision() {
        precision if precision < 1.0 => format!("at a precision of {}", two_digits(precision)),
        _ => "with only a rough estimate".to_owned(),
    };
    Some(match status {
        Status::Converged => return None,
        Status::Cancelled => Warning::new("interrupted", format!("interrupted {reached}")),
        Status::BudgetSpent if monitor.is_work_budget_spent() => {
            Warning::new("work-budget", format!("stopped by the budget of work {reached}"))
        }
        Status::BudgetSpent => Warning::new(
            "time-limit",
            message!["stopped by ", option("max_seconds"), " ", reached, "; allow more time"],
        ),
        Status::ReducedAccuracy => {
            let cause = if estimates.is_relay_dominated() {
                "the packet seldom rides, so its speed is hard to time"
            } else {
                "the packet's progress is slow and erratic"
            };
            let remedy = match options.time {
                Some(_) => message!["ask for less ", option("time")],
                None => message![
                    "ask for a looser ",
                    option("precision"),
                    ", or set the length of the run with ",
                    option("time"),
                ],
            };
            let problem = format!("stopped at the work limit {reached}, because {cause}; ");
            Warning::new("work-limit", message![problem, remedy])
        }
    })
}

fn two_digits(share: f64) -> String {
    let decimals = (1.0 - share.max(1e-12).log10().floor()) as usize;
    format!("{share:.decimals$}")
}
