//! The analysis beside the simulation, to show how far its approximations carry.

use std::ops::ControlFlow;

use serde::Serialize;

use crate::message::Plain;
use crate::warning::sentences;
use crate::{
    Error, Estimate, Progress, Scenario, SimulateOptions, Simulation, Solution, SolveOptions,
    Spelling, Status, Warning, Worded, simulate, solve_with_observer,
};

/// The analysis is worth a warning once it is off by this share.
const TOLERATED_DEVIATION: f64 = 0.1;

/// The result of [`compare`].
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Comparison {
    /// What the paper's analysis predicts.
    pub analysis: Solution,
    /// What the exact model does.
    pub simulation: Simulation,
    /// How far the first is from the second.
    pub deviation: Deviation,
    /// The warnings of both engines, and one if the analysis is more than 10% off.
    pub warnings: Vec<String>,
    #[serde(skip)]
    warning_values: Vec<Warning>,
}

impl Comparison {
    /// The [`warnings`](Self::warnings) as values, each with a code.
    pub fn warning_values(&self) -> &[Warning] {
        &self.warning_values
    }
}

impl Worded for Comparison {
    fn reword(&mut self, spelling: &dyn Spelling) {
        self.analysis.metrics.reword(spelling);
        self.simulation.reword(spelling);
        self.warnings = sentences(&self.warning_values, spelling);
    }
}

/// Analysis / simulation − 1. `None` where either value is missing, or the simulated one cannot be
/// told from zero.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Deviation {
    /// In the packet's speed.
    pub speed: Option<f64>,
    /// In its cost.
    pub cost: Option<f64>,
}

/// Runs [`solve`](crate::solve), then [`simulate`], which reports to the `observer`.
///
/// Unless `solve_options` has a precision of its own, the analysis takes the simulation's where
/// that is tighter than its default.
///
/// ```
/// use std::ops::ControlFlow;
/// use dtnspeed::{Scenario, compare};
///
/// let scenario = Scenario::default();
/// let keep_going = |_: &_| ControlFlow::Continue(());
/// let both = compare(&scenario, &Default::default(), &Default::default(), keep_going)?;
/// // In the paper's own setting, its analysis overstates the speed by 13%.
/// assert!((both.deviation.speed.unwrap() - 0.13).abs() < 0.015);
/// # Ok::<(), dtnspeed::Error>(())
/// ```
///
/// # Errors
/// Those of either engine, and [`Error::Cancelled`] if the observer breaks during a long analysis.
pub fn compare(
    scenario: &Scenario,
    solve_options: &SolveOptions,
    simulate_options: &SimulateOptions,
    mut observer: impl FnMut(&Progress) -> ControlFlow<()>,
) -> Result<Comparison, Error> {
    simulate_options.validate()?;
    let mut solve_options = solve_options.clone();
    if simulate_options.precision < solve_options.precision_for(scenario)? {
        solve_options.precision.get_or_insert(simulate_options.precision);
    }
    let mut analysis = solve_with_observer(scenario, &solve_options, &mut observer)?;
    if solve_options.precision.is_none() {
        // The precision that the caller gave is the simulation's, and cannot loosen the analysis's.
        analysis.metrics.limit_advice_to(&["grid", "method"]);
    }
    let simulation = simulate(scenario, simulate_options, observer)?;

    let (solved, sampled) = (&analysis.metrics, &simulation.metrics);
    let speeds = Pair { solved: solved.speed, sampled: sampled.speed };
    let costs = solved.cost.zip(sampled.cost).map(|(solved, sampled)| Pair { solved, sampled });
    let deviation = Deviation { speed: speeds.deviation(), cost: costs.and_then(Pair::deviation) };
    let mut warnings = merged(solved.warning_values(), sampled.warning_values());
    let is_reliable = sampled.status == Status::Converged;
    let advice =
        if is_reliable { "rely on the simulation" } else { "but the simulation fell short" };
    warnings.extend(
        describe_gap(speeds, costs)
            .map(|gap| Warning::new("analysis-off", format!("{gap}; {advice}"))),
    );
    Ok(Comparison {
        analysis,
        simulation,
        deviation,
        warnings: sentences(&warnings, &Plain),
        warning_values: warnings,
    })
}

