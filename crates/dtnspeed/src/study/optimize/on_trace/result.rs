//! The rules that a search on a trace found.

use std::collections::BTreeMap;

use serde::{Serialize, Serializer};

use crate::study::optimize::result::MergedParameters;
use crate::study::optimize::{Constraint, Family, OptimizeOptions};
use crate::warning::sentences;
use crate::{DeliveryMetrics, Estimate, Message, ProtocolParameters, ProtocolResult, Settings};
use crate::{Spelling, Status, Warning, Worded};

/// The result of [`optimize_on_trace`](super::optimize_on_trace). Its figures are from the held-out
/// part of the trace, unless they are called the search's.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct TraceOptimization {
    /// From the cheapest rule to the dearest. Under a constraint, the one best rule, or the closest
    /// if none meets it. It is never empty.
    ///
    /// Several families give one front after another, or one rule each with the best of all first.
    pub front: Vec<TraceRule>,
    /// For delivery, the usual protocols, with the radio of the best rule, or of the one that
    /// delivers most. Their differences are from that rule.
    pub baselines: Vec<ProtocolResult>,
    /// For delivery, the oracle with that radio, at several weights from cheap to quick.
    pub oracle: Vec<DeliveryMetrics>,
    /// In words, how each baseline differs from the best rule under a constraint.
    pub verdicts: Vec<String>,
    /// For delivery, how many packets the figures are from.
    pub packets: Option<usize>,
    /// For delivery, the age at which a packet was late.
    pub deadline: Option<f64>,
    /// False if the trace was too short to split, so that all figures are the search's own.
    pub is_held_out: bool,
    /// The constraint that was asked for.
    pub constraint: Option<Constraint>,
    /// That of the first rule.
    pub constraint_met: Option<bool>,
    /// `ReducedAccuracy` stands for a constraint that is not met, and for no headway.
    pub status: Status,
    /// What was chosen, dropped and assumed.
    pub notes: Vec<String>,
    /// What to know before relying on the rules.
    pub warnings: Vec<String>,
    /// The seed that gives this result again.
    pub seed: u64,
    #[serde(skip)]
    pub(super) keys: Vec<String>,
    #[serde(skip)]
    pub(super) note_values: Vec<Message>,
    #[serde(skip)]
    warning_values: Vec<Warning>,
}

/// A choice of values, and how it fared on each part of the trace.
///
/// It serialises with its `choices` among its `parameters`, and the held-out figures beside them.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TraceRule {
    /// The family that it was chosen from, if the search was of families.
    pub family: Option<Family>,
    /// The value of each numeric key that the search set, by its full name.
    pub parameters: BTreeMap<String, f64>,
    /// The keys that its family set to a word or a formula: the shape and the merit.
    pub choices: BTreeMap<String, String>,
    /// For a priced rule, the three numbers of its protocol.
    pub protocol: Option<ProtocolParameters>,
    /// On the part of the trace that played no part in choosing it.
    pub held_out: TraceMetrics,
    /// On the part for which it was chosen.
    pub search: TraceMetrics,
    /// Whether it meets the constraint on the search's part, and on the held-out one to within its
    /// 95% interval.
    pub constraint_met: Option<bool>,
    /// The rule, the cost and the radio, as `deliver` or `replay` takes them.
    pub settings: Settings,
}

/// How a rule fares on a trace.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum TraceMetrics {
    /// To a real destination.
    Delivery(DeliveryMetrics),
    /// Towards a distant one.
    Replay(ReplayMetrics),
}

/// The figures of a [`replay`](crate::replay), over several stretches of a trace.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ReplayMetrics {
    /// Progress for each unit of time.
    pub speed: Estimate,
    /// Cost for each unit of progress, if there is clear progress.
    pub cost: Option<Estimate>,
    /// Hops for each unit of time.
    pub hop_rate: Estimate,
}

impl TraceMetrics {
    /// What a search wants more of: the share delivered, or the speed.
    pub fn benefit(&self) -> Estimate {
        match self {
            Self::Delivery(metrics) => metrics.delivered,
            Self::Replay(metrics) => metrics.speed,
        }
    }

    /// What it wants less of: the total cost of a packet, or the cost for each unit of progress.
    pub fn cost(&self) -> Option<Estimate> {
        match self {
            Self::Delivery(metrics) => Some(metrics.total_cost),
            Self::Replay(metrics) => metrics.cost,
        }
    }

    /// Every estimate, by the name of its column.
    #[doc(hidden)]
    pub fn estimates(&self) -> Vec<(&'static str, Option<Estimate>)> {
        match *self {
            Self::Delivery(it) => vec![
                ("delivered", Some(it.delivered)),
                ("delay", Some(it.delay)),
                ("total_cost", Some(it.total_cost)),
                ("transmissions", Some(it.transmissions)),
            ],
            Self::Replay(it) => {
                vec![("speed", Some(it.speed)), ("cost", it.cost), ("hop_rate", Some(it.hop_rate))]
            }
        }
    }
}

impl TraceOptimization {
    pub(super) fn empty(options: &OptimizeOptions) -> Self {
        Self {
            front: Vec::new(),
            baselines: Vec::new(),
            oracle: Vec::new(),
            verdicts: Vec::new(),
            packets: None,
            deadline: None,
            is_held_out: false,
            constraint: options.constraint,
            constraint_met: None,
            status: Status::Converged,
            notes: Vec::new(),
            warnings: Vec::new(),
            seed: options.seed,
            keys: Vec::new(),
            note_values: Vec::new(),
            warning_values: Vec::new(),
        }
    }

    /// The [`warnings`](Self::warnings) as values, each with a code.
    pub fn warning_values(&self) -> &[Warning] {
        &self.warning_values
    }

    /// The keys that the search set, in full. Each is among the `parameters` or the `choices` of some
    /// rule.
    pub fn keys(&self) -> &[String] {
        &self.keys
    }

    /// Adds those of the warnings that are not there yet.
    pub(super) fn warn(&mut self, warnings: impl IntoIterator<Item = Warning>) {
        for warning in warnings {
            if !self.warning_values.contains(&warning) {
                self.warning_values.push(warning);
            }
        }
    }
}

impl Worded for TraceOptimization {
    fn reword(&mut self, spelling: &dyn Spelling) {
        self.notes = self.note_values.iter().map(|note| note.spelled(spelling)).collect();
        self.warnings = sentences(&self.warning_values, spelling);
    }
}

impl TraceRule {
    /// What the search set a key to, as a setting would spell it. `None` if it left the key alone.
    pub fn value_of(&self, key: &str) -> Option<String> {
        self.merged_parameters().value_of(key)
    }

    fn merged_parameters(&self) -> MergedParameters<'_> {
        MergedParameters { choices: &self.choices, numbers: &self.parameters }
    }
}

impl Serialize for TraceRule {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct RuleFields<'a> {
            family: Option<Family>,
            parameters: MergedParameters<'a>,
            #[serde(skip_serializing_if = "Option::is_none")]
            protocol: Option<ProtocolParameters>,
            #[serde(flatten)]
            held_out: TraceMetrics,
            search: TraceMetrics,
            constraint_met: Option<bool>,
            scenario: &'a Settings,
        }
        let Self { family, protocol, held_out, search, constraint_met, .. } = *self;
        let (parameters, scenario) = (self.merged_parameters(), &self.settings);
        RuleFields { family, parameters, protocol, held_out, search, constraint_met, scenario }
            .serialize(serializer)
    }
}
