//! `dtnspeed replay`.

use dtnspeed::{
    Metrics, Replay, ReplayOptions, Scenario, SimulateOptions, Trace, fit, follow, replay, simulate,
};
use serde::Serialize;

use super::Outcome;
use super::scenario::{KEYS, ScenarioArguments};
use super::trace::TraceArguments;
use crate::failure::Failure;
use crate::output::{Format, replayed};
use crate::watch;

/// A trace seldom pins the speed down more closely than this, so the prediction need not.
const PREDICTION_PRECISION: f64 = 0.02;
const PREDICTION_SPEED_FLOOR: f64 = 0.1;
const PREDICTION_SECONDS: f64 = 5.0;

#[derive(clap::Args)]
#[command(after_long_help = KEYS)]
pub(crate) struct ReplayCommand {
    #[command(flatten)]
    trace: TraceArguments,

    #[command(flatten)]
    scenario: ScenarioArguments,

    /// Follow one packet, which starts on this node
    #[arg(long, value_name = "NODE", requires = "at", allow_hyphen_values = true)]
    from: Option<String>,

    /// When that packet starts, in seconds on the trace's own clock
    #[arg(long, value_name = "TIME", requires = "from", allow_hyphen_values = true)]
    at: Option<f64>,

    /// The random seed, for the packets' starts and for ties
    #[arg(long, value_name = "S", allow_hyphen_values = true)]
    #[arg(default_value_t = ReplayOptions::default().seed)]
    seed: u64,
}

/// The rule to replay.
struct Plan {
    scenario: Scenario,
    /// Whether the scenario has the trace's own mobility, and so can predict the result.
    is_fitted: bool,
    /// The range, if it was chosen for the user.
    chosen_range: Option<f64>,
    notes: Vec<String>,
    warnings: Vec<String>,
}

#[derive(Serialize)]
struct Report<'a> {
    #[serde(flatten)]
    replay: &'a Replay,
    prediction: Option<&'a Metrics>,
    notes: &'a [String],
}

impl ReplayCommand {
    pub fn run(&self, format: Format) -> Result<Outcome, Failure> {
        let trace = self.trace.load()?;
        let Plan { scenario, is_fitted, chosen_range, mut notes, mut warnings } =
            self.plan(&trace)?;
        let mut options = ReplayOptions::default();
        (options.view, options.seed) = (self.trace.view(), self.seed);
        let range = chosen_range.map(|radius| {
            format!("the region is a disk of radius {radius}, which suits this trace; --set radius=R changes it")
        });

        if let Some((node, time)) = self.from.as_deref().zip(self.at) {
            let journey = follow(&trace, &scenario, &options, node, time)?;
            let notes = [range.as_slice(), trace.notes()].concat();
            format.print(&journey, &replayed::journey(&journey), &notes)?;
            return Ok(Outcome::Done);
        }
        let mut replay = replay(&trace, &scenario, &options, watch::observer())?;
        let prediction = is_fitted.then(|| self.predict(&scenario)).transpose()?;
        notes.splice(..0, range);
        if let Some(predicted) = &prediction {
            let own = predicted
                .warnings
                .iter()
                .filter(|warning| !replay.metrics.warnings.contains(warning));
            warnings.extend(own.map(|warning| format!("prediction: {warning}")));
        }
        replay.metrics.warnings.append(&mut warnings);
        let report = Report { replay: &replay, prediction: prediction.as_ref(), notes: &notes };
        let text = replayed::beside(&replay, report.prediction, &notes);
        format.print(&report, &text, &replay.metrics.warnings)?;
        Ok(Outcome::of(&[replay.metrics.status]))
    }

    fn plan(&self, trace: &Trace) -> Result<Plan, Failure> {
        let ScenarioArguments { file, settings } = &self.scenario;
        let fitted = fit(trace, self.trace.view()).and_then(|fit| {
            let scenario = fit.scenario.with_rule(file.as_deref(), settings)?;
            let region = |scenario: &Scenario| serde_json::json!(scenario)["region"].take();
            let is_set = settings.iter().any(|setting| setting.contains("radius"));
            let is_chosen = !is_set && region(&scenario) == region(&fit.scenario);
            let chosen_range = region(&scenario)["radius"].as_f64().filter(|_| is_chosen);
            let warnings = fit.warnings.iter().map(|warning| format!("fit: {warning}")).collect();
            Ok(Plan { scenario, is_fitted: true, chosen_range, notes: fit.notes, warnings })
        });
        // A rule can be replayed on motion that the model cannot describe.
        fitted.or_else(|cause| match self.scenario.load() {
            Ok(scenario) => Ok(Plan {
                scenario,
                is_fitted: false,
                chosen_range: None,
                notes: Vec::new(),
                warnings: vec![format!(
                    "there is no prediction, since the model does not fit: {cause}"
                )],
            }),
            Err(_) if matches!(cause, dtnspeed::Error::Scenario { place: Some(_), .. }) => {
                Err(cause.into())
            }
            Err(failure) => Err(failure),
        })
    }

    fn predict(&self, scenario: &Scenario) -> Result<Metrics, Failure> {
        let mut options = SimulateOptions::default();
        (options.precision, options.speed_floor) = (PREDICTION_PRECISION, PREDICTION_SPEED_FLOOR);
        (options.seed, options.max_seconds) = (self.seed, Some(PREDICTION_SECONDS));
        Ok(simulate(scenario, &options, watch::observer())?.metrics)
    }
}
