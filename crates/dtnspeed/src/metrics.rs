//! The answer that every engine gives.

use serde::Serialize;

use crate::message::Plain;
use crate::warning::sentences;
use crate::{Scenario, Spelling, Warning, Worded};

/// A packet that is more than this many times as fast as the fastest node draws a warning.
const MOST_NODE_SPEEDS: f64 = 20.0;

/// A number with its error.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Estimate {
    /// The best value.
    pub value: f64,
    /// The numerical error of a solved value, or one standard error of a sampled one.
    pub error: f64,
    /// The 95% confidence interval of a sampled value.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub interval: Option<[f64; 2]>,
    /// Whether all that is known is that the true value is at least `value`, perhaps by far. The
    /// error is then nominal, and equal to the value.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub lower_bound: bool,
}

impl Estimate {
    pub(crate) fn solved(value: f64, error: f64) -> Self {
        Self { value, error, interval: None, lower_bound: false }
    }

    pub(crate) fn at_least(value: f64) -> Self {
        Self { value, error: value.abs(), interval: None, lower_bound: true }
    }

    pub(crate) fn sampled(value: f64, error: f64, half_width: f64) -> Self {
        Self {
            interval: Some([value - half_width, value + half_width]),
            ..Self::solved(value, error)
        }
    }

    /// The same estimate in a unit that is `factor` times smaller.
    pub(crate) fn scaled(self, factor: f64) -> Self {
        Self {
            value: self.value * factor,
            error: self.error * factor,
            interval: self.interval.map(|bounds| bounds.map(|bound| bound * factor)),
            ..self
        }
    }

    /// How far the true value may lie from `value`: the interval's half-width, or else the error.
    pub(crate) fn margin(&self) -> f64 {
        self.interval.map_or(self.error, |[low, high]| (high - low) / 2.0)
    }

    /// Whether the value is far enough above zero to divide by.
    pub(crate) fn is_clearly_positive(&self) -> bool {
        self.value > if self.lower_bound { 0.0 } else { 2.0 * self.margin() }
    }
}

/// Why an engine stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Status {
    /// The precision, or the packet time, that was asked for was reached.
    Converged,
    /// The engine reached its own limit first. The errors say what it achieved.
    ReducedAccuracy,
    /// The time allowed ran out first.
    BudgetSpent,
    /// The observer asked to stop.
    Cancelled,
}

/// How fast a packet travels and what that costs, in the scenario's units.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Metrics {
    /// V_p: progress towards the destination per unit time.
    pub speed: Estimate,
    /// C_p: transmission cost per unit of progress. `None` where the packet makes no headway.
    #[serde(serialize_with = "serialize_cost")]
    pub cost: Option<Estimate>,
    /// Transmissions per unit time.
    pub hop_rate: Estimate,
    /// Why the engine stopped.
    pub status: Status,
    /// What to know before relying on the numbers.
    pub warnings: Vec<String>,
    /// The scenario that was run.
    pub scenario: Scenario,
    #[serde(skip)]
    warning_values: Vec<Warning>,
}

impl Worded for Metrics {
    fn reword(&mut self, spelling: &dyn Spelling) {
        self.warnings = sentences(&self.warning_values, spelling);
    }
}

impl Metrics {
    /// The [`warnings`](Self::warnings) as values, each with a code.
    pub fn warning_values(&self) -> &[Warning] {
        &self.warning_values
    }

    pub(crate) fn retain_warnings(&mut self, keep: impl FnMut(&Warning) -> bool) {
        self.warning_values.retain(keep);
        self.reword(&Plain);
    }

    /// For an engine that ran on behalf of a caller, which passes on only these of its options.
    pub(crate) fn limit_advice_to(&mut self, options: &[&str]) {
        self.warning_values.iter_mut().for_each(|warning| *warning = warning.limited_to(options));
        self.reword(&Plain);
    }

    /// Explains a speed far above `top_speed`, the nodes' own. A lower bound has its own warning.
    pub(crate) fn warn_of_instant_hops(&mut self, top_speed: f64) {
        let is_too_fast =
            !self.speed.lower_bound && self.speed.value > MOST_NODE_SPEEDS * top_speed;
        if is_too_fast && self.scenario.radio().hop_time() == 0.0 {
            self.warn([Warning::new("instant-hops", format!(
                "the packet is over {MOST_NODE_SPEEDS} times as fast as any node, because hops take \
                 no time here; a real radio would slow it, so set radio.beacon and radio.hop_time"
            ))]);
        }
    }

    pub(crate) fn warn(&mut self, warnings: impl IntoIterator<Item = Warning>) {
        for warning in warnings {
            self.warnings.push(warning.to_string());
            self.warning_values.push(warning);
        }
    }

    /// Scales an engine's estimates back to the scenario's units. The cost is dropped, with a
    /// warning, unless the speed is clearly positive.
    pub(crate) fn from_engine_units(
        scenario: &Scenario,
        speed: Estimate,
        cost: Estimate,
        hop_rate: Estimate,
        status: Status,
    ) -> Self {
        let units = scenario.network().rule.units;
        let cost = speed.is_clearly_positive().then(|| cost.scaled(1.0 / units.length));
        let hop_rate = hop_rate.scaled(1.0 / units.time());
        let mut metrics = Self::new(scenario, speed.scaled(units.speed), cost, hop_rate, status);
        metrics.warn_of_instant_hops(units.speed);
        metrics
    }

    /// In the scenario's units. There is no cost where the packet makes no headway.
    pub(crate) fn new(
        scenario: &Scenario,
        speed: Estimate,
        cost: Option<Estimate>,
        hop_rate: Estimate,
        status: Status,
    ) -> Self {
        let mut warnings = scenario.notes();
        if cost.is_none() {
            let may_be_noise = speed.interval.is_some_and(|[_, high]| high > 0.0);
            let remedy = if may_be_noise {
                "a longer run or trace may tell its speed from zero"
            } else {
                "try a larger region, or a rule that favours nodes ahead"
            };
            warnings.push(Warning::new("no-headway", format!(
                "the packet makes no measurable headway, so it has no cost per unit of progress; \
                 {remedy}"
            )));
        }
        Self {
            speed,
            cost,
            hop_rate,
            status,
            warnings: warnings.iter().map(Warning::to_string).collect(),
            warning_values: warnings,
            scenario: scenario.clone(),
        }
    }
}

/// A missing cost keeps the shape of an estimate, so that `cost.value` is `null` for scripts.
fn serialize_cost<S: serde::Serializer>(
    cost: &Option<Estimate>,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    #[derive(Serialize)]
    struct Missing {
        value: Option<f64>,
        error: Option<f64>,
    }
    match cost {
        Some(cost) => cost.serialize(serializer),
        None => Missing { value: None, error: None }.serialize(serializer),
    }
}
