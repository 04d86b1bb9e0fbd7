//! `solve`, `simulate` and `compare`.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::Instant;

use dtnspeed::{Error, Laws, Method, Simulation, Solution, Table, Worded, solve_with_observer};
use pyo3::prelude::*;
use pyo3::types::{IntoPyDict, PyBytes, PyDict};
use pythonize::pythonize;

use crate::error::exception;
use crate::figure::Figure;
use crate::options::{SimulateOptions, SolveOptions, threads};
use crate::scenario::Scenario;
use crate::spelling::Keywords;
use crate::work;

const QUICK_PRECISION: f64 = 1e-5;

#[pyfunction]
pub(crate) fn solve<'py>(
    py: Python<'py>,
    scenario: &Scenario,
    options: &SolveOptions,
    #[pyo3(from_py_with = threads)] threads: Option<usize>,
) -> PyResult<Bound<'py, PyAny>> {
    let (scenario, options) = (&scenario.0, &options.0);
    // One that turns out to be long gives up at its first report, and starts again where Ctrl-C works.
    let attempt = || solve_with_observer(scenario, options, |_| ControlFlow::Break(()));
    let result = match is_quick(scenario, options).then(|| py.detach(attempt)) {
        None | Some(Err(Error::Cancelled)) => {
            let (scenario, options) = (scenario.clone(), options.clone());
            work::run(py, threads, None, move |state| {
                solve_with_observer(&scenario, &options, state.observer())
            })?
        }
        Some(result) => result.map_err(exception)?,
    };
    solution(py, &result.worded(&Keywords))
}

/// Whether this `solve` usually ends within milliseconds, and so can start on the calling thread,
/// deaf to Ctrl-C. Handing it to another thread would add a tenth to its time.
fn is_quick(scenario: &dtnspeed::Scenario, options: &dtnspeed::SolveOptions) -> bool {
    options.method == Method::Quadrature
        && options.precision.is_none_or(|precision| precision >= QUICK_PRECISION)
        && scenario.rule().potential().pull() == 0.0
}

/// How long the library alone takes over the default `solve`, for the benchmark of this layer.
#[pyfunction]
pub(crate) fn seconds_to_solve(scenario: &Scenario) -> PyResult<f64> {
    let started = Instant::now();
    dtnspeed::solve(&scenario.0, &Default::default()).map_err(exception)?;
    Ok(started.elapsed().as_secs_f64())
}

#[pyfunction]
pub(crate) fn simulate<'py>(
    py: Python<'py>,
    scenario: &Scenario,
    options: &SimulateOptions,
    #[pyo3(from_py_with = threads)] threads: Option<usize>,
    progress: Option<Py<PyAny>>,
) -> PyResult<Bound<'py, PyAny>> {
    let (scenario, options) = (scenario.0.clone(), options.0.clone());
    let result = work::run(py, threads, progress, move |state| {
        dtnspeed::simulate(&scenario, &options, state.observer())
    })?;
    simulation(py, &Arc::new(result.worded(&Keywords)), |it| it)
}

#[pyfunction]
pub(crate) fn compare<'py>(
    py: Python<'py>,
    scenario: &Scenario,
    solving: &SolveOptions,
    sampling: &SimulateOptions,
    #[pyo3(from_py_with = threads)] threads: Option<usize>,
    progress: Option<Py<PyAny>>,
) -> PyResult<Bound<'py, PyAny>> {
    let scenario = scenario.0.clone();
    let (solving, sampling) = (solving.0.clone(), sampling.0.clone());
    let both = work::run(py, threads, progress, move |state| {
        dtnspeed::compare(&scenario, &solving, &sampling, state.observer())
    })?;
    let both = Arc::new(both.worded(&Keywords));
    let fields = pythonize(py, &*both)?;
    fields.set_item("analysis", solution(py, &both.analysis)?)?;
    fields.set_item("simulation", simulation(py, &both, |it| &it.simulation)?)?;
    let figures = PyDict::new(py);
    if both.simulation.laws.is_some() || !both.simulation.path.is_empty() {
        figures.set_item("comparison", Figure::of(&both, dtnspeed_plot::comparison))?;
    }
    if both.simulation.laws.is_some() {
        let figure = Figure::of(&both, |it| {
            dtnspeed_plot::laws(it.analysis.laws().as_ref(), it.simulation.laws.as_ref())
        });
        figures.set_item("laws", figure)?;
    }
    fields.set_item("figures", figures)?;
    Ok(fields)
}

/// The command's JSON, and the tables that it writes to files.
fn solution<'py>(py: Python<'py>, solution: &Solution) -> PyResult<Bound<'py, PyAny>> {
    let fields = pythonize(py, solution)?;
    if let Some(details) = &solution.details {
        let columns = |table: &Table| table.columns().into_py_dict(py);
        fields.set_item("details", (columns(&details.kinds)?, columns(&details.hops)?))?;
    }
    let solved = py.detach(|| solution.laws());
    fields.set_item("laws", laws(py, solved.as_ref())?)?;
    let figure = solved.map(|laws| Figure::new(move || dtnspeed_plot::laws(Some(&laws), None)));
    fields.set_item("figure", figure)?;
    Ok(fields)
}

/// The command's JSON, and the tables that it writes to files.
fn simulation<'py, Owner: Send + Sync + 'static>(
    py: Python<'py>,
    owner: &Arc<Owner>,
    part: fn(&Owner) -> &Simulation,
) -> PyResult<Bound<'py, PyAny>> {
    let simulation = part(owner);
    let fields = pythonize(py, simulation)?;
    fields.set_item("path", pythonize(py, &simulation.path)?)?;
    fields.set_item("laws", laws(py, simulation.laws.as_ref())?)?;
    fields.set_item(
        "trip_table",
        simulation.trips.as_ref().map(|it| packed(py, &it.table)).transpose()?,
    )?;
    let figures = PyDict::new(py);
    if !simulation.path.is_empty() {
        let distance = simulation.trips.as_ref().map(|trips| trips.distance);
        let draw = move |it: &Owner| dtnspeed_plot::path(&part(it).path, distance);
        figures.set_item("path", Figure::of(owner, draw))?;
    }
    if let Some(trips) = &simulation.trips {
        // Laid out now, so that a million trips are not kept twice.
        figures.set_item("trips", Figure::from(py.detach(|| dtnspeed_plot::trips(trips))))?;
    }
    if simulation.laws.is_some() {
        let draw = move |it: &Owner| dtnspeed_plot::laws(None, part(it).laws.as_ref());
        figures.set_item("laws", Figure::of(owner, draw))?;
    }
    fields.set_item("figures", figures)?;
    Ok(fields)
}

fn laws<'py>(py: Python<'py>, laws: Option<&Laws>) -> PyResult<Option<Vec<Bound<'py, PyDict>>>> {
    laws.map(|laws| laws.tables().into_iter().map(|table| packed(py, table)).collect()).transpose()
}

/// Each column as the bytes of its floats. Lists would take 100 MB for a million trips.
fn packed<'py>(py: Python<'py>, table: &Table) -> PyResult<Bound<'py, PyDict>> {
    let columns = PyDict::new(py);
    for (name, values) in table.columns() {
        let bytes = PyBytes::new_with(py, size_of_val(values), |bytes| {
            let places = bytes.chunks_mut(size_of::<f64>()).zip(values);
            places.for_each(|(place, value)| place.copy_from_slice(&value.to_ne_bytes()));
            Ok(())
        })?;
        columns.set_item(name, bytes)?;
    }
    Ok(columns)
}
