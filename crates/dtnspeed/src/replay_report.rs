//! A rule as a user gives it, tried on a trace: the range that suits it, and the model's prediction.

use std::ops::ControlFlow;

use serde::Serialize;

use crate::model::Unchecked;
use crate::trace::fit::sketch;
use crate::wording::{exact, listed, to_digits};
use crate::{Error, Metrics, Progress, Scenario, SimulateOptions, simulate};
use crate::{Fit, Journey, Replay, ReplayOptions, Trace, View, fit, follow, replay};

/// A trace seldom pins the speed down more closely than this, so the prediction need not.
const PREDICTION_PRECISION: f64 = 0.02;
const PREDICTION_SPEED_FLOOR: f64 = 0.1;
const PREDICTION_SECONDS: f64 = 5.0;
/// The part of the progress that is left for the prediction.
const PREDICTION_SHARE: f64 = 0.2;
/// A region with fewer nodes in it draws a warning.
const FEWEST_NEIGHBOURS: f64 = 0.01;

/// A region, potential and cost to try on a trace. Without a region, as by default, it takes the
/// disk that [`fit`] suggests for the trace. A radius alone is a disk's.
///
/// ```
/// use dtnspeed::internal::{ReplayRule, Unchecked};
/// use dtnspeed::{ReplayOptions, Trace, TraceOptions};
///
/// // Node a walks north, and b drives past it to the east.
/// let rows = "id,time,x,y\na,0,0,0\na,20,0,20\nb,0,-10,5\nb,20,10,5\n";
/// let trace = Trace::read(rows.as_bytes(), &TraceOptions::default())?;
/// let rule = ReplayRule(Unchecked::read(None, ["radius=5"])?);
/// let (journey, _notes) = rule.follow(&trace, &ReplayOptions::default(), "a", 0.0)?;
/// assert_eq!(journey.hops[0].to, "b");
/// # Ok::<(), dtnspeed::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct ReplayRule(pub Unchecked);

/// How packets fare on a trace, beside what the fitted model predicts.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ReplayReport {
    /// The result on the recorded motion. Its warnings include the fit's and the prediction's.
    #[serde(flatten)]
    pub replay: Replay,
    /// The same rule, simulated on the fitted model. `None` if the model does not fit.
    pub prediction: Option<Metrics>,
    /// What was chosen, dropped and assumed.
    pub notes: Vec<String>,
}

/// The scenario to replay.
struct Choice {
    scenario: Scenario,
    /// The fit whose nodes the scenario has, or why it has not.
    fit: Result<Fit, Error>,
}

impl ReplayRule {
    /// Sends many packets, as [`replay`] does, and simulates the rule on the model that fits.
    pub fn replay(
        &self,
        trace: &Trace,
        options: &ReplayOptions,
        mut observer: impl FnMut(&Progress) -> ControlFlow<()>,
    ) -> Result<ReplayReport, Error> {
        let Choice { scenario, fit } = self.choose(trace, options.view)?;
        let share = if fit.is_ok() { 1.0 - PREDICTION_SHARE } else { 1.0 };
        let mut replay = replay(trace, &scenario, options, |progress| {
            observer(&Progress { fraction: share * progress.fraction, ..*progress })
        })?;
        let warnings = &mut replay.metrics.warnings;
        warnings.extend(self.needless_settings());
        let fit = match fit {
            Ok(fit) => fit,
            Err(why) => {
                warnings
                    .push(format!("there is no prediction, since the model does not fit: {why}"));
                return Ok(ReplayReport { replay, prediction: None, notes: Vec::new() });
            }
        };
        warnings.extend(too_small(&scenario));
        let prediction = predict(&scenario, options.seed, |progress| {
            observer(&Progress { fraction: share + (1.0 - share) * progress.fraction, ..*progress })
        })?;
        let of_fit = fit.warnings.iter().map(|warning| format!("fit: {warning}"));
        let own = prediction.warnings.iter().filter(|warning| !warnings.contains(warning));
        let added: Vec<_> = of_fit.chain(own.map(|own| format!("prediction: {own}"))).collect();
        warnings.extend(added);
        let notes = self.range_note(fit.radius).into_iter().chain(fit.notes).collect();
        Ok(ReplayReport { replay, prediction: Some(prediction), notes })
    }