/// One quantity, by both engines.
#[derive(Clone, Copy)]
struct Pair {
    solved: Estimate,
    sampled: Estimate,
}

impl Pair {
    fn has_bound(self) -> bool {
        self.solved.lower_bound || self.sampled.lower_bound
    }

    fn deviation(self) -> Option<f64> {
        let is_measured = self.sampled.value.abs() > self.sampled.margin();
        (is_measured && !self.has_bound()).then(|| self.solved.value / self.sampled.value - 1.0)
    }

    /// How the analysis errs, if that is by more than is tolerated and more than noise.
    fn gap(self, quantity: &str) -> Option<String> {
        let difference = self.solved.value - self.sampled.value;
        let noise = self.solved.margin() + self.sampled.margin();
        let is_off = difference.abs() > noise.max(TOLERATED_DEVIATION * self.sampled.value.abs());
        (is_off && !self.has_bound()).then(|| {
            let errs = if difference > 0.0 { "overstates" } else { "understates" };
            match self.deviation() {
                Some(share) => format!("{errs} the {quantity} by {:.0}%", 100.0 * share.abs()),
                None => format!("{errs} the {quantity}"),
            }
        })
    }
}

fn describe_gap(speeds: Pair, costs: Option<Pair>) -> Option<String> {
    let gaps = [speeds.gap("speed"), costs.and_then(|costs| costs.gap("cost"))];
    let gaps: Vec<String> = gaps.into_iter().flatten().collect();
    (!gaps.is_empty()).then(|| {
        format!(
            "the analysis is more than {:.0}% off here: it {}",
            100.0 * TOLERATED_DEVIATION,
            gaps.join(" and ")
        )
    })
}

/// The warnings that both engines give, once, then each engine's own under its name.
fn merged(analysis: &[Warning], simulation: &[Warning]) -> Vec<Warning> {
    let shared = analysis.iter().filter(|warning| simulation.contains(warning));
    let mut warnings: Vec<Warning> = shared.cloned().collect();
    for (engine, own, other) in
        [("analysis", analysis, simulation), ("simulation", simulation, analysis)]
    {
        let alone = own.iter().filter(|warning| !other.contains(warning));
        warnings.extend(alone.map(|warning| warning.about(engine)));
    }
    warnings
}

#[cfg(test)]
mod tests {
    use super::*;

    fn pair(solved: f64, sampled: f64, margin: f64) -> Pair {
        let sampled = Estimate::sampled(sampled, margin / 2.0, margin);
        Pair { solved: Estimate::solved(solved, 0.0), sampled }
    }

    #[test]
    fn warns_only_of_a_gap_beyond_ten_percent_and_beyond_noise() {
        assert_eq!(describe_gap(pair(1.09, 1.0, 0.01), Some(pair(0.0, 0.0, 0.0))), None);
        assert_eq!(describe_gap(pair(1.3, 1.0, 0.5), None), None);
        let warning = describe_gap(pair(1.11, 1.0, 0.01), Some(pair(0.5, 1.0, 0.01))).unwrap();
        assert!(warning.contains("overstates the speed by 11% and understates the cost by 50%"));
    }

    #[test]
    fn a_simulated_value_near_zero_gives_a_warning_but_no_ratio() {
        let speeds = pair(0.5, 0.001, 0.01);
        assert_eq!(speeds.deviation(), None);
        assert!(describe_gap(speeds, None).unwrap().ends_with("overstates the speed"));
    }

    #[test]
    fn shared_warnings_appear_once() {
        let warnings =
            [["both", "coarse"], ["both", "short"]].map(|its| its.map(|it| Warning::new(it, it)));
        let warnings = sentences(&merged(&warnings[0], &warnings[1]), &Plain);
        assert_eq!(warnings, ["both", "analysis: coarse", "simulation: short"]);
    }
}
