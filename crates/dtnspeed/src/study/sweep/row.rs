//! One row of a sweep's table.

use serde::ser::{Serialize, SerializeMap, Serializer};

use super::axis::{Axis, AxisValue};
use super::grid::SweepGrid;
use super::result::{RowResult, RowStatus};
use crate::Estimate;
use crate::stats::factor_95;
use crate::study::evaluator::{ESTIMATE_COLUMNS, Engine};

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
    pub(super) fn new(grid: &'a SweepGrid, index: usize, result: &RowResult) -> Self {
        let engine = grid.engine_of(index);
        // A stored row whose factor was not kept gets that of the normal distribution.
        let factor = result.interval_factor.unwrap_or(factor_95(f64::INFINITY));
        let estimate = |[value, error]: [f64; 2], is_bound: bool| match engine {
            _ if is_bound => Estimate::at_least(value),
            Engine::Analysis => Estimate::solved(value, error),
            Engine::Simulation => Estimate::sampled(value, error, factor * error),
        };
        let ([speed, cost, hop_rate], is_bound) =
            (result.estimates, result.status == RowStatus::LowerBound);
        Self {
            values: grid.values_of(index),
            engine,
            speed: speed.map(|speed| estimate(speed, is_bound)),
            cost: cost.map(|cost| estimate(cost, false)),
            hop_rate: hop_rate.map(|hop_rate| estimate(hop_rate, is_bound)),
            status: result.status,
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
        for ([value, error], estimate) in
            ESTIMATE_COLUMNS.into_iter().zip([self.speed, self.cost, self.hop_rate])
        {
            map.serialize_entry(value, &estimate.map(|estimate| estimate.value))?;
            map.serialize_entry(error, &estimate.map(|estimate| estimate.error))?;
        }
        map.serialize_entry("status", &self.status)?;
        map.end()
    }
}
