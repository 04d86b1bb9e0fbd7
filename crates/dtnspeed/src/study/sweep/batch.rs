//! Rows that another process computes.
//!
//! A batch lists its own points and does not hold the grid, so that its size does not depend on
//! the sweep's. Batches and answers are JSON, in a layout that any version may change. A trace
//! travels apart from them, so that a worker needs it only once.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::{Duration, Instant};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::Sweep;
use super::point::{ModelEvaluator, PointEvaluator, Run};
use super::result::{Intervals, RowResult, RowStatus};
use super::trace_point::{EngineRecord, TraceEvaluator};
use super::warnings::RowWarning;
use crate::Trace;
use crate::study::evaluator::Engine;
use crate::study::seed::seed_for;
use crate::{Approximation, Error, Method, Progress, Settings, SimulateOptions, SolveOptions};

const VERSION: &str = env!("CARGO_PKG_VERSION");

/// The first row and the engine of each run that is not finished, in the order of the table.
pub fn missing(sweep: &Sweep) -> impl Iterator<Item = (usize, Engine)> {
    let grid = &sweep.job.grid;
    let rows = (0..sweep.size()).step_by(grid.rows_per_run());
    let rows = rows.filter(|&row| sweep.store.results[grid.run_of(row)].contains(&None));
    rows.map(|row| (row, grid.engine_of(row)))
}

/// How many rows one run gives: one, or one for each protocol of a delivery.
pub fn rows_per_run(sweep: &Sweep) -> usize {
    sweep.job.grid.rows_per_run()
}

/// A trace for [`answer`], which is hashed once for all batches.
#[derive(Clone, Debug)]
pub struct HashedTrace {
    trace: Arc<Trace>,
    hash: u64,
}

impl HashedTrace {
    /// Takes time in proportion to the fixes.
    pub fn new(trace: Arc<Trace>) -> Self {
        Self { hash: trace.content_hash(), trace }
    }
}

/// All that [`answer`] needs to compute the runs of these rows anywhere, but for a trace, as opaque text.
///
/// # Panics
/// If a row is not below [`Sweep::size`].
pub fn pack(sweep: &Sweep, rows: impl IntoIterator<Item = usize>) -> String {
    let grid = &sweep.job.grid;
    let options = match &sweep.job.points {
        PointEvaluator::Model(model) => BatchOptions::Model {
            solve: model.analysis.options().clone(),
            simulate: model.simulation.options().clone(),
        },
        PointEvaluator::Trace(it) => BatchOptions::Trace {
            hash: it.hash,
            engine: it.engine.record(),
            rows_per_run: it.rows_per_run,
        },
    };
    let point = |row| {
        assert!(row < sweep.size(), "the sweep has no row {row}");
        (row, grid.engine_of(row), grid.settings_of(row))
    };
    encode(RowBatch {
        fingerprint: fingerprint_of(sweep),
        base: grid.base.to_toml(),
        options,
        points: rows.into_iter().map(point).collect(),
    })
}

/// Computes the rows of a [batch](pack) in turn, for [`record`]. It stops early if
/// the observer breaks, or if a row ends after `time_limit` has run out.
///
/// # Errors
/// If the text is not a batch from this version of dtnspeed, or needs another `trace`.
pub fn answer(
    batch: &str,
    trace: Option<&HashedTrace>,
    time_limit: Duration,
    mut observer: impl FnMut(&Progress) -> ControlFlow<()>,
) -> Result<String, Error> {
    let start = Instant::now();
    let RowBatch { fingerprint, base, options, points } = decode(batch)?;
    let evaluator = options.evaluator(Settings::from_toml(&base)?, trace)?;
    let mut runs = Vec::new();
    for (row, engine, settings) in &points {
        let fraction = runs.len() as f64 / points.len() as f64;
        let mut poll = || observer(&Progress { fraction, precision: None });
        if poll().is_break() {
            break;
        }
        let Some(Run { results, warnings }) = evaluator.evaluate(*engine, settings, |_| poll())
        else {
            break;
        };
        let rows = results.into_iter().map(|RowResult { estimates, intervals, status }| {
            let bits = estimates.map(|pair| pair.map(|pair| pair.map(f64::to_bits)));
            FinishedRow { bits, intervals, status }
        });
        runs.push(FinishedRun { row: *row, rows: rows.collect(), warnings });
        if start.elapsed() >= time_limit {
            break;
        }
    }
    Ok(encode(BatchAnswer { fingerprint, runs }))
}

/// Takes in an [`answer`], and returns how many of its batch's runs it held, which
/// are the first ones. After the last answer, [`Sweep::run`] puts the file in order.
///
/// # Errors
/// If the text is not an answer to this sweep, or the file cannot be written.
pub fn record(sweep: &mut Sweep, answer: &str) -> Result<usize, Error> {
    let BatchAnswer { fingerprint, runs } = decode(answer)?;
    if fingerprint != fingerprint_of(sweep)
        || runs.iter().any(|finished| finished.row >= sweep.size())
    {
        return Err(refusal("the answer is to another sweep", "record it in that one"));
    }
    let count = runs.len();
    for FinishedRun { row, rows, warnings } in runs {
        let results = rows.into_iter().map(|FinishedRow { bits, intervals, status }| {
            let estimates = bits.map(|pair| pair.map(|pair| pair.map(f64::from_bits)));
            RowResult { estimates, intervals, status }
        });
        sweep.store.record_run(
            &sweep.job.grid,
            row,
            Run { results: results.collect(), warnings },
        )?;
    }
    Ok(count)
}

