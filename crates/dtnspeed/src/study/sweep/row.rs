//! One row of a sweep's table.

use serde::ser::{Serialize, SerializeMap, Serializer};

use super::grid::Grid;
use super::outcome::{Outcome, RowStatus};
use super::{Axis, AxisValue, Engine};
use crate::Estimate;

/// The columns of the three figures, each with that of its error.
pub(super) const FIGURES: [[&str; 2]; 3] =
    [["speed", "speed_error"], ["cost", "cost_error"], ["hop_rate", "hop_rate_error"]];
/// Standard errors in the half-width of a 95% interval, for the simulator's 64 packets.
const QUANTILE: f64 = 2.0;

/// One engine's result at one point. It serialises with the columns of the CSV file.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Row<'a> {
    /// The value of each axis.
    pub values: Vec<&'a AxisValue>,
    /// The engine that ran.
    pub engine: Engine,
    /// `None` if the point failed.
    pub speed: Option<Estimate>,
    /// `None` if the point failed, or the packet makes no headway there.
    pub cost: Option<Estimate>,
    /// `None` if the point failed.
    pub hop_rate: Option<Estimate>,
    /// How the run ended.
    pub status: RowStatus,
    axes: &'a [Axis],
}

impl<'a> Row<'a> {
    pub(super) fn new(grid: &'a Grid, index: usize, outcome: &Outcome) -> Self {
        let engine = grid.engine_of(index);
        let estimate = |[value, error]: [f64; 2], is_bound: bool| match engine {
            _ if is_bound => Estimate::at_least(value),
            Engine::Analysis => Estimate::solved(value, error),
            Engine::Simulation => Estimate::sampled(value, error, QUANTILE * error),
        };
        let ([speed, cost, hop_rate], is_bound) =
            (outcome.figures, outcome.status == RowStatus::LowerBound);
        Self {
            values: grid.values_of(index),
            engine,
            speed: speed.map(|speed| estimate(speed, is_bound)),
            cost: cost.map(|cost| estimate(cost, false)),
            hop_rate: hop_rate.map(|hop_rate| estimate(hop_rate, is_bound)),
            status: outcome.status,
            axes: &grid.axes,
        }
    }
}

impl Serialize for Row<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        for (axis, value) in self.axes.iter().zip(&self.values) {
            map.serialize_entry(axis.key(), value)?;
        }
        map.serialize_entry("engine", &self.engine)?;
        for ([value, error], figure) in
            FIGURES.into_iter().zip([self.speed, self.cost, self.hop_rate])
        {
            map.serialize_entry(value, &figure.map(|figure| figure.value))?;
            map.serialize_entry(error, &figure.map(|figure| figure.error))?;
        }
        map.serialize_entry("status", &self.status)?;
        map.end()
    }
}
