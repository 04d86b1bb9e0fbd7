//! The rules that a search found.

use std::collections::BTreeMap;

use serde::{Serialize, Serializer};

use super::family::Family;
use super::options::Constraint;
use crate::model::key;
use crate::study::evaluator::Engine;
use crate::warning::sentences;
use crate::{Metrics, ProtocolParameters, Spelling, Status, Warning, Worded};

/// The result of [`optimize`](super::optimize).
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Optimization {
    /// From the slowest and cheapest rule to the fastest. Under a constraint, the one best rule, or
    /// the closest if none meets it. It is never empty.
    ///
    /// Several families give one front after another, in the order asked for. Under a constraint
    /// they give one rule each, the best of all first.
    pub front: Vec<Rule>,
    /// The constraint that was asked for.
    pub constraint: Option<Constraint>,
    /// Whether the first rule's fresh run meets the constraint, if there is one.
    pub constraint_met: Option<bool>,
    /// `ReducedAccuracy` also stands for a constraint that is not met, and for no headway.
    pub status: Status,
    /// What to know before relying on the rules.
    pub warnings: Vec<String>,
    /// The seed that gives this result again.
    pub seed: u64,
    #[serde(skip)]
    pub(super) warning_values: Vec<Warning>,
    /// See [`Self::keys`].
    #[serde(skip)]
    pub(super) keys: Vec<String>,
    /// The engine that evaluated the rules.
    #[serde(skip)]
    pub(super) engine: Engine,
}

impl Optimization {
    /// The [`warnings`](Self::warnings) as values, each with a code.
    pub fn warning_values(&self) -> &[Warning] {
        &self.warning_values
    }

    /// The keys that the search set, in full: in the order of the ranges, or for families in the
    /// order of a scenario file. Each is among the `parameters` or the `choices` of some rule.
    pub fn keys(&self) -> &[String] {
        &self.keys
    }

    /// Adds those of the warnings that are not there yet.
    pub(super) fn warn(&mut self, warnings: impl IntoIterator<Item = Warning>) {
        for warning in warnings {
            if !self.warning_values.contains(&warning) {
                self.warnings.push(warning.to_string());
                self.warning_values.push(warning);
            }
        }
    }

    /// Takes in the rules and the warnings of another family.
    pub(super) fn append(&mut self, other: Self) {
        self.front.extend(other.front);
        self.warn(other.warning_values);
        let is_set = |key: &String| self.keys.contains(key) || other.keys.contains(key);
        self.keys = key::ALL.iter().map(|key| key.path.to_owned()).filter(is_set).collect();
    }
}

impl Worded for Optimization {
    fn reword(&mut self, spelling: &dyn Spelling) {
        self.warnings = sentences(&self.warning_values, spelling);
        self.front.iter_mut().for_each(|rule| rule.reword(spelling));
    }
}

/// A choice of values, and what a fresh simulation of it showed.
///
/// It serialises with its `choices` among its `parameters`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Rule {
    /// The family that it was chosen from, if the search was of families.
    pub family: Option<Family>,
    /// The value of each numeric key that the search set, by its full name.
    pub parameters: BTreeMap<String, f64>,
    /// The keys that its family set to a word or a formula: the shape and the merit.
    pub choices: BTreeMap<String, String>,
    /// For a priced rule, the three numbers of its protocol: see [`Potential::protocol`](crate::Potential::protocol).
    pub protocol: Option<ProtocolParameters>,
    /// The estimates, and the whole scenario.
    pub metrics: Metrics,
    /// Whether its fresh run meets the constraint, if there is one.
    pub constraint_met: Option<bool>,
    /// The seed of the fresh simulation.
    pub seed: u64,
}

impl Rule {
    /// What the search set a key to, as a setting would spell it. `None` if it left the key alone.
    pub fn value_of(&self, key: &str) -> Option<String> {
        MergedParameters { choices: &self.choices, numbers: &self.parameters }.value_of(key)
    }
}

impl Worded for Rule {
    fn reword(&mut self, spelling: &dyn Spelling) {
        self.metrics.reword(spelling);
    }
}

impl Serialize for Rule {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct RuleFields<'a> {
            family: Option<Family>,
            parameters: MergedParameters<'a>,
            #[serde(skip_serializing_if = "Option::is_none")]
            protocol: Option<ProtocolParameters>,
            #[serde(flatten)]
            metrics: &'a Metrics,
            constraint_met: Option<bool>,
            seed: u64,
        }
        let Self { family, protocol, constraint_met, seed, ref metrics, .. } = *self;
        let parameters = MergedParameters { choices: &self.choices, numbers: &self.parameters };
        RuleFields { family, parameters, protocol, metrics, constraint_met, seed }
            .serialize(serializer)
    }
}

/// All the keys that a search set in one rule.
#[derive(Serialize)]
pub(super) struct MergedParameters<'a> {
    #[serde(flatten)]
    pub choices: &'a BTreeMap<String, String>,
    #[serde(flatten)]
    pub numbers: &'a BTreeMap<String, f64>,
}

impl MergedParameters<'_> {
    pub fn value_of(&self, key: &str) -> Option<String> {
        let number = self.numbers.get(key).map(|number| format!("{number:?}"));
        number.or_else(|| self.choices.get(key).cloned())
    }
}
