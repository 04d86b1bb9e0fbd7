//! The points of a sweep, numbered so that the last axis varies fastest.

use std::ops::Range;

use super::axis::{Axis, AxisValue, MOST_POINTS, refusal};
use super::fixed_keys::{fixed_keys, is_choice};
use crate::study::evaluator::Engine;
use crate::{Error, Scenario, Settings};

/// How many points are tried before a grid is refused for having no valid one.
const PROBES: usize = 1000;

/// The Cartesian product of the axes. It has a row for each point and engine, and the engine varies
/// faster than any axis. A delivery has a row for each point and protocol.
#[derive(Clone, Debug)]
pub(super) struct SweepGrid {
    /// What each point's own settings are applied to.
    pub base: Settings,
    pub axes: Vec<Axis>,
    pub engines: Vec<Engine>,
    /// Empty unless the engine is the delivery.
    pub protocols: Vec<String>,
}

impl SweepGrid {
    /// A grid with no engines yet, and so no rows.
    pub fn new(settings: &Settings, axes: Vec<Axis>) -> Result<Self, Error> {
        check_axes(&axes)?;
        let base = match settings.scenario() {
            Ok(scenario) => Settings::from(&scenario),
            Err(_) => {
                // A point of another shape would lack the keys of the shape that was written.
                let others: Vec<Axis> = axes.iter().filter(|it| !is_choice(it)).cloned().collect();
                fixed_keys(&first_valid(settings, &others)?, &others)?
            }
        };
        Ok(Self { base, axes, engines: Vec::new(), protocols: Vec::new() })
    }

    /// A valid point. If none is found, the request itself is at fault, as with a key of another
    /// shape.
    pub fn first_valid(&self) -> Result<Scenario, Error> {
        first_valid(&self.base, &self.axes).map_err(Error::without_place)
    }

    /// The valid ones among a sample of the points.
    pub fn valid_sample(&self) -> impl Iterator<Item = Scenario> {
        valid_sample(&self.base, &self.axes)
    }

    pub fn rows(&self) -> usize {
        point_count(&self.axes) * self.rows_per_point()
    }

    pub fn rows_per_point(&self) -> usize {
        self.engines.len() * self.rows_per_run()
    }

    /// The protocols of a point share their links, so one run gives the rows of them all.
    pub fn rows_per_run(&self) -> usize {
        self.protocols.len().max(1)
    }

    /// The rows that are computed together with this one.
    pub fn run_of(&self, row: usize) -> Range<usize> {
        let first = row - row % self.rows_per_run();
        first..first + self.rows_per_run()
    }

    /// The names of the estimates, each with that of its error.
    pub fn columns(&self) -> &'static [[&'static str; 2]] {
        self.engines[0].columns()
    }

    pub fn engine_of(&self, row: usize) -> Engine {
        self.engines[row / self.rows_per_run() % self.engines.len()]
    }

    pub fn protocol_of(&self, row: usize) -> Option<&str> {
        self.protocols.get(row % self.rows_per_run()).map(String::as_str)
    }

    pub fn values_of(&self, row: usize) -> Vec<&AxisValue> {
        values_at(&self.axes, row / self.rows_per_point())
    }

    pub fn settings_of(&self, row: usize) -> Vec<String> {
        settings_at(&self.axes, row / self.rows_per_point())
    }
}

pub(super) fn check_axes(axes: &[Axis]) -> Result<(), Error> {
    for (index, axis) in axes.iter().enumerate() {
        let contains = |a: &str, b: &str| a == b || a.starts_with(&format!("{b}."));
        let overlaps =
            |other: &Axis| contains(axis.key(), other.key()) || contains(other.key(), axis.key());
        if axes[..index].iter().any(overlaps) {
            return Err(refusal(axis.key(), "a key that is not varied already"));
        }
    }
    let points: f64 = axes.iter().map(|axis| axis.values().len() as f64).product();
    if axes.is_empty() || points > MOST_POINTS as f64 {
        let allowed = format!("one key or more, for a grid of at most {MOST_POINTS} points");
        return Err(refusal(&format!("{} keys and {points} points", axes.len()), &allowed));
    }
    Ok(())
}

fn point_count(axes: &[Axis]) -> usize {
    axes.iter().map(|axis| axis.values().len()).product()
}

fn values_at(axes: &[Axis], point: usize) -> Vec<&AxisValue> {
    let mut stride = point_count(axes);
    let values = axes.iter().map(|axis| {
        stride /= axis.values().len();
        &axis.values()[point / stride % axis.values().len()]
    });
    values.collect()
}

/// `KEY=VALUE` for each axis, sorted, so that the order of the axes does not change a point's seed.
fn settings_at(axes: &[Axis], point: usize) -> Vec<String> {
    let pairs = axes.iter().zip(values_at(axes, point));
    let mut settings: Vec<String> =
        pairs.map(|(axis, value)| format!("{}={value}", axis.key())).collect();
    settings.sort();
    settings
}

/// The settings of some points, and of all of them if they are few.
pub(super) fn sample(
    base: &Settings,
    axes: &[Axis],
) -> impl Iterator<Item = Result<Settings, Error>> {
    // The stride is a prime, so that the probes meet every value of every short axis.
    let points = point_count(axes);
    let probes = (0..points.min(PROBES)).map(move |probe| probe * 1_000_003 % points);
    probes.map(|point| base.with(settings_at(axes, point)))
}

fn valid_sample(base: &Settings, axes: &[Axis]) -> impl Iterator<Item = Scenario> {
    sample(base, axes).filter_map(|point| point.ok()?.scenario().ok())
}

fn first_valid(base: &Settings, axes: &[Axis]) -> Result<Scenario, Error> {
    if let Some(scenario) = valid_sample(base, axes).next() {
        return Ok(scenario);
    }
    // The user did not write a point's settings, so an error cannot point into them.
    let is_varied = |key: &str| axes.iter().any(|axis| axis.key().starts_with(key));
    let at_first_point = base.with(settings_at(axes, 0)).map_err(Error::without_place)?;
    at_first_point.scenario().map_err(|error| match error {
        Error::Scenario { key: Some(key), .. } if is_varied(key) => error.without_place(),
        _ => error,
    })
}
