//! A result's figure, which is not drawn until Python asks for it.

use std::sync::Arc;

use dtnspeed_plot::ImageFormat;
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;

#[pyclass(frozen, module = "dtnspeed._native")]
pub(crate) struct Figure(Box<dyn Fn() -> dtnspeed_plot::Figure + Send + Sync>);

impl Figure {
    pub(crate) fn new(draw: impl Fn() -> dtnspeed_plot::Figure + Send + Sync + 'static) -> Self {
        Self(Box::new(draw))
    }

    /// One of several figures that share a result.
    pub(crate) fn of<T: Send + Sync + 'static>(
        result: &Arc<T>,
        draw: impl Fn(&T) -> dtnspeed_plot::Figure + Send + Sync + 'static,
    ) -> Self {
        let result = Arc::clone(result);
        Self::new(move || draw(&result))
    }
}

/// For a figure that is quick to lay out, or smaller than the result that it shows.
impl From<dtnspeed_plot::Figure> for Figure {
    fn from(figure: dtnspeed_plot::Figure) -> Self {
        Self::new(move || figure.clone())
    }
}

#[pymethods]
impl Figure {
    fn svg(&self, py: Python<'_>) -> String {
        py.detach(|| self.0().svg())
    }

    /// The bytes of a file with this extension.
    #[staticmethod]
    fn convert(py: Python<'_>, svg: String, extension: &str) -> PyResult<Vec<u8>> {
        let format = ImageFormat::from_extension(extension)
            .ok_or_else(|| PyValueError::new_err(format!("`{extension}` is no image format")))?;
        py.detach(|| format.convert(svg))
            .map_err(|cause| PyRuntimeError::new_err(format!("cannot draw the figure: {cause}")))
    }
}
