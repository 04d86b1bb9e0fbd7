//! NumPy arrays, in and out. They cross as bytes, since the stable ABI of Python 3.10 has no buffers.

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyByteArray;

/// The columns of a table, each with its name.
pub(crate) type Columns = Vec<(&'static str, Array)>;

/// Numbers that are packed without the GIL, and become a one-dimensional array in Python.
pub(crate) struct Array {
    dtype: &'static str,
    bytes: Vec<u8>,
}

impl Array {
    pub fn of_doubles(values: impl Iterator<Item = f64>) -> Self {
        Self::packed("float64", values.map(f64::to_ne_bytes))
    }

    pub fn of_integers(values: impl Iterator<Item = usize>) -> Self {
        Self::packed("int64", values.map(|value| (value as i64).to_ne_bytes()))
    }

    pub fn of_booleans(values: impl Iterator<Item = bool>) -> Self {
        Self::packed("bool", values.map(|value| [u8::from(value)]))
    }

    fn packed<const N: usize>(dtype: &'static str, items: impl Iterator<Item = [u8; N]>) -> Self {
        Self { dtype, bytes: items.collect::<Vec<_>>().into_flattened() }
    }
}

impl<'py> IntoPyObject<'py> for Array {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        // An array on `bytes` would be read-only.
        let buffer = PyByteArray::new(py, &self.bytes);
        py.import("numpy")?.call_method1("frombuffer", (buffer, self.dtype))
    }
}

/// The items of a `float64` array.
pub(crate) fn doubles(array: &Bound<'_, PyAny>) -> PyResult<Vec<f64>> {
    unpacked(array, f64::from_ne_bytes)
}

/// The items of a `float32` array.
pub(crate) fn singles(array: &Bound<'_, PyAny>) -> PyResult<Vec<f32>> {
    unpacked(array, f32::from_ne_bytes)
}

/// The items of an `int64` array.
pub(crate) fn integers(array: &Bound<'_, PyAny>) -> PyResult<Vec<i64>> {
    unpacked(array, i64::from_ne_bytes)
}

fn unpacked<T, const N: usize>(
    array: &Bound<'_, PyAny>,
    item: impl Fn([u8; N]) -> T,
) -> PyResult<Vec<T>> {
    let bytes: PyBackedBytes = array.call_method0("tobytes")?.extract()?;
    Ok(bytes.as_chunks().0.iter().copied().map(item).collect())
}
