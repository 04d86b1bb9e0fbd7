//! Puts a finished run in the user's units, with a warning for whatever limits it.

use super::ensemble::Ensemble;
use super::summary::Summary;
use crate::simulation::{SimulateOptions, Simulation};
use crate::{Metrics, Scenario, Status};

pub(super) fn simulation(
    scenario: &Scenario,
    options: &SimulateOptions,
    ensemble: &Ensemble,
    status: Status,
    is_warm: bool,
) -> Simulation {
    let summary = ensemble.summary();
    let Summary { speed, cost, hop_rate, time, .. } = summary;
    let mut metrics = Metrics::from_engine_units(scenario, speed, cost, hop_rate, status);
    let mut warn = |warning: &str| metrics.warnings.push(warning.to_owned());

    if summary.is_lower_bound() {
        warn(
            "the packet stays in the air: one hop leads to the next and it all but never rides, so \
             the network is no longer delay-tolerant; the cost holds, but the speed and the hop \
             rate are only lower bounds",
        );
    } else if let Some(warning) = shortfall(status, options, &summary) {
        warn(&warning);
    }
    if !is_warm {
        warn(
            "the run ended during its warm-up, so the estimates may be off by more than their errors",
        );
    }
    let bias = ensemble.bias_of_memory_limit(&summary);
    if bias > summary.precision() / 2.0 {
        warn(&format!(
            "the packet stays among the same nodes for longer than the simulator can remember \
             them, so the estimates may be off by a share of {} beyond their errors; a region \
             that favours nodes ahead avoids this",
            two_digits(bias.min(1.0))
        ));
    }
    Simulation { metrics, seed: options.seed, packet_time: time * scenario.network().units.time() }
}

/// Why the run fell short of its goal, if it did.
fn shortfall(status: Status, options: &SimulateOptions, summary: &Summary) -> Option<String> {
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
                "hops are rare or the speed is close to zero"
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
