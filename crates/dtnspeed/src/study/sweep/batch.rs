//! Rows that another process computes.
//!
//! A batch spells out its own points and leaves the grid at home, so that its size does not depend
//! on the sweep's. Batches and answers are JSON, in a layout that any version may change.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::job::Runner;
use super::outcome::{Outcome, RowStatus};
use super::{Engine, Sweep};
use crate::study::seed_for;
use crate::{Approximation, Error, Method, Progress, Scenario, SimulateOptions, SolveOptions};

const VERSION: &str = env!("CARGO_PKG_VERSION");

/// The number and the engine of each row that is not finished, in the order of the table.
pub fn missing(sweep: &Sweep) -> impl Iterator<Item = (usize, Engine)> {
    let rows = (0..sweep.size()).filter(|&row| sweep.table.outcomes[row].is_none());
    rows.map(|row| (row, sweep.job.grid.engine_of(row)))
}

/// All that [`answer`] needs to compute these rows anywhere, as opaque text.
///
/// # Panics
/// If a row is not below [`Sweep::size`].
pub fn pack(sweep: &Sweep, rows: impl IntoIterator<Item = usize>) -> String {
    let (grid, runner) = (&sweep.job.grid, &sweep.job.runner);
    let point = |row| {
        assert!(row < sweep.size(), "the sweep has no row {row}");
        (row, grid.engine_of(row), grid.settings_of(row))
    };
    seal(Batch {
        stamp: stamp_of(sweep),
        scenario: runner.scenario.to_toml(),
        solve: runner.solve.clone(),
        simulate: runner.simulate.clone(),
        points: rows.into_iter().map(point).collect(),
    })
}

/// Computes the rows of a [batch](pack) in turn, for [`record`]. It stops early if
/// the observer breaks, or if a row ends after `patience` has run out.
///
/// # Errors
/// If the text is not a batch from this version of dtnspeed.
pub fn answer(
    batch: &str,
    patience: Duration,
    mut observer: impl FnMut(&Progress) -> ControlFlow<()>,
) -> Result<String, Error> {
    let start = Instant::now();
    let Batch { stamp, scenario, solve, simulate, points } = unseal(batch)?;
    let runner = Runner::new(&Scenario::from_toml(&scenario)?, solve, simulate)?;
    let mut rows = Vec::new();
    for (row, engine, settings) in &points {
        let fraction = rows.len() as f64 / points.len() as f64;
        let mut check_in = || observer(&Progress { fraction, precision: None });
        if check_in().is_break() {
            break;
        }
        let (Some(outcome), warnings) = runner.compute(*engine, settings, |_| check_in()) else {
            break;
        };
        let bits = outcome.figures.map(|pair| pair.map(|pair| pair.map(f64::to_bits)));
        rows.push(Finished { row: *row, bits, status: outcome.status, warnings });
        if start.elapsed() >= patience {
            break;
        }
    }
    Ok(seal(Answer { stamp, rows }))
}

/// Takes in an [`answer`], and returns how many of its batch's rows it held, which
/// are the first ones. After the last answer, [`Sweep::run`] puts the file in order.
///
/// # Errors
/// If the text is not an answer to this sweep, or the file cannot be written.
pub fn record(sweep: &mut Sweep, answer: &str) -> Result<usize, Error> {
    let Answer { stamp, rows } = unseal(answer)?;
    if stamp != stamp_of(sweep) || rows.iter().any(|finished| finished.row >= sweep.size()) {
        return Err(refusal("the answer is to another sweep", "record it in that one"));
    }
    let count = rows.len();
    for Finished { row, bits, status, warnings } in rows {
        let figures = bits.map(|pair| pair.map(|pair| pair.map(f64::from_bits)));
        sweep.table.record(&sweep.job.grid, row, Outcome { figures, status }, warnings)?;
    }
    Ok(count)
}

fn stamp_of(sweep: &Sweep) -> u64 {
    *sweep.stamp.get_or_init(|| seed_for(0, [sweep.job.description().to_string()]))
}

#[derive(Serialize, Deserialize)]
struct Batch {
    stamp: u64,
    scenario: String,
    #[serde(with = "Solve")]
    solve: SolveOptions,
    #[serde(with = "Simulate")]
    simulate: SimulateOptions,
    /// The number, the engine and the settings of each row.
    points: Vec<(usize, Engine, Vec<String>)>,
}

