//! A scenario as a user wrote it, which waits for the keys that a trace or a study will set.

use std::fmt;
use std::path::Path;

use super::Scenario;
use super::draft::Draft;
use super::source::Source;
use crate::Error;

/// Known keys whose values are not checked yet, since what is valid depends on the other keys.
#[derive(Clone, Default)]
pub struct Unchecked(Draft);

impl Unchecked {
    /// The keys of a scenario file, if any, and of `KEY=VALUE` settings.
    pub fn read(
        file: Option<&Path>,
        settings: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Self, Error> {
        let draft = file.map(|path| Draft::parse(Source::load(path)?)).transpose()?;
        Ok(Self(draft.unwrap_or_default().with(settings)?))
    }

    /// The scenario as it was written, with the usual defaults.
    pub fn alone(&self) -> Result<Scenario, Error> {
        Scenario::validate(self.0.clone())
    }

    /// The same, under further settings.
    pub(crate) fn with(&self, settings: &[impl AsRef<str>]) -> Result<Scenario, Error> {
        Scenario::validate(self.0.clone().with(settings)?)
    }

    /// Whether it says anything of the region.
    pub(crate) fn has_region(&self) -> bool {
        self.0.has_region()
    }

    /// The keys that were set by name, but that [`Self::on_mobility_of`] replaces.
    pub(crate) fn mobility_settings(&self) -> Vec<&'static str> {
        self.0.mobility_settings()
    }

    /// The rule on another scenario's nodes and headings, and in its region for want of one.
    pub(crate) fn on_mobility_of(&self, scenario: &Scenario) -> Result<Scenario, Error> {
        Scenario::validate(self.0.clone().on_mobility_of(&scenario.values))
    }
}

impl From<&Scenario> for Unchecked {
    fn from(scenario: &Scenario) -> Self {
        Self(Draft::inherit(&scenario.values))
    }
}

impl fmt::Debug for Unchecked {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Unchecked").finish_non_exhaustive()
    }
}
