//! One row of a sweep's table.

use serde::ser::{Serialize, SerializeMap, Serializer};

use super::axis::{Axis, AxisValue};
use super::grid::SweepGrid;
use super::result::{Intervals, RowResult, RowStatus};
use crate::stats::factor_95;
use crate::study::evaluator::Engine;
use crate::{DeliveryMetrics, Estimate};

/// One engine's result at one point. It serialises with the columns of the CSV file.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Row<'a> {
    /// The value of each axis.
    pub values: Vec<&'a AxisValue>,
    /// The engine that ran.
    pub engine: Engine,
    /// The protocol, if the engine is the delivery.
    pub protocol: Option<&'a str>,
    /// What the delivery found, unless the point failed. It finds no speed, cost or hop rate.
    pub delivery: Option<DeliveryMetrics>,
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
        let factor = match result.intervals {
            Some(Intervals::Factor(factor)) => factor,
            _ => factor_95(f64::INFINITY),
        };
        let estimate = |column: usize, is_bound: bool| {
            let [value, error] = result.estimates[column]?;
            let mut estimate = match engine {
                _ if is_bound => Estimate::at_least(value),
                Engine::Analysis => Estimate::solved(value, error),
                _ => Estimate::sampled(value, error, factor * error),
            };
            if let Some(Intervals::Ends(ends)) = &result.intervals {
                estimate.interval = Some(ends[column]);
            }
            Some(estimate)
        };
        let delivery = || {
            let [delivered, delay, total_cost, transmissions] =
                [0, 1, 2, 3].map(|it| estimate(it, false));
            Some(DeliveryMetrics {
                delivered: delivered?,
                delay: delay?,
                total_cost: total_cost?,
                transmissions: transmissions?,
            })
        };
        let (is_delivery, is_bound) =
            (engine == Engine::Delivery, result.status == RowStatus::LowerBound);
        Self {
            values: grid.values_of(index),
            engine,
            protocol: grid.protocol_of(index),
            delivery: delivery(),
            speed: estimate(0, is_bound).filter(|_| !is_delivery),
            cost: estimate(1, false).filter(|_| !is_delivery),
            hop_rate: estimate(2, is_bound).filter(|_| !is_delivery),
            status: result.status,
            axes: &grid.axes,
        }
    }

    /// The estimates in the order of the table's columns: four for a delivery, and else three.
    #[doc(hidden)]
    pub fn estimates(&self) -> Vec<Option<Estimate>> {
        match self.delivery {
            Some(it) => [it.delivered, it.delay, it.total_cost, it.transmissions].map(Some).into(),
            None if self.engine == Engine::Delivery => vec![None; 4],
            None => vec![self.speed, self.cost, self.hop_rate],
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
        if let Some(protocol) = self.protocol {
            map.serialize_entry("protocol", protocol)?;
        }
        for ([value, error], estimate) in self.engine.columns().iter().zip(self.estimates()) {
            map.serialize_entry(value, &estimate.map(|estimate| estimate.value))?;
            map.serialize_entry(error, &estimate.map(|estimate| estimate.error))?;
        }
        map.serialize_entry("status", &self.status)?;
        map.end()
    }
}