    /// Follows one packet, as [`follow`] does, with notes on what was chosen, dropped and assumed.
    pub fn follow(
        &self,
        trace: &Trace,
        options: &ReplayOptions,
        node: &str,
        time: f64,
    ) -> Result<(Journey, Vec<String>), Error> {
        let (scenario, radius) = match self.on_sketch(trace, options.view) {
            Some((scenario, radius)) => (scenario, Some(radius)),
            None => {
                let Choice { scenario, fit } = self.choose(trace, options.view)?;
                (scenario, fit.ok().map(|fit| fit.radius))
            }
        };
        let range = radius.and_then(|radius| self.range_note(radius));
        let notes = [range.as_slice(), self.needless_settings().as_slice(), trace.notes()].concat();
        Ok((follow(trace, &scenario, options, node, time)?, notes))
    }

    fn choose(&self, trace: &Trace, view: View) -> Result<Choice, Error> {
        let fitted = fit(trace, view).and_then(|fit| {
            Ok(Choice { scenario: self.on_mobility_of(&fit.scenario, fit.radius)?, fit: Ok(fit) })
        });
        // A rule can be replayed on motion that the model cannot describe.
        fitted.or_else(|cause| match self.0.alone() {
            Ok(scenario) => Ok(Choice { scenario, fit: Err(cause) }),
            Err(_) if matches!(cause, Error::Scenario { place: Some(_), .. }) => Err(cause),
            Err(error) => Err(error),
        })
    }

    /// Spares one packet the whole fit, unless the fitted speeds set the scale of the merits.
    fn on_sketch(&self, trace: &Trace, view: View) -> Option<(Scenario, f64)> {
        let (sketch, radius) = sketch(trace, view).ok()?;
        let scenario = self.on_mobility_of(&sketch, radius).ok()?;
        (!scenario.network().merit_uses_speed()).then_some((scenario, radius))
    }

    fn on_mobility_of(&self, other: &Scenario, radius: f64) -> Result<Scenario, Error> {
        let settings = self.0.0.or_disk(|| Ok(radius))?;
        settings.scenario_of(other.mobility().clone(), settings.rule()?)
    }

    fn needless_settings(&self) -> Option<String> {
        let keys = listed(self.0.0.mobility_settings(), "and");
        (!keys.is_empty())
            .then(|| format!("setting {keys} has no effect, since the nodes are the trace's"))
    }

    fn range_note(&self, radius: f64) -> Option<String> {
        (!self.0.0.has_region()).then(|| {
            format!(
                "the region is a disk of radius {radius}, which suits this trace; \
                 --set radius=R changes it"
            )
        })
    }
}

/// The usual cause is a size that was left at the default of 1.
fn too_small(scenario: &Scenario) -> Option<String> {
    let (neighbours, is_priced) =
        (scenario.network().neighbours(), scenario.network().offset_gain.is_some());
    (neighbours < FEWEST_NEIGHBOURS && !is_priced).then(|| {
        let neighbours = exact(to_digits(neighbours, 2));
        format!("the region holds only {neighbours} nodes on average; check its size, in metres")
    })
}

fn predict(
    scenario: &Scenario,
    seed: u64,
    observer: impl FnMut(&Progress) -> ControlFlow<()>,
) -> Result<Metrics, Error> {
    let options = SimulateOptions {
        precision: PREDICTION_PRECISION,
        speed_floor: PREDICTION_SPEED_FLOOR,
        max_seconds: Some(PREDICTION_SECONDS),
        seed,
        ..SimulateOptions::default()
    };
    Ok(simulate(scenario, &options, observer)?.metrics)
}
