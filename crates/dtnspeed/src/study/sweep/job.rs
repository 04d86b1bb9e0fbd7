//! A checked request for a sweep: the grid, its engines and their options. It decides every row.

use serde_json::{Value, json};

use super::axis::Axis;
use super::grid::SweepGrid;
use super::options::SweepOptions;
use super::point::{ModelEvaluator, PointEvaluator};
use super::trace_job;
use crate::study::evaluator::Engine;
use crate::{Error, Message, Settings, SimulateOptions, Warning};

/// How many valid points are looked at to tell whether an engine covers all of them, or none.
const COVERAGE_PROBES: usize = 64;
/// In the order of the table.
const ENGINES: [Engine; 2] = [Engine::Analysis, Engine::Simulation];

pub(super) struct SweepJob {
    pub grid: SweepGrid,
    pub points: PointEvaluator,
    /// What was chosen for all points, and what to know about them all.
    pub notes: Vec<Message>,
    pub warnings: Vec<Warning>,
}

impl SweepJob {
    pub fn new(settings: &Settings, axes: Vec<Axis>, options: SweepOptions) -> Result<Self, Error> {
        let SweepOptions { engines, solve, mut simulate } = options;
        if let Some(engine) = engines.iter().find(|engine| !ENGINES.contains(engine)) {
            let reason = format!("the {engine} runs on a trace, and this sweep has none");
            return Err(Error::unsupported(reason, format!("make it with Sweep::{engine}")));
        }
        if !engines.is_empty() && !engines.contains(&Engine::Simulation) {
            // The analysis can reach precisions that the simulation would refuse.
            simulate.precision = SimulateOptions::default().precision;
        }
        let mut grid = SweepGrid::new(settings, axes)?;
        let valid_point = grid.first_valid()?;
        let model = ModelEvaluator::new(grid.base.clone(), &solve, &simulate);
        grid.engines = Self::choose_engines(&grid, &model, &engines)?;
        model.analysis.options().precision_for(&valid_point)?;
        model.simulation.options().validate()?;
        let points = PointEvaluator::Model(Box::new(model));
        Ok(Self { grid, points, notes: Vec::new(), warnings: Vec::new() })
    }

    /// Those that were asked for, or else those that cover every point. A sweep of which no engine
    /// covers any point is refused.
    fn choose_engines(
        grid: &SweepGrid,
        model: &ModelEvaluator,
        asked: &[Engine],
    ) -> Result<Vec<Engine>, Error> {
        let checks = |engine: Engine| {
            let sample = grid.valid_sample().take(COVERAGE_PROBES);
            sample.map(move |point| model.evaluator(engine).check(&point))
        };
        let is_wanted = |&engine: &Engine| match asked {
            [] => engine == Engine::Simulation || checks(engine).all(|check| check.is_ok()),
            _ => asked.contains(&engine),
        };
        let engines: Vec<Engine> = ENGINES.into_iter().filter(is_wanted).collect();
        if engines.iter().all(|&engine| checks(engine).all(|check| check.is_err())) {
            engines.last().and_then(|&engine| checks(engine).next()).transpose()?;
        }
        Ok(engines)
    }

    /// All that decides the table. A later setting must be left out while it has its default, so that
    /// stored sweeps still resume.
    pub fn description(&self) -> Value {
        let SweepGrid { base, axes, engines, .. } = &self.grid;
        let mut job = json!({"scenario": base, "vary": axes, "engines": engines});
        let model = match &self.points {
            PointEvaluator::Model(model) => model,
            PointEvaluator::Trace(evaluator) => {
                trace_job::describe(&mut job, evaluator, &self.grid);
                return job;
            }
        };
        let (solve, simulate) = (model.analysis.options(), model.simulation.options());
        if engines.contains(&Engine::Analysis) {
            job["analysis"] = json!(solve.method);
            job["analysis"]["approximation"] = json!(solve.approximation);
            job["analysis"]["precision"] = json!(solve.precision);
        }
        job["seed"] = json!(model.seed);
        if engines.contains(&Engine::Simulation) {
            job["simulation"] = json!({
                "precision": simulate.precision,
                "time": simulate.time,
                "max_seconds": simulate.max_seconds,
                "speed_floor": simulate.speed_floor,
            });
        }
        job
    }
}
