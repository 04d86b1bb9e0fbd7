//! Settings, as the studies take them.

use std::path::Path;

use crate::{Error, Scenario, Settings};

/// Known keys whose values are not checked yet.
#[derive(Clone, Debug, Default)]
pub struct Unchecked(pub Settings);

impl Unchecked {
    /// The keys of a scenario file, if any, and of `KEY=VALUE` settings.
    pub fn read(
        file: Option<&Path>,
        settings: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Self, Error> {
        Settings::read(file, settings).map(Self)
    }

    /// The scenario as it was written, with the usual defaults.
    pub fn alone(&self) -> Result<Scenario, Error> {
        self.0.scenario()
    }

    pub(crate) fn with(&self, settings: &[impl AsRef<str>]) -> Result<Scenario, Error> {
        self.0.with(settings)?.scenario()
    }
}

impl From<&Scenario> for Unchecked {
    fn from(scenario: &Scenario) -> Self {
        Self(scenario.into())
    }
}
