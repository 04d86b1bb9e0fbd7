//! `optimize`.

use dtnspeed::{Constraint, Family, KeyRange, Worded};
use dtnspeed::{optimize_families_from_settings, optimize_from_settings};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pythonize::pythonize;

use crate::error::exception;
use crate::figure::Figure;
use crate::options::{seed, threads};
use crate::scenario::{Scenario, ScenarioSource};
use crate::spelling::Keywords;
use crate::work;

#[pyclass(frozen, module = "dtnspeed._native")]
pub(crate) struct OptimizeOptions(pub dtnspeed::OptimizeOptions);

#[pymethods]
impl OptimizeOptions {
    #[new]
    #[pyo3(signature = (*, min_speed, min_delivered, max_cost, precision, seed, max_seconds))]
    fn new(
        min_speed: Option<f64>,
        min_delivered: Option<f64>,
        max_cost: Option<f64>,
        precision: Option<f64>,
        #[pyo3(from_py_with = seed)] seed: Option<u64>,
        max_seconds: Option<f64>,
    ) -> PyResult<Self> {
        let mut constraints = (min_speed.map(Constraint::MinSpeed).into_iter())
            .chain(min_delivered.map(Constraint::MinDelivered))
            .chain(max_cost.map(Constraint::MaxCost));
        let mut options = dtnspeed::OptimizeOptions::default();
        options.constraint = constraints.next();
        if constraints.next().is_some() {
            let problem = match min_delivered {
                Some(_) => "give only one of min_delivered, min_speed and max_cost",
                None => "give min_speed or max_cost, not both",
            };
            return Err(PyValueError::new_err(problem));
        }
        options.precision = precision;
        options.seed = seed.unwrap_or(options.seed);
        options.max_seconds = max_seconds;
        Ok(Self(options))
    }
}

/// Each of `over` is `KEY=LOW:HIGH`, unless there are `families` instead. Returns the command's
/// JSON, the scenario of each rule, and the CSV.
#[pyfunction]
pub(crate) fn optimize<'py>(
    py: Python<'py>,
    scenario: ScenarioSource,
    over: Vec<String>,
    families: Option<Vec<String>>,
    options: &OptimizeOptions,
    #[pyo3(from_py_with = threads)] threads: Option<usize>,
    progress: Option<Py<PyAny>>,
) -> PyResult<(Bound<'py, PyAny>, Vec<Scenario>, String)> {
    let (settings, ranges) = (scenario.settings()?, ranges(&over)?);
    let families = families.as_deref().map(self::families).transpose()?;
    let (options, plotted) = (options.0.clone(), ranges.clone());
    let found = work::run(py, threads, progress, move |state| match families {
        Some(families) => {
            optimize_families_from_settings(&settings, &families, &options, state.observer())
        }
        None => optimize_from_settings(&settings, &ranges, &options, state.observer()),
    })?;
    let (found, mut csv) = (found.worded(&Keywords), Vec::new());
    found.write_csv(&mut csv)?;
    let fields = pythonize(py, &found)?;
    let title = dtnspeed_plot::front_title(&found);
    fields
        .set_item("_figure", Figure::from(dtnspeed_plot::front(&found, &plotted).title(&title)))?;
    fields.set_item("_title", title)?;
    let scenarios = found.front.into_iter().map(|rule| Scenario(rule.metrics.scenario));
    Ok((fields, scenarios.collect(), String::from_utf8(csv)?))
}

pub(crate) fn ranges(texts: &[String]) -> PyResult<Vec<KeyRange>> {
    texts.iter().map(|text| KeyRange::parse(text).map_err(exception)).collect()
}

pub(crate) fn families(names: &[String]) -> PyResult<Vec<Family>> {
    names.iter().map(|name| name.parse().map_err(exception)).collect()
}
