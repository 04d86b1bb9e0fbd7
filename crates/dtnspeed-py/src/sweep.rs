//! `sweep`, in this process or in batches for other ones.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use dtnspeed::internal::{batch, is_file_of_trace, is_same_file, shown, sweep_files, table_axes};
use dtnspeed::{Engine, SweepOptions};
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyFloat, PyList};
use pythonize::pythonize;

use crate::deliver::DeliveryRequest;
use crate::error::exception;
use crate::figure::Figure;
use crate::options::{SimulateOptions, SolveOptions, seed, threads};
use crate::scenario::ScenarioSource;
use crate::spelling::Keywords;
use crate::trace::{Trace, TraceOptions};
use crate::work;

#[pyclass(frozen, module = "dtnspeed._native")]
pub(crate) struct Axis(dtnspeed::Axis);

#[pymethods]
impl Axis {
    /// Takes no more of `values` than a grid can hold, so they may be endless.
    #[new]
    fn new(key: &str, values: &Bound<'_, PyAny>) -> PyResult<Self> {
        let mut fault = Ok(());
        let texts = values.try_iter()?.map(|value| value?.extract::<String>());
        let texts = texts.map_while(|text| text.map_err(|error| fault = Err(error)).ok());
        let axis = dtnspeed::Axis::new(key, texts);
        fault.and(axis.map(Self).map_err(exception))
    }

    #[staticmethod]
    fn parse(text: &str) -> PyResult<Self> {
        dtnspeed::Axis::parse(text).map(Self).map_err(exception)
    }
}

/// A trace as a worker keeps it for all its batches.
#[pyclass(frozen, module = "dtnspeed._native")]
pub(crate) struct HashedTrace(batch::HashedTrace);

#[pymethods]
impl HashedTrace {
    #[new]
    fn new(py: Python<'_>, trace: &Trace) -> Self {
        Self(py.detach(|| batch::HashedTrace::new(Arc::clone(&trace.0))))
    }
}

#[pyclass(module = "dtnspeed._native")]
pub(crate) struct Sweep {
    /// `None` once closed.
    sweep: Option<dtnspeed::Sweep>,
}

#[pymethods]
impl Sweep {
    #[new]
    fn new(
        scenario: ScenarioSource,
        axes: Vec<PyRef<'_, Axis>>,
        engine: Option<&str>,
        solving: &SolveOptions,
        sampling: &SimulateOptions,
        speed_floor: Option<f64>,
    ) -> PyResult<Self> {
        let mut options = SweepOptions::default();
        (options.solve, options.simulate) = (solving.0.clone(), sampling.0.clone());
        options.simulate.speed_floor = speed_floor.unwrap_or(options.simulate.speed_floor);
        match engine {
            None => {}
            Some("analysis") => options.engines = vec![Engine::Analysis],
            Some("simulation") => options.engines = vec![Engine::Simulation],
            Some("both") => options.engines = vec![Engine::Analysis, Engine::Simulation],
            Some(other) => {
                return Err(PyValueError::new_err(format!(
                    "engine is `{other}`, but must be analysis, simulation or both"
                )));
            }
        }
        let axes: Vec<_> = axes.iter().map(|axis| axis.0.clone()).collect();
        let sweep = dtnspeed::Sweep::from_settings(&scenario.settings()?, axes, options);
        Ok(Self { sweep: Some(sweep.map_err(exception)?) })
    }

    /// By delivery if there is a `request`, which then has the seed, and else by replay.
    #[staticmethod]
    fn on_trace(
        py: Python<'_>,
        trace: &Trace,
        scenario: ScenarioSource,
        axes: Vec<PyRef<'_, Axis>>,
        options: &TraceOptions,
        request: Option<&DeliveryRequest>,
        #[pyo3(from_py_with = seed)] seed: Option<u64>,
    ) -> PyResult<Self> {
        let axes: Vec<_> = axes.iter().map(|axis| axis.0.clone()).collect();
        let (trace, settings) = (Arc::clone(&trace.0), options.replay_settings(scenario)?);
        let sweep = py.detach(|| match request {
            Some(request) => dtnspeed::Sweep::delivery(trace, &settings, axes, &request.options),
            None => dtnspeed::Sweep::replay(trace, &settings, axes, &options.replay_options(seed)),
        });
        Ok(Self { sweep: Some(sweep.map_err(exception)?) })
    }

