//! The engines as [`Evaluator`]s. No other part of a study on the model calls an engine.

use std::ops::ControlFlow;
use std::sync::OnceLock;

use super::evaluator::{Budget, Engine, Evaluator};
use crate::analysis::{Geometries, priced_rule, solve_sharing};
use crate::{Error, Metrics, Progress, Scenario, SimulateOptions, SolveOptions, simulate};

/// The paper's analysis. It needs no seed, and its work is not divided into batches.
pub(super) struct AnalysisEvaluator {
    options: SolveOptions,
    /// The quadrature of one region, shared by all the scenarios that have it.
    geometries: OnceLock<Geometries>,
}

impl AnalysisEvaluator {
    /// The region that is shared is that of `typical`, or else of the first scenario evaluated.
    pub fn new(options: &SolveOptions, typical: Option<&Scenario>) -> Self {
        let options = SolveOptions { details: false, ..options.clone() };
        let evaluator = Self { options, geometries: OnceLock::new() };
        if let Some(scenario) = typical {
            evaluator.geometries(scenario);
        }
        evaluator
    }

    fn geometries(&self, scenario: &Scenario) -> &Geometries {
        self.geometries.get_or_init(|| Geometries::new(&scenario.network().rule.region))
    }

    pub fn options(&self) -> &SolveOptions {
        &self.options
    }
}

impl Evaluator for AnalysisEvaluator {
    fn engine(&self) -> Engine {
        Engine::Analysis
    }

    fn check(&self, scenario: &Scenario) -> Result<(), Error> {
        scenario.require_paper_model()?;
        self.options.check_turn_rate(scenario.network())?;
        if scenario.rule().is_priced() { Err(priced_rule()) } else { Ok(()) }
    }

    fn evaluate(
        &self,
        scenario: &Scenario,
        _seed: u64,
        budget: Budget,
        observer: &mut dyn FnMut(&Progress) -> ControlFlow<()>,
    ) -> Result<Metrics, Error> {
        let precision = budget.precision.or(self.options.precision);
        let options = SolveOptions { precision, ..self.options.clone() };
        Ok(solve_sharing(scenario, &options, self.geometries(scenario), observer)?.metrics)
    }
}

/// The simulation of the exact model.
#[derive(Default)]
pub(super) struct SimulationEvaluator {
    options: SimulateOptions,
}

impl SimulationEvaluator {
    pub fn new(options: &SimulateOptions) -> Self {
        Self {
            options: SimulateOptions {
                distance: None,
                path: false,
                details: false,
                ..options.clone()
            },
        }
    }

    pub fn options(&self) -> &SimulateOptions {
        &self.options
    }
}

impl Evaluator for SimulationEvaluator {
    fn engine(&self) -> Engine {
        Engine::Simulation
    }

    fn check(&self, scenario: &Scenario) -> Result<(), Error> {
        scenario.require_bearing_model()
    }

    fn evaluate(
        &self,
        scenario: &Scenario,
        seed: u64,
        budget: Budget,
        observer: &mut dyn FnMut(&Progress) -> ControlFlow<()>,
    ) -> Result<Metrics, Error> {
        let options = SimulateOptions {
            seed,
            precision: budget.precision.unwrap_or(self.options.precision),
            speed_floor: budget.speed_floor.unwrap_or(self.options.speed_floor),
            work_budget: budget.batches,
            ..self.options.clone()
        };
        Ok(simulate(scenario, &options, observer)?.metrics)
    }
}
