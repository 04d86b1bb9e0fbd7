//! `deliver`.

mod potential;
mod result;

use std::sync::Arc;

use dtnspeed::{DeliverOptions, Endpoint, Settings, Worded};
use pyo3::prelude::*;

pub(crate) use self::result::Delivery;
use crate::error::{exception, integer_in};
use crate::options::{TimeLength, seed, threads};
use crate::scenario::ScenarioSource;
use crate::spelling::Keywords;
use crate::trace::Trace;
use crate::work;

/// Places, and the names of nodes.
type Endpoints = (Vec<[f64; 2]>, Vec<String>);

#[derive(FromPyObject)]
enum RuleSource {
    Merit(String),
    Keys(ScenarioSource),
}

/// All of a call that can be checked before its trace is read, which may take long.
#[pyclass(frozen, module = "dtnspeed._native")]
pub(crate) struct DeliveryRequest {
    pub settings: Settings,
    pub options: DeliverOptions,
}

#[pymethods]
impl DeliveryRequest {
    #[new]
    #[pyo3(signature = (
        scenario, *, destinations, sources, deadline, every, protocols, rules, copies, weight, seed
    ))]
    #[expect(clippy::too_many_arguments, reason = "they are Python's keywords")]
    fn new(
        scenario: ScenarioSource,
        destinations: Endpoints,
        sources: Endpoints,
        deadline: Option<TimeLength>,
        every: Option<TimeLength>,
        protocols: Vec<String>,
        rules: Vec<(String, RuleSource)>,
        copies: Option<i128>,
        weight: Option<f64>,
        #[pyo3(from_py_with = seed)] seed: Option<u64>,
    ) -> PyResult<Self> {
        let (settings, mut options) = (scenario.settings()?, DeliverOptions::default());
        (options.to, options.from) = (endpoints(destinations), endpoints(sources));
        options.deadline = deadline.map(|time| time.seconds("deadline")).transpose()?;
        options.every = every.map(|time| time.seconds("every")).transpose()?;
        for (name, rule) in rules {
            options.rules.push((name, rule.settings(&settings)?));
        }
        if let Some(copies) = copies {
            options.copies = integer_in("copies", copies, 1..=u32::MAX)?;
        }
        (options.protocols, options.weight) = (protocols, weight);
        options.seed = seed.unwrap_or(options.seed);
        options.validate(&settings).map_err(exception)?;
        Ok(Self { settings, options })
    }

    /// Each of `functions` has a name, and takes the columns of a batch of nodes.
    fn run(
        &self,
        py: Python<'_>,
        trace: &Trace,
        functions: Vec<(String, Py<PyAny>)>,
        #[pyo3(from_py_with = threads)] threads: Option<usize>,
        progress: Option<Py<PyAny>>,
    ) -> PyResult<Delivery> {
        let (trace, settings) = (Arc::clone(&trace.0), self.settings.clone());
        let mut options = self.options.clone();
        work::run_with_callbacks(py, threads, progress, move |state, calling_thread| {
            for (name, function) in functions {
                let protocol = potential::protocol(&name, function, calling_thread.clone());
                options.custom.push(Arc::new(protocol));
            }
            let result = dtnspeed::deliver(&trace, &settings, &options, state.observer())?;
            Ok(Delivery { result: result.worded(&Keywords), trace })
        })
    }
}

impl RuleSource {
    /// A formula is the whole potential, as a function is, and keeps the rest of the main rule.
    fn settings(self, main: &Settings) -> PyResult<Settings> {
        match self {
            Self::Merit(formula) => {
                main.with([&format!("merit={formula}"), "pull=0"]).map_err(exception)
            }
            Self::Keys(keys) => keys.settings(),
        }
    }
}

fn endpoints((places, nodes): Endpoints) -> Vec<Endpoint> {
    places.into_iter().map(Endpoint::Place).chain(nodes.into_iter().map(Endpoint::Node)).collect()
}
