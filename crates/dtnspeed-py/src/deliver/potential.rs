//! A Python function as the potential of a single-copy protocol.

use std::sync::Arc;

use dtnspeed::protocol::{NodeState, SingleCopy};
use pyo3::prelude::*;
use pyo3::types::IntoPyDict;

use crate::array::{Array, doubles};
use crate::work::CallingThread;

/// `function` takes the columns as keywords, and returns a `float64` array of their length.
pub(super) fn protocol(name: &str, function: Py<PyAny>, thread: CallingThread) -> SingleCopy {
    let function = Arc::new(function);
    SingleCopy::batched(name, move |nodes| {
        let (function, columns) = (Arc::clone(&function), columns(nodes));
        let potentials = thread
            .run(move |py| doubles(&function.bind(py).call((), Some(&columns.into_py_dict(py)?))?));
        // No one reads this error: the calling thread is already raising the exception itself.
        potentials.ok_or_else(|| "Python raised an exception".into())
    })
}

fn columns(nodes: &[&NodeState]) -> [(&'static str, Array); 9] {
    let column = |of: fn(&NodeState) -> f64| Array::of_doubles(nodes.iter().map(|node| of(node)));
    [
        ("index", Array::of_integers(nodes.iter().map(|node| node.id()))),
        ("time", column(NodeState::time)),
        ("x", column(|node| node.position()[0])),
        ("y", column(|node| node.position()[1])),
        ("vx", column(|node| node.velocity()[0])),
        ("vy", column(|node| node.velocity()[1])),
        ("v", column(NodeState::speed)),
        ("theta", column(NodeState::theta)),
        ("d", column(NodeState::distance)),
    ]
}
