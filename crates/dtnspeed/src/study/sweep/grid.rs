//! The rows of a sweep, numbered: the last axis varies fastest, and the engine faster still.

use serde::Serialize;

use super::Engine;
use super::axis::{Axis, AxisValue, MOST_POINTS, refusal};
use crate::{Error, Scenario};

/// How many points are tried before a grid is refused for having no valid one.
const PROBES: usize = 1000;

#[derive(Clone, Debug, Serialize)]
pub(super) struct Grid {
    pub scenario: Scenario,
    #[serde(rename = "vary")]
    pub axes: Vec<Axis>,
    pub engines: Vec<Engine>,
}

impl Grid {
    pub fn new(scenario: &Scenario, axes: Vec<Axis>, engines: &[Engine]) -> Result<Self, Error> {
        for (index, axis) in axes.iter().enumerate() {
            let overlaps = |a: &str, b: &str| a == b || a.starts_with(&format!("{b}."));
            let clashes = |other: &Axis| {
                overlaps(axis.key(), other.key()) || overlaps(other.key(), axis.key())
            };
            if axes[..index].iter().any(clashes) {
                return Err(refusal(axis.key(), "a key that is not varied already"));
            }
        }
        let points: f64 = axes.iter().map(|axis| axis.values().len() as f64).product();
        if axes.is_empty() || points > MOST_POINTS as f64 {
            let allowed = format!("one key or more, for a grid of at most {MOST_POINTS} points");
            return Err(refusal(&format!("{} keys and {points} points", axes.len()), &allowed));
        }
        let all = [Engine::Analysis, Engine::Simulation];
        let engines: Vec<Engine> =
            all.into_iter().filter(|engine| engines.contains(engine)).collect();
        if engines.is_empty() {
            let allowed = "analysis, simulation or both".to_owned();
            return Err(Error::Option { option: "--engine", value: "empty".to_owned(), allowed });
        }
        let grid = Self { scenario: scenario.clone(), axes, engines };
        // A fault in every point is a fault in the request, such as a key of another shape. The
        // stride is a prime, so that the probes meet every value of every short axis.
        let points = points as usize;
        let mut probes = (0..points.min(PROBES)).map(|probe| probe * 1_000_003 % points);
        if !probes.any(|point| grid.scenario_of(point * grid.engines.len()).is_ok()) {
            grid.scenario_of(0).map_err(Error::without_place)?;
        }
        Ok(grid)
    }

    pub fn rows(&self) -> usize {
        self.axes.iter().map(|axis| axis.values().len()).product::<usize>() * self.engines.len()
    }

    pub fn engine_of(&self, row: usize) -> Engine {
        self.engines[row % self.engines.len()]
    }

    pub fn values_of(&self, row: usize) -> Vec<&AxisValue> {
        let mut stride = self.rows();
        let value = self.axes.iter().map(|axis| {
            stride /= axis.values().len();
            &axis.values()[row / stride % axis.values().len()]
        });
        value.collect()
    }

    /// `KEY=VALUE` for each axis, sorted, so that the order of the axes does not matter.
    pub fn settings_of(&self, row: usize) -> Vec<String> {
        let pairs = self.axes.iter().zip(self.values_of(row));
        let mut settings: Vec<String> =
            pairs.map(|(axis, value)| format!("{}={value}", axis.key())).collect();
        settings.sort();
        settings
    }

    pub fn scenario_of(&self, row: usize) -> Result<Scenario, Error> {
        self.scenario.with(self.settings_of(row))
    }
}
