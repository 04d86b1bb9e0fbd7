//! Evaluates single points of a sweep. It needs no grid, so another process can do it too.

use std::ops::ControlFlow;

use super::result::RowResult;
use super::warnings::RowWarning;
use crate::study::engines::{AnalysisEvaluator, SimulationEvaluator};
use crate::study::evaluator::{Budget, Engine, Evaluator};
use crate::study::seed::seed_for;
use crate::{Error, Progress, Scenario, Settings, SimulateOptions, SolveOptions};

pub(super) struct PointEvaluator {
    base: Settings,
    pub analysis: AnalysisEvaluator,
    pub simulation: SimulationEvaluator,
    /// The sweep's seed, from which each point's is derived.
    pub seed: u64,
}

impl PointEvaluator {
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
        }
    }

    /// The scenario of the point with these `KEY=VALUE` settings.
    pub fn scenario(&self, settings: &[String]) -> Result<Scenario, Error> {
        self.base.with(settings).and_then(|it| it.scenario()).map_err(Error::without_place)
    }

    /// The result of one engine at one point, with its warnings. `None` if the observer broke.
    pub fn evaluate(
        &self,
        engine: Engine,
        settings: &[String],
        mut observer: impl FnMut(&Progress) -> ControlFlow<()>,
    ) -> Option<(RowResult, Vec<RowWarning>)> {
        // The budget sets no limits of its own: each engine works as the user's options say.
        let (seed, budget) = (seed_for(self.seed, settings), Budget::default());
        let evaluate = |it| self.evaluator(engine).evaluate(&it, seed, budget, &mut observer);
        Some(match self.scenario(settings).and_then(evaluate) {
            Ok(metrics) => {
                let warnings = metrics.warning_values().iter().cloned().map(RowWarning::from);
                (RowResult::of(&metrics)?, warnings.collect())
            }
            Err(Error::Cancelled) => return None,
            Err(error) => (RowResult::FAILED, vec![RowWarning::of_failure(&error)]),
        })
    }
}
