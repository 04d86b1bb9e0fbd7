//! A scenario, either validated or as keys that a call will add to.

use std::path::PathBuf;

use dtnspeed::Settings;
use pyo3::prelude::*;
use pythonize::pythonize;

use crate::error::exception;

#[pyclass(frozen, module = "dtnspeed._native")]
pub(crate) struct Scenario(pub dtnspeed::Scenario);

#[pymethods]
impl Scenario {
    #[new]
    fn new() -> Self {
        Self(dtnspeed::Scenario::default())
    }

    #[staticmethod]
    fn load(path: PathBuf, settings: Vec<String>) -> PyResult<Self> {
        dtnspeed::Scenario::load_with(path, settings).map(Self).map_err(exception)
    }

    #[staticmethod]
    fn from_toml(text: &str) -> PyResult<Self> {
        dtnspeed::Scenario::from_toml(text).map(Self).map_err(exception)
    }

    fn with_settings(&self, settings: Vec<String>) -> PyResult<Self> {
        self.0.with(settings).map(Self).map_err(exception)
    }

    fn to_toml(&self) -> String {
        self.0.to_toml()
    }

    fn to_dict<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        Ok(pythonize(py, &self.0)?)
    }
}

/// A validated scenario, or an optional file and `KEY=VALUE` settings.
#[derive(FromPyObject)]
pub(crate) enum ScenarioSource {
    Validated(Py<Scenario>),
    FileAndSettings(Option<PathBuf>, Vec<String>),
}

impl ScenarioSource {
    /// The keys, not yet validated, for a call that sets some of them itself.
    pub fn settings(self) -> PyResult<Settings> {
        match self {
            Self::Validated(scenario) => Ok(Settings::from(&scenario.get().0)),
            Self::FileAndSettings(file, keys) => {
                Settings::read(file.as_deref(), keys).map_err(exception)
            }
        }
    }
}
