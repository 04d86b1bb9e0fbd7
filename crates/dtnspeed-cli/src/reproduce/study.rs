//! What both engines found on one grid.

use std::fmt;

use dtnspeed::{AxisValue, Engine, Row, Sweep};

use super::grids::PaperGrid;
use super::measurement::Measurement;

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

pub(super) struct GridPoint {
    /// The values of the grid's two quantities.
    pub at: [f64; 2],
    analysis: [Measurement; 2],
    simulation: [Measurement; 2],
}

impl GridPoint {
    fn new([analysis, simulation]: &[Row; 2]) -> Self {
        let measurements = |row: &Row| [row.speed, row.cost].map(Measurement::of);
        let at = [0, 1].map(|axis| match analysis.values[axis] {
            AxisValue::Number(number) => *number,
            _ => unreachable!("the grids vary numbers alone"),
        });
        Self { at, analysis: measurements(analysis), simulation: measurements(simulation) }
    }

    pub fn measurement(&self, engine: Engine, metric: Metric) -> Measurement {
        match engine {
            Engine::Analysis => self.analysis[metric as usize],
            _ => self.simulation[metric as usize],
        }
    }

    pub fn is_under_floor(&self) -> bool {
        self.measurement(Engine::Simulation, Metric::Speed).value < SPEED_FLOOR
    }

    /// Analysis / simulation − 1.
    pub fn deviation(&self, metric: Metric) -> Measurement {
        self.measurement(Engine::Analysis, metric)
            .change_from(self.measurement(Engine::Simulation, metric))
    }
}

pub(super) struct Study {
    pub grid: &'static PaperGrid,
    pub sweep: Sweep,
    pub points: Vec<GridPoint>,
}

impl Study {
    /// From a finished sweep of `grid` by both engines.
    pub fn new(grid: &'static PaperGrid, sweep: Sweep) -> Self {
        let rows: Vec<Row> = sweep.rows().collect();
        let points = rows.as_chunks().0.iter().map(GridPoint::new).collect();
        Self { grid, sweep, points }
    }

    /// The points as curves: on each, the quantity of index `along` rises and the other is fixed.
    pub fn lines(&self, along: usize) -> Vec<Vec<&GridPoint>> {
        let mut points: Vec<&GridPoint> = self.points.iter().collect();
        points.sort_by(|one, other| one.at[1 - along].total_cmp(&other.at[1 - along]));
        let lines = points.chunk_by(|one, next| one.at[1 - along] == next.at[1 - along]);
        lines.map(<[_]>::to_vec).collect()
    }

    /// The points above the speed floor, whose relative deviation is measured well enough to count.
    pub fn above_floor(&self) -> impl Iterator<Item = &GridPoint> {
        self.points.iter().filter(|point| !point.is_under_floor())
    }

    /// As in `λ = 0.25, r_0 = 4`.
    pub fn place(&self, point: &GridPoint) -> String {
        [0, 1].map(|axis| self.grid.quantities[axis].equal_to(point.at[axis])).join(", ")
    }

    /// As in `λ = 0.25, r_0 = 2 → 4`.
    pub fn step(&self, from: &GridPoint, to: &GridPoint) -> String {
        let part = |axis: usize| {
            let (quantity, start, end) = (&self.grid.quantities[axis], from.at[axis], to.at[axis]);
            let text = quantity.equal_to(start);
            if start == end { text } else { format!("{text} → {}", quantity.formatted(end)) }
        };
        [0, 1].map(part).join(", ")
    }
}

/// The mean absolute relative deviation, over the points above the floor.
pub(super) fn mean_deviation(studies: &[Study], metric: Metric) -> Measurement {
    Measurement::mean_absolute(
        studies.iter().flat_map(Study::above_floor).map(|it| it.deviation(metric)),
    )
}
