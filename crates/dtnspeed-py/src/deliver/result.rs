//! A finished delivery, which stays in Rust until Python asks for a view of it.

use std::collections::HashMap;
use std::sync::Arc;

use dtnspeed::Trace;
use pyo3::prelude::*;
use pythonize::pythonize;

use crate::array::{Array, Columns};
use crate::figure::Figure;

#[pyclass(frozen, module = "dtnspeed._native")]
pub(crate) struct Delivery {
    pub(super) result: dtnspeed::Delivery,
    /// For the map.
    pub(super) trace: Arc<Trace>,
}

#[pymethods]
impl Delivery {
    /// The command's JSON.
    fn json<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        Ok(pythonize(py, &self.result)?)
    }

    /// The names of the sources, and columns with a row for each packet. `source` indexes the names.
    fn starts(&self, py: Python<'_>) -> (Vec<&str>, Columns) {
        py.detach(|| {
            let starts: Vec<_> = self.result.starts().collect();
            let (mut names, mut codes) = (Vec::new(), HashMap::new());
            let sources = Array::of_integers(starts.iter().map(|start| {
                *codes.entry(start.source).or_insert_with(|| {
                    names.push(start.source);
                    names.len() - 1
                })
            }));
            let columns = vec![
                ("source", sources),
                ("start", Array::of_doubles(starts.iter().map(|it| it.time))),
                ("x", Array::of_doubles(starts.iter().map(|it| it.coordinates[0]))),
                ("y", Array::of_doubles(starts.iter().map(|it| it.coordinates[1]))),
            ];
            (names, columns)
        })
    }

    /// Columns with a row for each of those packets, protocol after protocol.
    fn outcomes(&self, py: Python<'_>) -> Columns {
        let all = || (0..self.result.protocols.len()).flat_map(|it| self.result.outcomes(it));
        py.detach(|| {
            vec![
                ("delivered", Array::of_booleans(all().map(|it| it.delivered))),
                ("delay", Array::of_doubles(all().map(|it| it.delay))),
                ("transmissions", Array::of_integers(all().map(|it| it.transmissions as usize))),
                ("total_cost", Array::of_doubles(all().map(|it| it.total_cost))),
            ]
        })
    }

    fn figure(this: Py<Self>) -> Figure {
        Figure::new(move || dtnspeed_plot::delivery(&this.get().result, &this.get().trace))
    }

    fn report(&self, py: Python<'_>, title: &str) -> String {
        py.detach(|| dtnspeed_plot::delivery_report(&self.result, &self.trace, title))
    }
}
