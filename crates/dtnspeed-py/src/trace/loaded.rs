//! A trace that is read once, for many calls.

use std::sync::Arc;

use dtnspeed::internal::{trace_from_bytes, trace_to_bytes};
use pyo3::prelude::*;
use pyo3::types::PyType;

use super::{TraceOptions, TraceSource};
use crate::array::{Array, Columns};
use crate::error::exception;
use crate::options::threads;
use crate::work;

#[pyclass(frozen, module = "dtnspeed._native")]
pub(crate) struct Trace(pub Arc<dtnspeed::Trace>);

#[pymethods]
impl Trace {
    /// From the bytes of a pickle.
    #[new]
    fn new(py: Python<'_>, bytes: &[u8]) -> PyResult<Self> {
        Ok(Self(Arc::new(py.detach(|| trace_from_bytes(bytes)).map_err(exception)?)))
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> (Bound<'py, PyType>, (Vec<u8>,)) {
        (py.get_type::<Self>(), (py.detach(|| trace_to_bytes(&self.0)),))
    }

    #[staticmethod]
    fn load(
        py: Python<'_>,
        source: TraceSource,
        options: &TraceOptions,
        #[pyo3(from_py_with = threads)] threads: Option<usize>,
        progress: Option<Py<PyAny>>,
    ) -> PyResult<Self> {
        let reading = options.reading.clone();
        work::run(py, threads, progress, move |state| source.read(&reading, state).map(Self))
    }

    fn names(&self) -> &[String] {
        self.0.names()
    }

    fn notes(&self) -> &[String] {
        self.0.notes()
    }

    fn records(&self) -> usize {
        self.0.records()
    }

    fn span(&self) -> (f64, f64) {
        self.0.span().into()
    }

    /// The span as the file would write it.
    fn span_text(&self) -> (String, String) {
        self.0.span().map(|time| self.0.format_time(time)).into()
    }

    fn projection_centre(&self) -> Option<(f64, f64)> {
        self.0.projection_centre().map(Into::into)
    }

    /// A row for each node that is present. `id` indexes the names.
    fn positions(&self, at: &str) -> PyResult<Columns> {
        let (time, nodes) = (self.0.parse_time(at).map_err(exception)?, self.0.each_node());
        let present: Vec<_> = nodes
            .enumerate()
            .filter_map(|(id, node)| Some((id, node.position_at(time)?)))
            .collect();
        Ok(vec![
            ("id", Array::of_integers(present.iter().map(|&(id, _)| id))),
            ("x", Array::of_doubles(present.iter().map(|&(_, [x, _])| x))),
            ("y", Array::of_doubles(present.iter().map(|&(_, [_, y])| y))),
        ])
    }

    /// A row for each fix. `id` indexes the names, and `track` counts through the whole trace.
    fn fixes(&self, py: Python<'_>) -> Columns {
        let fixes = || {
            let nodes = self.0.each_node().enumerate();
            let tracks = nodes.flat_map(|(id, node)| node.tracks().map(move |fixes| (id, fixes)));
            (tracks.enumerate())
                .flat_map(|(track, (id, fixes))| fixes.iter().map(move |fix| (id, track, fix)))
        };
        py.detach(|| {
            vec![
                ("id", Array::of_integers(fixes().map(|(id, ..)| id))),
                ("time", Array::of_doubles(fixes().map(|(.., fix)| fix.time()))),
                ("x", Array::of_doubles(fixes().map(|(.., fix)| fix.position()[0]))),
                ("y", Array::of_doubles(fixes().map(|(.., fix)| fix.position()[1]))),
                ("track", Array::of_integers(fixes().map(|(_, track, _)| track))),
            ]
        })
    }
}
