//! Evaluates single points of a sweep. It needs no grid, so another process can do it too.

use std::ops::ControlFlow;

use super::result::RowResult;
use super::trace_point::TraceEvaluator;
use super::warnings::RowWarning;
use crate::study::engines::{AnalysisEvaluator, SimulationEvaluator};
use crate::study::evaluator::{Budget, Engine, Evaluator};
use crate::study::seed::seed_for;
use crate::{Error, Metrics, Progress, Scenario, Settings, SimulateOptions, SolveOptions};

/// What one engine found at one point: a row, or one for each protocol.
pub(super) struct Run {
    pub results: Vec<RowResult>,
    pub warnings: Vec<RowWarning>,
}

impl Run {
    /// [`Error::Cancelled`] if the engine was stopped.
    pub fn of(metrics: &Metrics) -> Result<Self, Error> {
        let warnings = metrics.warning_values().iter().cloned().map(RowWarning::from).collect();
        Ok(Self { results: vec![RowResult::of(metrics).ok_or(Error::Cancelled)?], warnings })
    }
}

pub(super) enum PointEvaluator {
    Model(Box<ModelEvaluator>),
    Trace(Box<TraceEvaluator>),
}

impl PointEvaluator {
    /// Refuses the point with these `KEY=VALUE` settings if that is quick to tell.
    pub fn check(&self, settings: &[String]) -> Result<(), Error> {
        match self {
            Self::Model(model) => model.scenario(settings).map(drop),
            Self::Trace(trace) => trace.check(settings),
        }
    }

    /// `None` if the observer broke.
    pub fn evaluate(
        &self,
        engine: Engine,
        settings: &[String],
        mut observer: impl FnMut(&Progress) -> ControlFlow<()>,
    ) -> Option<Run> {
        let (run, rows) = match self {
            Self::Model(model) => (model.evaluate(engine, settings, &mut observer), 1),
            Self::Trace(trace) => (trace.evaluate(settings, &mut observer), trace.rows_per_run),
        };
        match run {
            Ok(run) => Some(run),
            Err(Error::Cancelled) => None,
            Err(error) => Some(Run {
                results: vec![RowResult::FAILED; rows],
                warnings: vec![RowWarning::of_failure(&error)],
            }),
        }
    }
}

pub(super) struct ModelEvaluator {
    base: Settings,
    pub analysis: AnalysisEvaluator,
    pub simulation: SimulationEvaluator,
    /// The sweep's seed, from which each point's is derived.
    pub seed: u64,
}

impl ModelEvaluator {
    pub fn new(base: Settings, solve: &SolveOptions, simulate: &SimulateOptions) -> Self {
        Self {
            analysis: AnalysisEvaluator::new(solve, base.scenario().ok().as_ref()),
            simulation: SimulationEvaluator::new(simulate),
            seed: simulate.seed,
            base,
        }
    }

    pub fn evaluator(&self, engine: Engine) -> &dyn Evaluator {
        match engine {
            Engine::Analysis => &self.analysis,
            Engine::Simulation => &self.simulation,
            Engine::Replay | Engine::Delivery => unreachable!("a job on the model refuses them"),
        }
    }

    /// The scenario of the point with these `KEY=VALUE` settings.
    pub fn scenario(&self, settings: &[String]) -> Result<Scenario, Error> {
        self.base.with(settings).and_then(|it| it.scenario()).map_err(Error::without_place)
    }

    fn evaluate(
        &self,
        engine: Engine,
        settings: &[String],
        observer: &mut dyn FnMut(&Progress) -> ControlFlow<()>,
    ) -> Result<Run, Error> {
        // The budget sets no limits of its own: each engine works as the user's options say.
        let (seed, budget) = (seed_for(self.seed, settings), Budget::default());
        Run::of(&self.evaluator(engine).evaluate(
            &self.scenario(settings)?,
            seed,
            budget,
            observer,
        )?)
    }
}
