//! What both engines found on one grid.

use std::fmt;

use dtnspeed::{AxisValue, Engine, Row, Sweep};

use super::grids::Grid;
use super::reading::Reading;

/// The share of the node speed below which a packet is simulated to an absolute precision. The
/// node speed is 1 on every grid.
pub(super) const SPEED_FLOOR: f64 = 0.05;

#[derive(Clone, Copy)]
pub(super) enum Metric {
    Speed,
    Cost,
}

impl Metric {
    pub const BOTH: [Self; 2] = [Self::Speed, Self::Cost];
}

impl fmt::Display for Metric {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Speed => "speed",
            Self::Cost => "cost",
        })
    }
}

pub(super) struct Point {
    /// The values of the grid's two quantities.
    pub at: [f64; 2],
    analysis: [Reading; 2],
    simulation: [Reading; 2],
}

impl Point {
    fn new([analysis, simulation]: &[Row; 2]) -> Self {
        let readings = |row: &Row| [row.speed, row.cost].map(Reading::of);
        let at = [0, 1].map(|axis| match analysis.values[axis] {
            AxisValue::Number(number) => *number,
            _ => unreachable!("the grids vary numbers alone"),
        });
        Self { at, analysis: readings(analysis), simulation: readings(simulation) }
    }

    pub fn reading(&self, engine: Engine, metric: Metric) -> Reading {
        match engine {
            Engine::Analysis => self.analysis[metric as usize],
            _ => self.simulation[metric as usize],
        }
    }

    pub fn is_under_floor(&self) -> bool {
        self.reading(Engine::Simulation, Metric::Speed).value < SPEED_FLOOR
    }

    /// Analysis / simulation − 1.
    pub fn deviation(&self, metric: Metric) -> Reading {
        self.reading(Engine::Analysis, metric).above(self.reading(Engine::Simulation, metric))
    }
}

pub(super) struct Study {
    pub grid: &'static Grid,
    pub sweep: Sweep,
    pub points: Vec<Point>,
}

impl Study {
    /// From a finished sweep of `grid` by both engines.
    pub fn new(grid: &'static Grid, sweep: Sweep) -> Self {
        let rows: Vec<Row> = sweep.rows().collect();
        let points = rows.as_chunks().0.iter().map(Point::new).collect();
        Self { grid, sweep, points }
    }

    /// The points in lines along which the quantity of index `along` rises, and the other stays.
    pub fn lines(&self, along: usize) -> Vec<Vec<&Point>> {
        let mut points: Vec<&Point> = self.points.iter().collect();
        points.sort_by(|one, other| one.at[1 - along].total_cmp(&other.at[1 - along]));
        let lines = points.chunk_by(|one, next| one.at[1 - along] == next.at[1 - along]);
        lines.map(<[_]>::to_vec).collect()
    }

    /// The points whose relative deviation is measured well enough to count.
    pub fn counted(&self) -> impl Iterator<Item = &Point> {
        self.points.iter().filter(|point| !point.is_under_floor())
    }

    /// As in `λ = 0.25, r_0 = 4`.
    pub fn place(&self, point: &Point) -> String {
        [0, 1].map(|axis| self.grid.quantities[axis].equal_to(point.at[axis])).join(", ")
    }

    /// As in `λ = 0.25, r_0 = 2 → 4`.
    pub fn step(&self, from: &Point, to: &Point) -> String {
        let part = |axis: usize| {
            let (quantity, start, end) = (&self.grid.quantities[axis], from.at[axis], to.at[axis]);
            let text = quantity.equal_to(start);
            if start == end { text } else { format!("{text} → {}", quantity.written(end)) }
        };
        [0, 1].map(part).join(", ")
    }
}

/// The mean absolute relative deviation, over the points above the floor.
pub(super) fn mean_deviation(studies: &[Study], metric: Metric) -> Reading {
    Reading::mean_size(studies.iter().flat_map(Study::counted).map(|it| it.deviation(metric)))
}
