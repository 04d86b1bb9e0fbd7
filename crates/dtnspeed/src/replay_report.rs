//! A rule as a user gives it, tried on a trace beside what the fitted model predicts.

use std::ops::ControlFlow;

use serde::Serialize;

use crate::message::{Plain, message, option, setting};
use crate::model::key::BEARING;
use crate::model::require_bearing_model;
use crate::replay::follow_rule;
use crate::trace::fit::suggested_radius;
use crate::wording::{exact, to_digits};
use crate::{
    Error, Estimate, Fit, Journey, Message, Metrics, Progress, Replay, ReplayOptions, Scenario,
    Settings, SimulateOptions, Spelling, Trace, Warning, Worded, fit, replay, simulate,
};

/// The prediction is this many times as precise as the replayed speed, within the bounds that follow.
const PREDICTION_LEAD: f64 = 20.0;
const PREDICTION_PRECISIONS: [f64; 2] = [0.02, 0.1];
const PREDICTION_SPEED_FLOOR: f64 = 0.1;
/// The most batches of work for the prediction: about ten seconds of one core.
const PREDICTION_BATCHES: u64 = 100;
/// The part of the progress that is left for the prediction.
const PREDICTION_SHARE: f64 = 0.2;
/// A region with fewer nodes in it draws a remark.
const FEWEST_NEIGHBOURS: f64 = 0.01;
/// No radio's range is under this many metres, but the default regions are.
const LEAST_RANGE: f64 = 2.0;

/// A region, potential, cost and radio to try on a trace. Without a region, as by default, it takes the
/// disk that [`fit`] suggests for the trace. A radius alone is a disk's.
///
/// ```
/// use dtnspeed::{ReplayOptions, ReplayRule, Settings, Trace, TraceOptions};
///
/// // Node a walks north, and b drives past it to the east.
/// let rows = "id,time,x,y\na,0,0,0\na,20,0,20\nb,0,-10,5\nb,20,10,5\n";
/// let trace = Trace::read(rows.as_bytes(), &TraceOptions::default())?;
/// let rule = ReplayRule::new(Settings::default().with_number("radius", 5.0)?);
/// let report = rule.follow(&trace, &ReplayOptions::default(), "a", 0.0)?;
/// assert_eq!(report.journey.hops[0].to, "b");
/// # Ok::<(), dtnspeed::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct ReplayRule(Settings);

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
    #[serde(skip)]
    note_values: Vec<Message>,
}

/// What became of one packet, and what to know about it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct JourneyReport {
    /// Its rides and hops.
    pub journey: Journey,
    /// What was chosen, dropped and assumed.
    pub notes: Vec<String>,
    note_values: Vec<Message>,
}

impl Worded for ReplayReport {
    fn reword(&mut self, spelling: &dyn Spelling) {
        self.replay.reword(spelling);
        self.prediction.iter_mut().for_each(|prediction| prediction.reword(spelling));
        self.notes = self.note_values.iter().map(|note| note.spelled(spelling)).collect();
    }
}

impl Worded for JourneyReport {
    fn reword(&mut self, spelling: &dyn Spelling) {
        self.notes = self.note_values.iter().map(|note| note.spelled(spelling)).collect();
    }
}

impl ReplayRule {
    /// The rule of these settings. Any nodes that they describe give way to the trace's.
    pub fn new(settings: Settings) -> Self {
        Self(settings)
    }

    /// Sends many packets, as [`replay`] does, and simulates the rule on the model that fits.
    pub fn replay(
        &self,
        trace: &Trace,
        options: &ReplayOptions,
        mut observer: impl FnMut(&Progress) -> ControlFlow<()>,
    ) -> Result<ReplayReport, Error> {
        let (options, bearing_note) = self.with_bearing(options)?;
        let options = &options;
        let (scenario, fit) = self.scenario_for(fit(trace, options.view))?;
        let share = if fit.is_ok() { 1.0 - PREDICTION_SHARE } else { 1.0 };
        let replay = replay(trace, &scenario, options, |progress| {
            observer(&Progress { fraction: share * progress.fraction, ..*progress })
        })?;
        let note_values = Vec::from_iter(bearing_note);
        let mut report = ReplayReport { replay, prediction: None, notes: Vec::new(), note_values };
        let metrics = &mut report.replay.metrics;
        metrics.warn(self.needless_settings());
        let fit = match fit {
            Ok(fit) => fit,
            Err(why) => {
                let why = message![
                    "there is no prediction, since the model does not fit: ",
                    why.message()
                ];
                metrics.warn([Warning::new("no-prediction", why)]);
                return Ok(report.worded(&Plain));
            }
        };
        match few_neighbours(&scenario) {
            Some(finding) if scenario.region().reach() < LEAST_RANGE => {
                let sentence = finding + "; check its size, in metres";
                metrics.warn([Warning::new("small-region", sentence)]);
            }
            finding => report.note_values.extend(finding.map(|it| it + ", so hops are rare")),
        }
        metrics.warn_of_instant_hops(scenario.mobility().speeds().top());
        let prediction = predict(&scenario, metrics.speed, options.seed, |progress| {
            observer(&Progress { fraction: share + (1.0 - share) * progress.fraction, ..*progress })
        })?;
        let is_new = |warning: &&Warning| !metrics.warning_values().contains(warning);
        let own =
            prediction.warning_values().iter().filter(is_new).map(|it| it.about("prediction"));
        let of_fit = fit.warning_values().iter().map(|warning| warning.about("fit"));
        metrics.warn(Vec::from_iter(of_fit.chain(own)));
        report.note_values.extend(self.range_note(fit.radius));
        let warnings = report.replay.metrics.warning_values();
        let is_unsaid = |note: &&Message| warnings.iter().all(|it| it.message() != *note);
        report.note_values.extend(fit.note_values().iter().filter(is_unsaid).cloned());
        report.prediction = Some(prediction);
        Ok(report.worded(&Plain))
    }

