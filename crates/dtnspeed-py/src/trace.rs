//! Reading a trace, and the calls `fit` and `replay`.

mod file;
mod frame;
mod generated;
mod loaded;

use std::path::PathBuf;
use std::sync::Arc;

use dtnspeed::{Error, ReplayOptions, ReplayRule, Settings, View, Worded};
use pyo3::prelude::*;
use pythonize::pythonize;

use self::frame::DataFrame;
pub(crate) use self::generated::generate;
pub(crate) use self::loaded::Trace;
use crate::error::exception;
use crate::figure::Figure;
use crate::options::{seed, threads};
use crate::scenario::{Scenario, ScenarioSource};
use crate::spelling::Keywords;
use crate::work::{self, JobState};

#[pyclass(frozen, module = "dtnspeed._native")]
pub(crate) struct TraceOptions {
    reading: dtnspeed::TraceOptions,
    view: View,
    /// The view's bearing, if the caller gave one.
    bearing: Option<f64>,
}

#[pymethods]
impl TraceOptions {
    #[new]
    #[pyo3(signature = (
        *, area, format, columns, frame_rate, coordinates, dates, max_gap, since, until, bearing=None
    ))]
    #[expect(clippy::too_many_arguments, reason = "they are Python's keywords")]
    fn new(
        area: Option<[f64; 4]>,
        format: Option<&str>,
        columns: Option<String>,
        frame_rate: Option<f64>,
        coordinates: Option<&str>,
        dates: Option<&str>,
        max_gap: Option<f64>,
        since: Option<String>,
        until: Option<String>,
        bearing: Option<f64>,
    ) -> PyResult<Self> {
        let (mut reading, mut view) = (dtnspeed::TraceOptions::default(), View::default());
        reading.format = format.map(str::parse).transpose().map_err(exception)?;
        reading.coordinates = coordinates.map(str::parse).transpose().map_err(exception)?;
        reading.date_order = dates.map(str::parse).transpose().map_err(exception)?;
        (reading.columns, reading.frame_rate) = (columns, frame_rate);
        (reading.area, reading.max_gap) = (area, max_gap);
        (reading.since, reading.until) = (since, until);
        view.bearing = bearing.unwrap_or(view.bearing);
        Ok(Self { reading, view, bearing })
    }

    /// Which of a table's columns are needed, given its first rows.
    fn used_columns(&self, head: DataFrame) -> PyResult<Vec<usize>> {
        head.used_columns(&self.reading).map_err(exception)
    }
}

impl TraceOptions {
    /// The rule's settings, with this bearing if one was given.
    pub fn replay_settings(&self, rule: ScenarioSource) -> PyResult<Settings> {
        let settings = rule.settings()?;
        match self.bearing {
            Some(bearing) => settings.towards(bearing).map_err(exception),
            None => Ok(settings),
        }
    }

    pub fn replay_options(&self, seed: Option<u64>) -> ReplayOptions {
        let mut options = ReplayOptions::default();
        (options.view, options.seed) = (self.view, seed.unwrap_or(options.seed));
        options
    }
}

#[derive(FromPyObject)]
pub(crate) enum TraceSource {
    Loaded(Py<Trace>),
    Files(Vec<PathBuf>),
    /// Its first rows in every column, and then all rows in those that are needed.
    DataFrame(DataFrame, DataFrame),
}

impl TraceSource {
    fn read(
        self,
        options: &dtnspeed::TraceOptions,
        state: &JobState,
    ) -> Result<Arc<dtnspeed::Trace>, Error> {
        let trace = match self {
            Self::Loaded(trace) => return Ok(Arc::clone(&trace.get().0)),
            Self::Files(paths) => dtnspeed::Trace::load_all(&paths, options, state.observer())?,
            Self::DataFrame(head, frame) => frame.read(&head, options)?,
        };
        Ok(Arc::new(trace.worded(&Keywords)))
    }
}

/// Returns the command's JSON, with the curves that it plots and the file that it writes.
#[pyfunction]
pub(crate) fn fit<'py>(
    py: Python<'py>,
    trace: TraceSource,
    options: &TraceOptions,
    #[pyo3(from_py_with = threads)] threads: Option<usize>,
    progress: Option<Py<PyAny>>,
) -> PyResult<(Bound<'py, PyAny>, Scenario)> {
    let (reading, view) = (options.reading.clone(), options.view);
    let fit = work::run(py, threads, progress, move |state| {
        dtnspeed::fit(&*trace.read(&reading, state)?, view)
    })?;
    let fit = fit.worded(&Keywords);
    let fields = pythonize(py, &fit)?;
    let curves = fit.curves.iter().map(|c| (c.x_label, c.y_label, c.data.clone(), c.model.clone()));
    fields.set_item("curves", curves.collect::<Vec<_>>())?;
    fields.set_item("toml", fit.to_toml())?;
    fields.set_item("figure", Figure::from(dtnspeed_plot::fit(&fit)))?;
    Ok((fields, Scenario(fit.scenario)))
}

/// Returns the command's JSON, and the scenario that was replayed and predicted.
#[pyfunction]
pub(crate) fn replay<'py>(
    py: Python<'py>,
    trace: TraceSource,
    rule: ScenarioSource,
    options: &TraceOptions,
    #[pyo3(from_py_with = seed)] seed: Option<u64>,
    #[pyo3(from_py_with = threads)] threads: Option<usize>,
    progress: Option<Py<PyAny>>,
) -> PyResult<(Bound<'py, PyAny>, Scenario)> {
    let rule = ReplayRule::new(options.replay_settings(rule)?);
    let (reading, options) = (options.reading.clone(), options.replay_options(seed));
    let report = work::run(py, threads, progress, move |state| {
        rule.replay(&*trace.read(&reading, state)?, &options, state.observer())
    })?;
    let report = report.worded(&Keywords);
    let fields = pythonize(py, &report)?;
    fields.set_item("figure", Figure::from(dtnspeed_plot::replay(&report)))?;
    Ok((fields, Scenario(report.replay.metrics.scenario)))
}

/// Returns the command's JSON, and what it prints as warnings.
#[pyfunction]
pub(crate) fn follow<'py>(
    py: Python<'py>,
    trace: TraceSource,
    rule: ScenarioSource,
    options: &TraceOptions,
    start: (String, String),
    #[pyo3(from_py_with = seed)] seed: Option<u64>,
    #[pyo3(from_py_with = threads)] threads: Option<usize>,
) -> PyResult<(Bound<'py, PyAny>, Vec<String>)> {
    let rule = ReplayRule::new(options.replay_settings(rule)?);
    let (reading, options) = (options.reading.clone(), options.replay_options(seed));
    let (report, figure) = work::run(py, threads, None, move |state| {
        let (node, time) = start;
        let trace = trace.read(&reading, state)?;
        let time = trace.parse_time(&time)?;
        let report = rule.follow(&trace, &options, &node, time)?;
        let figure = dtnspeed_plot::journey(&report.journey, &trace, &node, time);
        Ok((report, figure))
    })?;
    let report = report.worded(&Keywords);
    let fields = pythonize(py, &report.journey)?;
    fields.set_item("figure", Figure::from(figure))?;
    Ok((fields, report.notes))
}
