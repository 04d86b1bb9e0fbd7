//! A checked request for a sweep: the grid, its engines and their options. It decides every row.

use serde_json::{Value, json};

use super::axis::Axis;
use super::grid::SweepGrid;
use super::options::SweepOptions;
use super::point::PointEvaluator;
use crate::study::evaluator::Engine;
use crate::{Error, Settings, SimulateOptions};

/// How many valid points are looked at to tell whether an engine covers all of them, or none.
const COVERAGE_PROBES: usize = 64;
/// In the order of the table.
const ENGINES: [Engine; 2] = [Engine::Analysis, Engine::Simulation];

pub(super) struct SweepJob {
    pub grid: SweepGrid,
    pub points: PointEvaluator,
}

impl SweepJob {
    pub fn new(settings: &Settings, axes: Vec<Axis>, options: SweepOptions) -> Result<Self, Error> {
        let SweepOptions { engines, solve, mut simulate } = options;
        if !engines.is_empty() && !engines.contains(&Engine::Simulation) {
            // The analysis can reach precisions that the simulation would refuse.
            simulate.precision = SimulateOptions::default().precision;
        }
        let grid = SweepGrid::new(settings, axes)?;
        let valid_point = grid.first_valid()?;
        let mut job =
            Self { points: PointEvaluator::new(grid.base.clone(), &solve, &simulate), grid };
        job.grid.engines = job.choose_engines(&engines)?;
        job.points.analysis.options().precision_for(&valid_point)?;
        job.points.simulation.options().validate()?;
        Ok(job)
    }

    /// Those that were asked for, or else those that cover every point. A sweep of which no engine
    /// covers any point is refused.
    fn choose_engines(&self, asked: &[Engine]) -> Result<Vec<Engine>, Error> {
        let checks = |engine: Engine| {
            let sample = self.grid.valid_sample().take(COVERAGE_PROBES);
            sample.map(move |point| self.points.evaluator(engine).check(&point))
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
        let SweepGrid { base, axes, engines } = &self.grid;
        let (solve, simulate) = (self.points.analysis.options(), self.points.simulation.options());
        let mut job = json!({"scenario": base, "vary": axes, "engines": engines});
        if engines.contains(&Engine::Analysis) {
            job["analysis"] = json!(solve.method);
            job["analysis"]["approximation"] = json!(solve.approximation);
            job["analysis"]["precision"] = json!(solve.precision);
        }
        job["seed"] = json!(self.points.seed);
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
