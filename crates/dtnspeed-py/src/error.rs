//! The library's errors as Python's exceptions.

use std::fmt::Display;
use std::ops::RangeInclusive;

use dtnspeed::{Error, Worded};
use pyo3::exceptions::{PyOSError, PyValueError};
use pyo3::prelude::*;

use crate::spelling::Keywords;

/// What the command calls bad input is a `ValueError`.
pub(crate) fn exception(error: Error) -> PyErr {
    let error = error.worded(&Keywords);
    match error {
        Error::Write { .. } => PyOSError::new_err(error.to_string()),
        _ => PyValueError::new_err(error.to_string()),
    }
}

/// A Python integer, which may have any size and sign, as one within `range`.
pub(crate) fn integer_in<T>(name: &str, number: i128, range: RangeInclusive<T>) -> PyResult<T>
where
    T: TryFrom<i128> + PartialOrd + Display,
{
    T::try_from(number).ok().filter(|number| range.contains(number)).ok_or_else(|| {
        let (low, high) = range.into_inner();
        PyValueError::new_err(format!(
            "{name} is {number}, but must be a whole number from {low} to {high}"
        ))
    })
}