    /// Follows one packet, as [`follow`](crate::follow) does.
    pub fn follow(
        &self,
        trace: &Trace,
        options: &ReplayOptions,
        node: &str,
        time: f64,
    ) -> Result<JourneyReport, Error> {
        let (options, bearing_note) = self.with_bearing(options)?;
        let options = &options;
        // A trace with no area suggests no radius, and the default region stays.
        let radius =
            self.needs_radius().then(|| suggested_radius(trace, options.view).ok()).flatten();
        let rule = self.0.or_disk(radius).rule_for_any_heading()?;
        let radio = self.0.radio()?;
        self.0.check_radio(&radio, &rule)?;
        require_bearing_model(&rule, &radio)?;
        let (journey, undefined_merit) = follow_rule(trace, &rule, &radio, options, node, time)?;
        let mut notes = Vec::from_iter(bearing_note);
        notes.extend(radius.and_then(|radius| self.range_note(radius)));
        let warnings = self.needless_settings().into_iter().chain(undefined_merit);
        notes.extend(warnings.map(|warning| warning.message().clone()));
        notes.extend_from_slice(trace.note_values());
        Ok(JourneyReport { journey, notes: Vec::new(), note_values: notes }.worded(&Plain))
    }

    /// The options with the settings' bearing, unless they have their own, and a note if it is used.
    fn with_bearing(
        &self,
        options: &ReplayOptions,
    ) -> Result<(ReplayOptions, Option<Message>), Error> {
        let turned = options.or_bearing(self.0.bearing()?);
        let bearing = exact(turned.view.bearing);
        let finding = format!("packets go towards the scenario's bearing of {bearing} degrees; ");
        let is_from_scenario = turned.view != options.view;
        let note = is_from_scenario.then(|| message![finding, option("bearing"), " changes it"]);
        Ok((turned, note))
    }

    fn needless_settings(&self) -> Option<Warning> {
        self.0.without(BEARING).needless_on_a_trace()
    }

    /// The rule on the fitted nodes, with that fit. Motion that the model cannot describe can still
    /// be replayed, so the other outcome is the scenario as it was written, with the reason.
    fn scenario_for(
        &self,
        fit: Result<Fit, Error>,
    ) -> Result<(Scenario, Result<Fit, Error>), Error> {
        let as_written = || self.0.or_disk(None).scenario();
        let fit = match fit {
            Ok(fit) => fit,
            Err(why) => return Ok((as_written()?, Err(why))),
        };
        let settings = self.0.or_disk(Some(fit.radius));
        match settings.scenario_of(fit.scenario.mobility().clone(), settings.rule()?) {
            Ok(scenario) => Ok((scenario, Ok(fit))),
            Err(why) => match as_written() {
                Ok(scenario) => Ok((scenario, Err(why))),
                Err(_) => Err(why),
            },
        }
    }

    fn needs_radius(&self) -> bool {
        !self.0.or_disk(None).has_region()
    }

    fn range_note(&self, radius: f64) -> Option<Message> {
        let chosen = format!("the region is a disk of radius {radius}, which suits this trace; ");
        self.needs_radius().then(|| message![chosen, setting("radius", "R"), " changes it"])
    }
}

fn few_neighbours(scenario: &Scenario) -> Option<Message> {
    let neighbours = scenario.mobility().density() * scenario.region().area();
    (neighbours < FEWEST_NEIGHBOURS).then(|| {
        let neighbours = exact(to_digits(neighbours, 2));
        format!("the region holds only {neighbours} nodes on average").into()
    })
}

fn predict(
    scenario: &Scenario,
    replayed: Estimate,
    seed: u64,
    observer: impl FnMut(&Progress) -> ControlFlow<()>,
) -> Result<Metrics, Error> {
    let [tightest, loosest] = PREDICTION_PRECISIONS;
    let wanted = replayed.margin() / replayed.value.abs() / PREDICTION_LEAD;
    let options = SimulateOptions {
        precision: if wanted > tightest { wanted.min(loosest) } else { tightest },
        speed_floor: PREDICTION_SPEED_FLOOR,
        work_budget: Some(PREDICTION_BATCHES),
        seed,
        ..SimulateOptions::default()
    };
    let mut metrics = simulate(scenario, &options, observer)?.metrics;
    metrics.limit_advice_to(&[]);
    Ok(metrics)
}