/// A hash of the job, by which an answer is matched to its sweep.
fn fingerprint_of(sweep: &Sweep) -> u64 {
    *sweep.fingerprint.get_or_init(|| seed_for(0, [sweep.job.description().to_string()]))
}

#[derive(Serialize, Deserialize)]
struct RowBatch {
    fingerprint: u64,
    /// The settings that all points share, as TOML.
    base: String,
    options: BatchOptions,
    /// The number, the engine and the settings of each row.
    points: Vec<(usize, Engine, Vec<String>)>,
}

#[derive(Serialize, Deserialize)]
enum BatchOptions {
    Model {
        #[serde(with = "SolveOptionsMirror")]
        solve: SolveOptions,
        #[serde(with = "SimulateOptionsMirror")]
        simulate: SimulateOptions,
    },
    Trace {
        hash: u64,
        engine: EngineRecord,
        rows_per_run: usize,
    },
}

impl BatchOptions {
    fn evaluator(
        self,
        base: Settings,
        trace: Option<&HashedTrace>,
    ) -> Result<PointEvaluator, Error> {
        Ok(match self {
            Self::Model { solve, simulate } => {
                PointEvaluator::Model(Box::new(ModelEvaluator::new(base, &solve, &simulate)))
            }
            Self::Trace { hash, engine, rows_per_run } => {
                let Some(given) = trace.filter(|it| it.hash == hash) else {
                    return Err(refusal("the batch is for another trace", "send the sweep's own"));
                };
                let (trace, engine) = (Arc::clone(&given.trace), engine.engine()?);
                PointEvaluator::Trace(Box::new(TraceEvaluator {
                    trace,
                    hash,
                    base,
                    engine,
                    rows_per_run,
                }))
            }
        })
    }
}

#[derive(Serialize, Deserialize)]
struct BatchAnswer {
    fingerprint: u64,
    runs: Vec<FinishedRun>,
}

#[derive(Serialize, Deserialize)]
struct FinishedRun {
    row: usize,
    rows: Vec<FinishedRow>,
    warnings: Vec<RowWarning>,
}

#[derive(Serialize, Deserialize)]
struct FinishedRow {
    /// The estimates, as bits because JSON has no infinity.
    bits: [Option<[u64; 2]>; 4],
    intervals: Option<Intervals>,
    status: RowStatus,
}

fn encode(payload: impl Serialize) -> String {
    serde_json::to_string(&(VERSION, payload))
        .expect("a batch has no map with keys that are not text")
}

/// Checks the version before the layout, which depends on it.
fn decode<Payload: DeserializeOwned>(text: &str) -> Result<Payload, Error> {
    let unreadable = |cause| {
        refusal(&format!("a batch or its answer cannot be read: {cause}"), "pass it on unchanged")
    };
    let (version, payload): (String, _) = serde_json::from_str(text).map_err(unreadable)?;
    if version != VERSION {
        let reason = format!("dtnspeed {VERSION} cannot share a sweep with dtnspeed {version}");
        return Err(refusal(&reason, "install the same version on every worker"));
    }
    serde_json::from_value(payload).map_err(unreadable)
}

fn refusal(reason: &str, remedy: &str) -> Error {
    Error::unsupported(reason, remedy)
}

// Serde's remote definitions, so that the public options need no layout of their own. A field that is
// missing here does not compile.

#[derive(Serialize, Deserialize)]
#[serde(remote = "SolveOptions")]
struct SolveOptionsMirror {
    precision: Option<f64>,
    #[serde(with = "ApproximationMirror")]
    approximation: Approximation,
    #[serde(with = "MethodMirror")]
    method: Method,
    details: bool,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Approximation")]
enum ApproximationMirror {
    SecondOrder,
    FirstOrder,
    Basic,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "Method")]
enum MethodMirror {
    Quadrature,
    Grid { headings: usize, cells: usize },
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "SimulateOptions")]
struct SimulateOptionsMirror {
    precision: f64,
    time: Option<f64>,
    seed: u64,
    max_seconds: Option<f64>,
    speed_floor: f64,
    distance: Option<f64>,
    path: bool,
    #[serde(skip)]
    details: bool,
    #[serde(skip)]
    work_budget: Option<u64>,
    #[serde(skip)]
    scalar: bool,
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Axis, Scenario, SweepOptions};

    fn sweep(seed: u64) -> Sweep {
        let mut options = SweepOptions::default();
        (options.simulate.seed, options.simulate.time) = (seed, Some(500.0));
        options.solve.approximation = Approximation::FirstOrder;
        let scenario = Scenario::default().with(["kind=cross", "width=pi/7"]).unwrap();
        Sweep::new(&scenario, vec![Axis::parse("density=-1,0.1,2").unwrap()], options).unwrap()
    }

    fn answer(batch: &str, time_limit: Duration) -> Result<String, Error> {
        super::answer(batch, None, time_limit, |_| ControlFlow::Continue(()))
    }

    #[test]
    fn batches_in_any_order_give_the_local_table() {
        let (mut local, mut remote) = (sweep(u64::MAX), sweep(u64::MAX));
        local.run(|_| ControlFlow::Continue(())).unwrap();
        for rows in [[5, 2, 1], [0, 2, 4], [3, 3, 3]] {
            let answer = answer(&pack(&remote, rows), Duration::MAX).unwrap();
            record(&mut remote, &answer).unwrap();
        }
        assert!(local.rows().eq(remote.rows()));
        assert_eq!(local.warning_values(), remote.warning_values());
    }

    #[test]
    fn a_batch_out_of_time_answers_its_first_row() {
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