#[derive(Serialize, Deserialize)]
struct Answer {
    stamp: u64,
    rows: Vec<Finished>,
}

#[derive(Serialize, Deserialize)]
struct Finished {
    row: usize,
    /// The figures, as bits because JSON has no infinity.
    bits: [Option<[u64; 2]>; 3],
    status: RowStatus,
    warnings: Vec<String>,
}

fn seal(message: impl Serialize) -> String {
    serde_json::to_string(&(VERSION, message)).expect("a message has no map")
}

/// Checks the version before the layout, which depends on it.
fn unseal<Message: DeserializeOwned>(text: &str) -> Result<Message, Error> {
    let garbled = |cause| {
        refusal(&format!("a batch or its answer cannot be read: {cause}"), "pass it on unchanged")
    };
    let (version, message): (String, _) = serde_json::from_str(text).map_err(garbled)?;
    if version != VERSION {
        let reason = format!("dtnspeed {VERSION} cannot share a sweep with dtnspeed {version}");
        return Err(refusal(&reason, "install the same version on every worker"));
    }
    serde_json::from_value(message).map_err(garbled)
}

fn refusal(reason: &str, remedy: &str) -> Error {
    Error::unsupported(reason, remedy)
}

// These mirrors keep the layout out of the public API. The compiler holds them to their originals.

#[derive(Serialize, Deserialize)]
#[serde(remote = "SolveOptions")]
struct Solve {
    precision: Option<f64>,
    #[serde(with = "Memory")]
    approximation: Approximation,
    #[serde(with = "Scheme")]
    method: Method,
    details: bool,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Approximation")]
enum Memory {
    SecondOrder,
    FirstOrder,
    Basic,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Method")]
enum Scheme {
    Quadrature,
    Grid { headings: usize, cells: usize },
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "SimulateOptions")]
struct Simulate {
    precision: f64,
    time: Option<f64>,
    seed: u64,
    max_seconds: Option<f64>,
    speed_floor: f64,
    distance: Option<f64>,
    path: bool,
    #[serde(skip)]
    work_budget: Option<u64>,
    #[serde(skip)]
    scalar: bool,
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Axis, SweepOptions};

    fn sweep(seed: u64) -> Sweep {
        let mut options = SweepOptions::default();
        (options.simulate.seed, options.simulate.time) = (seed, Some(500.0));
        options.solve.approximation = Approximation::FirstOrder;
        let scenario = Scenario::default().with(["kind=cross", "width=pi/7"]).unwrap();
        Sweep::new(&scenario, vec![Axis::parse("density=-1,0.1,2").unwrap()], options).unwrap()
    }

    fn answer(batch: &str, patience: Duration) -> Result<String, Error> {
        super::answer(batch, patience, |_| ControlFlow::Continue(()))
    }

    #[test]
    fn batches_in_any_order_give_the_local_table() {
        let (mut here, mut away) = (sweep(u64::MAX), sweep(u64::MAX));
        here.run(|_| ControlFlow::Continue(())).unwrap();
        for rows in [[5, 2, 1], [0, 2, 4], [3, 3, 3]] {
            let answer = answer(&pack(&away, rows), Duration::MAX).unwrap();
            record(&mut away, &answer).unwrap();
        }
        assert!(here.rows().eq(away.rows()));
        assert_eq!(here.warnings(), away.warnings());
    }

    #[test]
    fn a_batch_out_of_patience_answers_its_first_row() {
        let mut sweep = sweep(1);
        let answer = answer(&pack(&sweep, [2, 4]), Duration::ZERO).unwrap();
        assert_eq!(record(&mut sweep, &answer).unwrap(), 1);
        assert!(missing(&sweep).map(|(row, _)| row).eq([0, 1, 3, 4, 5]));
    }

    #[test]
    fn refuses_another_version_and_another_sweep() {
        let batch = pack(&sweep(1), [2]);
        let error = answer(&batch.replacen(VERSION, "0.0.1", 1), Duration::MAX).unwrap_err();
        assert!(error.to_string().contains("with dtnspeed 0.0.1"));
        let error = record(&mut sweep(2), &answer(&batch, Duration::MAX).unwrap()).unwrap_err();
        assert!(error.to_string().contains("another sweep"));
    }
}
