//! Computes the rows of a sweep. Each depends on the job and its own values alone.

use std::fmt;
use std::ops::ControlFlow;

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::grid::Grid;
use super::outcome::Outcome;
use crate::analysis::{Geometries, solve_sharing};
use crate::study::seed_for;
use crate::{Error, Metrics, Progress, Scenario, SimulateOptions, SolveOptions, simulate};

/// One of the two ways to get an answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Engine {
    /// [`solve`](crate::solve).
    Analysis,
    /// [`simulate`].
    Simulation,
}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Analysis => "analysis",
            Self::Simulation => "simulation",
        })
    }
}

/// How a [`Sweep`](super::Sweep) treats each point.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct SweepOptions {
    /// The default, an empty list, means both, or the simulation alone if any rule is priced.
    pub engines: Vec<Engine>,
    /// For the analysis. Details are not kept.
    pub solve: SolveOptions,
    /// For the simulation. A point's seed comes from this one's and from the point's values. Trips
    /// and paths are not kept.
    pub simulate: SimulateOptions,
}

pub(super) struct Job {
    pub grid: Grid,
    pub runner: Runner,
}

impl Job {
    pub fn new(grid: Grid, mut options: SweepOptions) -> Result<Self, Error> {
        if !grid.engines.contains(&Engine::Simulation) {
            // The analysis can reach precisions that the simulation would refuse.
            options.simulate.precision = SimulateOptions::default().precision;
        }
        Ok(Self { runner: Runner::new(&grid.scenario, options.solve, options.simulate)?, grid })
    }

    /// All that decides the table. A later setting must be left out while it has its default, so that
    /// stored sweeps still resume.
    pub fn description(&self) -> Value {
        let (mut job, solve, simulate) =
            (json!(self.grid), &self.runner.solve, &self.runner.simulate);
        if self.grid.engines.contains(&Engine::Analysis) {
            job["analysis"] = json!(solve.method);
            job["analysis"]["approximation"] = json!(solve.approximation);
            job["analysis"]["precision"] = json!(solve.precision);
        }
        job["seed"] = json!(simulate.seed);
        if self.grid.engines.contains(&Engine::Simulation) {
            job["simulation"] = json!({
                "precision": simulate.precision,
                "time": simulate.time,
                "max_seconds": simulate.max_seconds,
                "speed_floor": simulate.speed_floor,
            });
        }
        job
    }

    /// The outcome of a row, unless the observer cancels it, and what to tell the user about it.
    pub fn compute(
        &self,
        row: usize,
        observer: impl FnMut(&Progress) -> ControlFlow<()>,
    ) -> (Option<Outcome>, Vec<String>) {
        self.runner.compute(self.grid.engine_of(row), &self.grid.settings_of(row), observer)
    }
}

/// The part of a job that needs no grid, and so all that another process has to be told.
pub(super) struct Runner {
    pub scenario: Scenario,
    pub solve: SolveOptions,
    pub simulate: SimulateOptions,
    /// Shared by the points that keep the scenario's region.
    geometries: Geometries,
}

impl Runner {
    pub fn new(
        scenario: &Scenario,
        solve: SolveOptions,
        simulate: SimulateOptions,
    ) -> Result<Self, Error> {
        let solve = SolveOptions { details: false, ..solve };
        let simulate = SimulateOptions { distance: None, path: false, ..simulate };
        solve.precision_for(scenario)?;
        simulate.validate()?;
        let geometries = Geometries::new(&scenario.network().region);
        Ok(Self { scenario: scenario.clone(), solve, simulate, geometries })
    }

    /// As [`Job::compute`], for the point with these settings.
    pub fn compute(
        &self,
        engine: Engine,
        settings: &[String],
        observer: impl FnMut(&Progress) -> ControlFlow<()>,
    ) -> (Option<Outcome>, Vec<String>) {
        match self.metrics(engine, settings, observer) {
            Ok(metrics) => (Outcome::of(&metrics), metrics.warnings),
            Err(error) => (Some(Outcome::FAILED), vec![error.to_string()]),
        }
    }

    fn metrics(
        &self,
        engine: Engine,
        settings: &[String],
        observer: impl FnMut(&Progress) -> ControlFlow<()>,
    ) -> Result<Metrics, Error> {
        let scenario = self.scenario.with(settings)?;
        Ok(match engine {
            Engine::Analysis => solve_sharing(&scenario, &self.solve, &self.geometries)?.metrics,
            Engine::Simulation => {
                let seed = seed_for(self.simulate.seed, settings);
                simulate(&scenario, &SimulateOptions { seed, ..self.simulate }, observer)?.metrics
            }
        })
    }
}