    /// The table must not replace any of the `inputs`, each with what it is, nor join a trace's folder.
    fn store_in(
        &mut self,
        py: Python<'_>,
        path: PathBuf,
        force: bool,
        inputs: Vec<(String, PathBuf)>,
    ) -> PyResult<usize> {
        for (role, input) in &inputs {
            let is_replaced = |output: &PathBuf| {
                is_same_file(output, input)
                    || (role == "trace" && is_file_of_trace(output, &[input.as_path()]))
            };
            if sweep_files(&path).iter().any(is_replaced) {
                return Err(PyValueError::new_err(format!(
                    "the sweep would replace its own {role}, `{}`; choose another name for out",
                    shown(input)
                )));
            }
        }
        let sweep = self.sweep.as_mut().ok_or_else(closed)?;
        py.detach(|| sweep.store_in(path, force)).map_err(exception)
    }

    /// Computes what is missing, and puts the file in order. An exception closes the sweep.
    fn run(
        &mut self,
        py: Python<'_>,
        #[pyo3(from_py_with = threads)] threads: Option<usize>,
        progress: Option<Py<PyAny>>,
    ) -> PyResult<()> {
        let mut sweep = self.sweep.take().ok_or_else(closed)?;
        let job = move |state: &work::JobState| sweep.run(state.observer()).map(|_| sweep);
        self.sweep = Some(work::run_with_files(py, threads, progress, job)?);
        Ok(())
    }

    fn size(&self) -> PyResult<usize> {
        Ok(self.open()?.size())
    }

    fn rows_per_run(&self) -> PyResult<usize> {
        Ok(batch::rows_per_run(self.open()?))
    }

    fn notes(&self) -> PyResult<Vec<String>> {
        Ok(self.open()?.notes().iter().map(|note| note.spelled(&Keywords)).collect())
    }

    /// The first row of each run still to compute, by the name of their engine.
    fn missing(&self) -> PyResult<BTreeMap<String, Vec<usize>>> {
        let mut rows = BTreeMap::<_, Vec<_>>::new();
        for (row, engine) in batch::missing(self.open()?) {
            rows.entry(engine.to_string()).or_default().push(row);
        }
        Ok(rows)
    }

    fn batch(&self, rows: Vec<usize>) -> PyResult<String> {
        Ok(batch::pack(self.open()?, rows))
    }

    #[staticmethod]
    fn answer(
        py: Python<'_>,
        batch: String,
        trace: Option<&HashedTrace>,
        patience: f64,
        #[pyo3(from_py_with = threads)] threads: Option<usize>,
        progress: Option<Py<PyAny>>,
    ) -> PyResult<String> {
        let patience = Duration::try_from_secs_f64(patience).unwrap_or(Duration::MAX);
        let trace = trace.map(|trace| trace.0.clone());
        work::run(py, threads, progress, move |state| {
            batch::answer(&batch, trace.as_ref(), patience, state.observer())
        })
    }

    fn record(&mut self, answer: &str) -> PyResult<usize> {
        batch::record(self.sweep.as_mut().ok_or_else(closed)?, answer).map_err(exception)
    }

    fn warnings(&self) -> PyResult<Vec<String>> {
        let warnings = self.open()?.warning_values();
        Ok(warnings.iter().map(|warning| warning.message().spelled(&Keywords)).collect())
    }

    /// The CSV's columns as lists, with NaN for an empty cell.
    fn columns<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let (columns, empty) = (PyDict::new(py), PyFloat::new(py, f64::NAN).into_any());
        for row in self.open()?.rows() {
            py.check_signals()?;
            for (name, cell) in pythonize(py, &row)?.cast_into::<PyDict>()? {
                let cell = if cell.is_none() { &empty } else { &cell };
                match columns.get_item(&name)? {
                    Some(column) => column.cast::<PyList>()?.append(cell)?,
                    None => columns.set_item(name, [cell])?,
                }
            }
        }
        Ok(columns)
    }

    /// It is laid out now, since the sweep is closed before anyone asks for it.
    fn figure(&self, py: Python<'_>) -> PyResult<Figure> {
        let sweep = self.open()?;
        dtnspeed_plot::check_sweep(&table_axes(sweep))
            .map_err(|cause| PyValueError::new_err(cause.to_string()))?;
        Ok(py.detach(|| dtnspeed_plot::sweep(sweep)).into())
    }

    /// Unlocks the file. A traceback that holds this object would otherwise keep it locked.
    fn close(&mut self) {
        self.sweep = None;
    }
}

impl Sweep {
    fn open(&self) -> PyResult<&dtnspeed::Sweep> {
        self.sweep.as_ref().ok_or_else(closed)
    }
}

fn closed() -> PyErr {
    PyRuntimeError::new_err("the sweep is closed")
}
