//! A routing rule that waits for the nodes that it will run on.

use std::path::Path;

use super::Scenario;
use super::draft::Draft;
use super::source::Source;
use crate::Error;

/// Whether a rule is valid depends on the nodes, so it stays a draft until they are known.
#[derive(Clone, Default)]
pub(crate) struct RuleDraft(Draft);

impl RuleDraft {
    pub fn read(
        file: Option<&Path>,
        settings: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Self, Error> {
        let draft = file.map(|path| Draft::parse(Source::load(path)?)).transpose()?;
        Ok(Self(draft.unwrap_or_default().with(settings)?))
    }

    pub fn of(scenario: &Scenario) -> Self {
        Self(Draft::inherit(&scenario.values))
    }

    /// Whether it says anything of the region.
    pub fn has_region(&self) -> bool {
        self.0.has_region()
    }

    /// The rule on another scenario's nodes and headings, and in its region for want of one.
    pub fn on_mobility_of(&self, scenario: &Scenario) -> Result<Scenario, Error> {
        Scenario::validate(self.0.clone().on_mobility_of(&scenario.values))
    }

    /// The scenario as it was written, with the usual defaults.
    pub fn alone(&self) -> Result<Scenario, Error> {
        Scenario::validate(self.0.clone())
    }
}
