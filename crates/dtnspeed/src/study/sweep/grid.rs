//! The rows of a sweep, numbered: the last axis varies fastest, and the engine faster still.

use std::convert::identity;

use serde::Serialize;

use super::Engine;
use super::axis::{Axis, AxisValue, MOST_POINTS, refusal};
use crate::analysis::priced_rule;
use crate::{Error, Scenario};

/// How many points are tried before a grid is refused for having no valid one.
const PROBES: usize = 1000;
/// How many valid ones are looked at to tell whether any rule is priced, or all are.
const PRICED_PROBES: usize = 64;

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
        let mut grid = Self { scenario: scenario.clone(), axes, engines: vec![Engine::Simulation] };
        // A fault in every point is a fault in the request, such as a key of another shape. The
        // stride is a prime, so that the probes meet every value of every short axis.
        let points = points as usize;
        let probes = (0..points.min(PROBES)).map(|probe| probe * 1_000_003 % points);
        let mut valid = probes.filter_map(|point| grid.scenario_of(point).ok()).peekable();
        if valid.peek().is_none() {
            grid.scenario_of(0).map_err(Error::without_place)?;
        }
        let mut priced =
            valid.take(PRICED_PROBES).map(|point| point.network().offset_gain.is_some());
        let is_wanted = |engine: &Engine| match engines {
            [] => *engine == Engine::Simulation || !priced.any(identity),
            _ => engines.contains(engine),
        };
        let engines: Vec<_> =
            [Engine::Analysis, Engine::Simulation].into_iter().filter(is_wanted).collect();
        if engines == [Engine::Analysis] && priced.all(identity) {
            return Err(priced_rule());
        }
        grid.engines = engines;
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
