//! Keyword arguments as the engines' options.

use dtnspeed::parse_duration;
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;

use crate::error::{exception, integer_in};

/// For `#[pyo3(from_py_with)]`.
pub(crate) fn threads(argument: &Bound<'_, PyAny>) -> PyResult<Option<usize>> {
    let number: Option<i128> = argument.extract()?;
    number.map(|number| integer_in("threads", number, 1..=1024)).transpose()
}

/// For `#[pyo3(from_py_with)]`.
pub(crate) fn seed(argument: &Bound<'_, PyAny>) -> PyResult<Option<u64>> {
    let number: Option<i128> = argument.extract()?;
    number.map(|number| integer_in("seed", number, 0..=u64::MAX)).transpose()
}

/// Seconds, or text such as `15min`.
#[derive(FromPyObject)]
pub(crate) enum TimeLength {
    Seconds(f64),
    Text(String),
}

impl TimeLength {
    pub fn seconds(self, keyword: &str) -> PyResult<f64> {
        match self {
            Self::Seconds(seconds) => Ok(seconds),
            Self::Text(text) => parse_duration(&text).ok_or_else(|| {
                PyValueError::new_err(format!(
                    "{keyword} is {text:?}, but must be seconds, a timedelta or text such as \"15min\""
                ))
            }),
        }
    }
}

fn grid(argument: &Bound<'_, PyAny>) -> PyResult<Option<[i128; 2]>> {
    let remedy = "grid is a pair of whole numbers, headings and cells, as in grid=(128, 40)";
    argument.extract().map_err(|_| PyTypeError::new_err(remedy))
}

/// `path` and `details` are booleans here, although the command takes a file's name for them.
fn boolean(argument: &Bound<'_, PyAny>) -> PyResult<bool> {
    let remedy = "path and details are True or False; the result then has tables for you to save";
    argument.extract().map_err(|_| PyTypeError::new_err(remedy))
}

#[pyclass(frozen, module = "dtnspeed._native")]
pub(crate) struct SolveOptions(pub dtnspeed::SolveOptions);

#[pymethods]
impl SolveOptions {
    #[new]
    #[pyo3(signature = (*, precision=None, approximation=None, method=None, grid=None, details=false))]
    fn new(
        precision: Option<f64>,
        approximation: Option<&str>,
        method: Option<&str>,
        #[pyo3(from_py_with = grid)] grid: Option<[i128; 2]>,
        #[pyo3(from_py_with = boolean)] details: bool,
    ) -> PyResult<Self> {
        let mut options = dtnspeed::SolveOptions::default();
        options.precision = precision;
        if let Some(name) = approximation {
            options.approximation = name.parse().map_err(exception)?;
        }
        let size = |number| integer_in("a size in grid", number, 0..=usize::MAX);
        let grid = grid.map(|[headings, cells]| PyResult::Ok((size(headings)?, size(cells)?)));
        options.method =
            dtnspeed::internal::method_named(method, grid.transpose()?).map_err(exception)?;
        options.details = details;
        Ok(Self(options))
    }
}

#[pyclass(frozen, module = "dtnspeed._native")]
pub(crate) struct SimulateOptions(pub dtnspeed::SimulateOptions);

#[pymethods]
impl SimulateOptions {
    #[new]
    #[pyo3(signature = (
        *, precision=None, time=None, seed=None, max_seconds=None, distance=None, path=false,
        details=false
    ))]
    fn new(
        precision: Option<f64>,
        time: Option<f64>,
        #[pyo3(from_py_with = seed)] seed: Option<u64>,
        max_seconds: Option<f64>,
        distance: Option<f64>,
        #[pyo3(from_py_with = boolean)] path: bool,
        #[pyo3(from_py_with = boolean)] details: bool,
    ) -> Self {
        let mut options = dtnspeed::SimulateOptions::default();
        options.precision = precision.unwrap_or(options.precision);
        options.time = time;
        options.seed = seed.unwrap_or(options.seed);
        options.max_seconds = max_seconds;
        options.distance = distance;
        options.path = path;
        options.details = details;
        Self(options)
    }
}
